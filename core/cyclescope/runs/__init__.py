"""A simulation and its theory side by side, with their history and their files."""
