"""Generations of a well-mixed population under a rule that draws in proportion to fitness.

Payoffs are expected ones, so players of one strategy differ only in their rates. An update
therefore draws a strategy, at a cost that does not depend on the number of players.
"""

import math
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.scenario import Scenario
from cyclescope.scenario.rules import proportional as family
from cyclescope.scenario.rules.base import Draw
from cyclescope.simulation import direct
from cyclescope.simulation.generator import below, uniform
from cyclescope.simulation.memory import apart
from cyclescope.simulation.players import (
    Players,
    draw_mutant,
    end_generation,
    is_fixed,
    is_idle,
    plan_switch,
    strategies_of,
)
from cyclescope.simulation.updating import Updating

log_fitness = inlined(family.log_fitness)
# Sums of rates are kept in whole numbers of this size, so that no rounding builds up in them.
_RATE_UNIT = 2.0**-42


class Odds(NamedTuple):
    games: direct.Games
    #: w, and the form of fitness.
    selection: float
    variant: int
    #: [learner's strategy, strategy]: the running sum of the weights with which it is drawn.
    sums: Floats
    #: [learner's strategy]: whether its row is of the present counts.
    fresh: Integers
    #: [strategy]: the sum of its players' rates, where those of teachers count.
    rate_sums: Integers


def suits(scenario: Scenario) -> bool:
    return scenario.rule.draws != Draw.NOTHING


def prepare(scenario: Scenario) -> Odds:
    tuning, count = scenario.rule.tuning(scenario), len(scenario.strategies)
    fresh, rate_sums = np.zeros((2, count), np.int64)
    games, sums = apart(direct.prepare(scenario)), np.zeros((count, count))
    return Odds(games, tuning.selection, tuning.variant, sums, fresh, rate_sums)


def cost(scenario: Scenario) -> float:
    table, population = scenario.game.table, scenario.population
    weighing = 15 * len(table.payoffs) + table.lineups.size * table.coplayers
    updates = scenario.game.shape.roles * population.update_count
    weighings = updates / 2 if population.schedule == "sequential" else len(table.payoffs)
    return 15 * updates + weighing * (1 + weighings)


@helper
def _weigh(players: Players, odds: Odds, draws: int, learner: int, own: int) -> None:
    """Fill the row for a learner's strategy."""
    first, end = strategies_of(players, learner)
    row, highest, total = odds.sums[own], -math.inf, 0.0
    for strategy in range(first, end):
        row[strategy] = -math.inf
        if _candidates(players, draws, own, strategy):
            # Under logit the learner asks what a strategy would earn in its own place.
            absent = own if draws == Draw.STRATEGY else strategy
            payoff = direct.mean_payoff(players, odds.games, strategy, absent)
            row[strategy] = log_fitness(payoff, odds.selection, odds.variant)
        highest = max(highest, row[strategy])
    for strategy in range(first, end):
        # If all candidates have a fitness of 0, they count alike.
        fitness = math.exp(row[strategy] - highest) if highest > -math.inf else 1.0
        total += _candidates(players, draws, own, strategy) * fitness
        row[strategy] = total
    odds.fresh[own] = 1


@inlined
def _candidates(players: Players, draws: int, own: int, strategy: int) -> int:
    """How many times a strategy is in the draw."""
    if draws == Draw.STRATEGY:
        return 1
    count: int = players.counts[strategy] - int(draws == Draw.NEIGHBOUR and strategy == own)
    return count


@inlined
def _draw_strategy(players: Players, odds: Odds, draws: int, learner: int) -> int:
    first, end = strategies_of(players, learner)
    # A parent is drawn before the learner, so one row serves all of a role.
    own = first if draws == Draw.PARENT else int(players.strategy[learner])
    if not odds.fresh[own]:
        _weigh(players, odds, draws, learner, own)
    position, drawn = uniform(players.generator) * odds.sums[own, end - 1], first
    for strategy in range(first, end - 1):
        drawn += int(position >= odds.sums[own, strategy])
    return drawn


@inlined
def _other_than_parent(players: Players, role: int, learner: int, offered: int) -> int:
    """A random learner is the parent itself once in as many times as its strategy has players."""
    generator = players.generator
    while players.strategy[learner] == offered and not below(generator, players.counts[offered]):
        learner = role * players.size + below(generator, players.size)
    return learner


@inlined
def _units(rate: float) -> int:
    return int(min(rate, 1.0) / _RATE_UNIT)


@inlined
def _teachers_rate(players: Players, odds: Odds, learner: int, offered: int) -> float:
    """The mean over those whom the learner may have drawn. Which it was leaves no trace."""
    total, count = odds.rate_sums[offered], players.counts[offered]
    if players.strategy[learner] == offered:
        total -= _units(players.rate[learner])
        count -= 1
    rate: float = _RATE_UNIT * total / count
    return rate


@inlined
def _update(players: Players, odds: Odds, updating: Updating, update: int) -> tuple[int, int]:
    """The learner and its new strategy, or −1 for a learner if nothing happens."""
    generator = players.generator
    turn, role = divmod(update, 2) if players.roles == 2 else (update, 0)
    rank = turn if updating.synchronous else below(generator, players.size)
    learner = role * players.size + rank
    if updating.mutation and uniform(generator) < updating.mutation:
        return learner, draw_mutant(players, learner)
    number = uniform(generator)
    knows_rate = updating.draws != Draw.PARENT and not updating.teacher
    if knows_rate and number >= players.rate[learner]:
        return -1, 0
    offered = _draw_strategy(players, odds, updating.draws, learner)
    if updating.draws == Draw.PARENT:
        learner = _other_than_parent(players, role, learner, offered)
    rate = players.rate[learner]
    if updating.teacher:
        rate = _teachers_rate(players, odds, learner, offered)
    return -1 if number >= rate or is_idle(players, learner, offered) else learner, offered


@kernel
def advance(players: Players, odds: Odds, updating: Updating, records: Integers) -> int:
    last_cut, everyone = -1, players.roles * updating.updates
    games = odds.games
    can_settle = not updating.mutation and updating.draws != Draw.STRATEGY
    odds.fresh.fill(0)
    if updating.teacher and len(records):
        odds.rate_sums.fill(0)
        for player in range(len(players.strategy)):
            odds.rate_sums[players.strategy[player]] += _units(players.rate[player])
    for generation in range(len(records)):
        direct.expect(players, games)
        end_generation(players, 0, 0, games.expected, records[generation])
        # A generation pays once, however many steps it has.
        games.expected.fill(0)
        switchers = 0
        for update in range(0 if can_settle and is_fixed(players) else everyone):
            learner, offered = _update(players, odds, updating, update)
            if learner >= 0:
                switchers = plan_switch(players, switchers, learner, offered)
            if not switchers or not (updating.sequential or update == everyone - 1):
                continue
            for player in players.switchers[: switchers if updating.teacher else 0]:
                odds.rate_sums[players.strategy[player]] -= _units(players.rate[player])
                odds.rate_sums[players.pending[player]] += _units(players.rate[player])
            end_generation(players, switchers, 0, games.expected, records[generation])
            odds.fresh.fill(0)
            switchers = 0
            if updating.fastest > 1:
                last_cut = generation
    return last_cut
