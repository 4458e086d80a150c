"""Exact lifetimes: two strategies, equal rates, the Fermi rule and one update a generation."""

import math

from cyclescope import load

_PAYOFFS = [[0, 1], [1, 0]]


def coexistence_game(size, selection, mutation=0.0):
    """Each strategy does better when it is the rarer, and everyone meets everyone."""
    population = {"size": size, "updates": 1, "match_probability": 1, "start": [0.5, 0.5]}
    population |= {"rule": "fermi", "selection": selection, "mutation": mutation}
    changes = {f"population.{key}": value for key, value in population.items()}
    changes |= {"game.payoffs": _PAYOFFS, "rates.spread": 0, "rates.mean": 1}
    return load("hawk-dove", changes)


def exact_lifetime(scenario):
    """By symmetry the size of the minority is a chain. Sum the times of its steps down."""
    population = scenario.population
    size, mutation = population.size, population.mutation

    def one_fewer(count):
        gap = (count - (size - count)) / (size - 1)
        copies = (size - count) / (size - 1) / (1 + math.exp(-population.selection * gap))
        return count / size * ((1 - mutation) * copies + mutation / 2)

    descent = total = 1 / (2 * one_fewer(size // 2))
    for count in range(size // 2 - 1, 0, -1):
        descent = (1 + one_fewer(size - count) * descent) / one_fewer(count)
        total += descent
    return total
