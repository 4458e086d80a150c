"""The scenario and its undo, the live run and its thread, and the tour. None of it uses Textual."""
