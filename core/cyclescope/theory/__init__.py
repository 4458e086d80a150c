"""The infinite-population model: its flow, orbits, equilibria and stability."""
