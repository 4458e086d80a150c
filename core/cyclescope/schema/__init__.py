"""How keys and tables of keys are declared and checked."""
