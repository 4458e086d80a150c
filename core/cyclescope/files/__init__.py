"""Reading and writing: scenarios, payoff matrices, saved runs and series."""
