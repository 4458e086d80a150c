"""The players' state, and the steps of a generation that every kind of game shares."""

import math
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Index, Integers, Words
from cyclescope.compiled import inlined
from cyclescope.scenario import Scenario
from cyclescope.scenario.rules.fermi import Fermi
from cyclescope.scenario.rules.linear import Linear
from cyclescope.simulation.generator import below
from cyclescope.simulation.places import Places
from cyclescope.simulation.updating import Updating

#: In place of a pending strategy, and of the number that decides whether a player copies.
UNCHANGED, MUTATION = -1, -1.0


class Players(NamedTuple):
    """Players are numbered role by role, from the slowest to the fastest."""

    #: The players in a role, the roles, and the strategies of the first.
    size: int
    roles: int
    split: int
    generator: Words
    strategy: Integers
    rate: Floats
    #: [strategy], among all players and among the slower half.
    counts: Integers
    slow_counts: Integers
    #: A player has earned ``strategy_earnings[strategy] + earnings_offset``.
    strategy_earnings: Floats
    earnings_offset: Floats
    #: The strategy a player takes when this generation ends, and those who have one.
    pending: Integers
    switchers: Integers
    #: A player's position among those whose payoff is drawn (or −1), and the reverse.
    slot: Integers
    evaluated: Integers
    #: [slot]
    payoff: Floats


def has_papers_rule(scenario: Scenario) -> bool:
    """Whether it has one of the paper's two rules, and its schedule. Those have fast kernels."""
    return (
        isinstance(scenario.rule, Linear | Fermi)
        and scenario.population.schedule == "generations"
        and scenario.population.payoffs == "summed"
        and scenario.rates.applies_to == "learner"
    )


def count_proposals(scenario: Scenario, gap: float) -> tuple[float, float]:
    """How many updates the fastest rate lets through, and the mean rate as a fraction of it."""
    population = scenario.population
    rates = scenario.rates.of_players(scenario.mean_rate, np.linspace(0, 1, 100))
    fastest = float(rates[-1])
    chance = fastest if scenario.rule.rate_is_probability else fastest * float(gap)
    updates = scenario.game.shape.roles * population.update_count
    proposals = updates * min(1, chance + population.mutation)
    return proposals, float(rates.mean()) / fastest if fastest else 0.0


@inlined
def copy_chance(updating: Updating, rate: float, gap: float) -> float:
    """The probability of copying, before it is cut to [0, 1]."""
    # The rule's own function rounds otherwise, and a seed must keep its run.
    if updating.rate_is_probability:
        return rate / (1 + math.exp(-updating.selection * gap))
    return rate * gap


@inlined
def is_fixed(players: Players) -> bool:
    """Whether each role is down to one strategy."""
    first, last = players.strategy[0], players.strategy[-1]
    return bool(players.counts[first] == players.size and players.counts[last] == players.size)


@inlined
def is_settled(players: Players, updating: Updating) -> bool:
    """Whether nothing can change any more."""
    return updating.mutation == 0 and is_fixed(players)


@inlined
def same_role(players: Players, one: int, other: int) -> bool:
    """Of two strategies."""
    return (one < players.split) == (other < players.split)


@inlined
def strategies_of(players: Players, player: int) -> tuple[int, int]:
    """Where the strategies of a player's role begin and end."""
    return (0, players.split) if player < players.size else (players.split, len(players.counts))


@inlined
def draw_mutant(players: Players, player: int) -> int:
    first, end = strategies_of(players, player)
    return first + below(players.generator, end - first)


@inlined
def is_idle(players: Players | Places, learner: Index, offered: Index) -> bool:
    """Copying one's own strategy matters only where it undoes an earlier switch."""
    own: bool = (players.strategy[learner] == offered) & (players.pending[learner] == UNCHANGED)
    return own


@inlined
def enlist(players: Players, player: int, evaluated: int) -> int:
    """Give a player a slot, unless it has one. Returns the new number of slots in use."""
    if players.slot[player] >= 0:
        return evaluated
    players.slot[player], players.evaluated[evaluated] = evaluated, player
    return evaluated + 1


@inlined
def plan_switch(players: Players | Places, switchers: int, learner: Index, strategy: Index) -> int:
    """Note a switch for the end of the generation. Returns the new number of switchers."""
    if players.pending[learner] == UNCHANGED:
        players.switchers[switchers] = learner
        switchers += 1
    players.pending[learner] = strategy
    return switchers


@inlined
def end_generation(
    players: Players, switchers: int, evaluated: int, pay: Floats, record: Integers
) -> None:
    """Credit the expected pay, carry out the switches, and record the counts."""
    for strategy in range(len(players.counts)):
        players.strategy_earnings[strategy] += pay[strategy]
    for index in range(switchers):
        player = players.switchers[index]
        old, new = players.strategy[player], players.pending[player]
        players.strategy[player] = new
        players.pending[player] = UNCHANGED
        earned = players.strategy_earnings
        players.earnings_offset[player] += earned[old] - earned[new]
        rank = player if player < players.size else player - players.size
        slow = rank < players.size // 2
        players.counts[old] -= 1
        players.counts[new] += 1
        players.slow_counts[old] -= slow
        players.slow_counts[new] += slow
    for index in range(evaluated):
        players.slot[players.evaluated[index]] = -1
    record_counts(players, record)


@inlined
def record_counts(players: Players | Places, record: Integers) -> None:
    strategies = len(players.counts)
    for strategy in range(strategies):
        record[strategy] = players.counts[strategy]
        record[strategies + strategy] = players.slow_counts[strategy]
