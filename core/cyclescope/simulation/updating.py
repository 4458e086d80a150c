"""A scenario's rule, schedule and payoffs, in the form that the kernels take them."""

from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import inlined
from cyclescope.compiled.choice import by_position
from cyclescope.scenario import Scenario
from cyclescope.scenario.games import Game
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.scenario.rules import RULES


class Updating(NamedTuple):
    updates: int
    mutation: float
    sequential: bool
    synchronous: bool
    teacher: bool
    averaged: bool
    #: p, or 1 in a group game.
    link_chance: float
    #: The rule's position in ``RULES``, and what it says of itself.
    rule: int
    rate_is_probability: bool
    compares_payoffs: bool
    surveys_neighbours: bool
    draws: int
    #: w/c
    selection: float
    #: No player's rate is higher.
    fastest: float

    @classmethod
    def of(cls, scenario: Scenario, fastest: float = 1.0) -> "Updating":
        population = scenario.population
        rule, in_pairs = scenario.rule, isinstance(scenario.game, PairwiseGame)
        return cls(
            updates=population.update_count,
            mutation=population.mutation,
            sequential=population.schedule == "sequential",
            synchronous=population.schedule == "synchronous",
            teacher=scenario.rates.applies_to == "teacher",
            averaged=population.payoffs == "averaged",
            link_chance=population.chance_to_meet if in_pairs else 1.0,
            rule=list(RULES).index(population.rule),
            rate_is_probability=rule.rate_is_probability,
            compares_payoffs=rule.compares_payoffs,
            surveys_neighbours=rule.surveys_neighbours,
            draws=int(rule.draws),
            selection=population.selection / scenario.meetings.games_per_player,
            fastest=fastest,
        )


#: From ``Updating.rule``, and the gap and ``Updating.selection``: the chance to copy at rate 1.
response = by_position([inlined(rule.response) for rule in RULES.values()])


def lineup_codes(strategies: int, players: int) -> Integers:
    """[strategy]: numbers whose sum over these players tells how many have each strategy."""
    # The last strategy's count follows from the others'.
    return np.append((players + 1) ** np.arange(strategies - 1), 0)


def payoff_weights(scenario: Scenario, most: int) -> tuple[Floats, Floats]:
    """[degree]: what the games on all links, and one with oneself, count in the mean payoff."""
    chance, self_play = scenario.population.chance_to_meet, scenario.network.self_play
    degree = np.maximum(np.arange(most + 1.0), 1)
    if scenario.population.payoffs == "summed":
        return np.full(most + 1, chance), np.full(most + 1, float(self_play))
    if not self_play:
        return (1 - (1 - chance) ** degree) / degree, np.zeros(most + 1)
    # The mean of 1/(1 + games), for a binomial number of games.
    own = (1 - (1 - chance) ** (degree + 1)) / ((degree + 1) * chance)
    return (1 - own) / degree, own


def payoff_lookup(game: Game) -> tuple[Floats, Integers]:
    """Payoffs [strategy, code of the co-players], and what each strategy adds to that code.

    In a two-player game the code is the opponent's strategy.
    """
    table, strategies = game.table, len(game.names)
    if isinstance(game, PairwiseGame):
        return np.array(table.payoffs, order="C"), np.arange(strategies)
    codes = lineup_codes(strategies, table.coplayers)
    payoffs = np.zeros((strategies, table.coplayers * codes.max() + 1))
    payoffs[:, table.lineups @ codes] = table.payoffs
    return payoffs, codes
