"""A scenario's rule, schedule and payoffs, in the form that ``links`` and ``direct`` take them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import inlined
from cyclescope.games import Game
from cyclescope.games.pairwise import PairwiseGame
from cyclescope.scenario import Scenario
from cyclescope.scenario.rules import RULES, Rule


class Updating(NamedTuple):
    updates: int
    mutation: float
    sequential: bool
    synchronous: bool
    teacher: bool
    averaged: bool
    #: The rule's position in ``RULES``, and what its row says.
    rule: int
    rate_is_probability: bool
    compares_payoffs: bool
    surveys_neighbours: bool
    #: w/c
    selection: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Updating":
        population = scenario.population
        rule = RULES[population.rule]
        return cls(
            updates=population.update_count,
            mutation=population.mutation,
            sequential=population.schedule == "sequential",
            synchronous=population.schedule == "synchronous",
            teacher=scenario.rates.applies_to == "teacher",
            averaged=population.payoffs == "averaged",
            rule=list(RULES).index(population.rule),
            rate_is_probability=rule.rate_is_probability,
            compares_payoffs=rule.compares_payoffs,
            surveys_neighbours=rule.surveys_neighbours,
            selection=population.selection / scenario.meetings.games_per_player,
        )


def _by_position(rules: Sequence[Rule]) -> Callable[[int, float, float], float]:
    """The rules as one compiled function, so that a change of rule needs no new kernel."""
    first = inlined(rules[0].response)
    if len(rules) == 1:
        return inlined(lambda position, gap, selection: first(gap, selection))
    later = _by_position(rules[1:])

    @inlined
    def chosen(position: int, gap: float, selection: float) -> float:
        return later(position - 1, gap, selection) if position else first(gap, selection)

    return chosen


#: From ``Updating.rule``, the gap and ``Updating.selection``: the chance to copy at rate 1.
response = _by_position(list(RULES.values()))


def payoff_lookup(game: Game) -> tuple[Floats, Integers]:
    """Payoffs [strategy, code of the co-players], and what each strategy adds to that code.

    In a two-player game the code is the opponent's strategy.
    """
    table, strategies = game.table, len(game.names)
    if isinstance(game, PairwiseGame):
        return np.array(table.payoffs, order="C"), np.arange(strategies)
    # The last strategy's number follows from the others'.
    codes = np.append((table.coplayers + 1) ** np.arange(strategies - 1), 0)
    payoffs = np.zeros((strategies, table.coplayers * codes.max() + 1))
    payoffs[:, table.lineups @ codes] = table.payoffs
    return payoffs, codes
