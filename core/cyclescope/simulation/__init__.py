"""The finite population: one compiled engine for the screen and for batch work."""
