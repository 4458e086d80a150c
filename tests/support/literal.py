"""The model as its definition reads: every pair and every group is drawn.

It shares no code with the engine. ``make`` builds it on any source of random numbers, so that
the benchmark can give it the engine's own and compare algorithms alone.
"""

import math

import numba
import numpy as np


def make(uniform, below):
    @numba.njit(error_model="numpy")
    def pair_payoffs(source, strategy, matrix, chance, payoff):
        for i in range(len(strategy)):
            for j in range(i):
                met = uniform(source) < chance
                payoff[i] += met * matrix[strategy[i], strategy[j]]
                payoff[j] += met * matrix[strategy[j], strategy[i]]

    @numba.njit(error_model="numpy")
    def group_payoffs(source, strategy, game, order, payoff):
        size, multiplier, loner, rounds = int(game[0]), game[1], game[2], int(game[3])
        pays = np.zeros(3)
        for _ in range(rounds):
            cooperators = participants = 0
            for seat in range(size):
                other = seat + below(source, len(order) - seat)
                order[seat], order[other] = order[other], order[seat]
                cooperators += strategy[order[seat]] == 0
                participants += strategy[order[seat]] != 2
            pays[1] = multiplier * cooperators / participants if participants > 1 else loner
            pays[0], pays[2] = pays[1] - (participants > 1), loner
            for seat in range(size):
                payoff[order[seat]] += pays[strategy[order[seat]]]

    @numba.njit(error_model="numpy")
    def generations(
        source, strategy, rates, matrix, game, chance, updates, mutation, selection, count
    ):
        n, order, payoff = len(strategy), np.arange(len(strategy)), np.zeros(len(strategy))
        for _ in range(count):
            payoff[:] = 0
            if len(game):
                group_payoffs(source, strategy, game, order, payoff)
            else:
                pair_payoffs(source, strategy, matrix, chance, payoff)
            games = game[3] * game[0] / n if len(game) else chance * (n - 1)
            after = strategy.copy()
            for _ in range(updates):
                i = below(source, n)
                j = (i + 1 + below(source, n - 1)) % n
                gap = payoff[j] - payoff[i]
                copying = (
                    rates[i] * gap
                    if selection < 0
                    else rates[i] / (1 + math.exp(-selection * gap / games))
                )
                if mutation and uniform(source) < mutation:
                    after[i] = below(source, len(matrix))
                elif uniform(source) < copying:
                    after[i] = strategy[j]
            strategy = after
        return strategy, payoff

    return generations


def prepared(generations, scenario):
    """A function of (source, strategies, rates, count): the strategies then, and last payoffs."""
    game, population = scenario.game, scenario.population
    grouped = game.kind == "public-goods"
    groups = [game.group_size, game.multiplier, game.loner_payoff, game.rounds] if grouped else []
    rules = (
        np.zeros((3, 3)) if grouped else game.matrix(),
        np.array(groups, float),
        population.match_probability,
        population.update_count,
        population.mutation,
        population.selection if population.rule == "fermi" else -1.0,
    )
    return lambda source, strategy, rates, count: generations(
        source, strategy, rates, *rules, count
    )


#: Takes a ``numpy.random.Generator``.
with_numpy = make(
    numba.njit(lambda source: source.random()),
    numba.njit(lambda source, bound: int(source.random() * bound)),
)
