"""Generations of a game played in groups, without forming the groups one by one.

First, one multinomial draw says how many groups have each mix of strategies. For each
strategy those groups are counted in *cells*, by what they pay it and by how many of its seats
are still free. Evaluating a player seats it: it takes a seat in each group with probability
free seats / players not yet seated.

Under the linear rule a copy has probability at most rate·(the model's gains + the learner's
losses), and the population's total gains and losses are known from the first draw. So
candidates are proposed in proportion to that bound, by picking a seat by its pay and then its
owner, and are thinned to the true probability. The other updates cost nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.base import lineups
from cyclescope.simulation.generator import below, binomial, distinct_pair, uniform
from cyclescope.simulation.players import (
    Players,
    copy_chance,
    count_proposals,
    end_generation,
    has_papers_rule,
    is_idle,
    is_settled,
    plan_switch,
)
from cyclescope.simulation.updating import Updating

_GAINS, _LOSSES = 0, 1
_NO_CELL = -1


class Groups(NamedTuple):
    rounds: int
    #: [mix, strategy]: its players in such a group, and the cell where the group starts.
    mixes: Integers
    first_cell: Integers
    #: [mix]: its probability, and that of it and all later mixes.
    chances: Floats
    tails: Floats
    #: A strategy's cells are ``range(cell_bounds[s], cell_bounds[s + 1])``. A cell with more
    #: than one free seat follows the cell with the same pay and one seat fewer.
    cell_bounds: Integers
    cell_pay: Floats
    cell_seats: Integers
    cell_groups: Integers
    #: [strategy]
    unseated: Integers
    expected: Floats
    #: [gains or losses, strategy]: of all its players, of the seated, and the most of any one.
    totals: Floats
    claimed: Floats
    largest: Floats
    #: [gains or losses, slot]
    parts: Floats


def suits(scenario: Scenario) -> bool:
    return has_papers_rule(scenario) and scenario.meetings.rounds is not None


def cost(scenario: Scenario) -> float:
    table, strategies = scenario.game.table, len(scenario.strategies)
    stake = (np.abs(table.payoffs) @ table.chances(np.full(strategies, 1 / strategies))).mean()
    proposals, _ = count_proposals(scenario, scenario.meetings.games_per_player * stake)
    return 110 * len(table.orderings) + 350 * proposals


def prepare(scenario: Scenario) -> Groups:
    table, strategies = scenario.game.table, len(scenario.strategies)
    column = {tuple(lineup): index for index, lineup in enumerate(table.lineups.tolist())}
    mixes = np.array(lineups(strategies, int(table.lineups[0].sum()) + 1))
    first_cell = np.full(mixes.shape, _NO_CELL)
    bounds, cell_pay, cell_seats = [0], list[float](), list[int]()
    for strategy, own in enumerate(np.eye(strategies, dtype=int)):
        by_pay: dict[float, list[int]] = {}
        for mix in np.flatnonzero(mixes[:, strategy]).tolist():
            pay = table.payoffs[strategy, column[tuple((mixes[mix] - own).tolist())]]
            if pay:
                by_pay.setdefault(pay, []).append(mix)
        for pay, members in by_pay.items():
            seats = mixes[members, strategy]
            first_cell[members, strategy] = len(cell_pay) + seats - 1
            cell_pay += [pay] * seats.max()
            cell_seats += range(1, seats.max() + 1)
        bounds.append(len(cell_pay))
    return Groups(
        rounds=scenario.population.meetings(scenario.game).rounds or 0,
        mixes=mixes,
        first_cell=first_cell,
        chances=np.zeros(len(mixes)),
        tails=np.zeros(len(mixes)),
        cell_bounds=np.array(bounds),
        cell_pay=np.array(cell_pay, dtype=float),
        cell_seats=np.array(cell_seats, dtype=np.int64),
        cell_groups=np.zeros(len(cell_pay), np.int64),
        unseated=np.zeros(strategies, np.int64),
        expected=np.zeros(strategies),
        totals=np.zeros((2, strategies)),
        claimed=np.zeros((2, strategies)),
        largest=np.zeros((2, strategies)),
        parts=np.zeros((2, scenario.population.size)),
    )


@helper
def _weigh_mixes(players: Players, groups: Groups) -> None:
    """The multivariate hypergeometric chance of each mix, and the expected pay."""
    tail = 0.0
    groups.expected.fill(0)
    for mix in range(len(groups.mixes) - 1, -1, -1):
        chance, drawn = 1.0, 0
        for strategy in range(len(players.counts)):
            for taken in range(groups.mixes[mix, strategy]):
                ways = max(players.counts[strategy] - taken, 0) * (drawn + 1)
                chance *= ways / ((taken + 1) * (len(players.strategy) - drawn))
                drawn += 1
        tail += chance
        groups.chances[mix], groups.tails[mix] = chance, tail
        for strategy in range(len(players.counts)):
            cell = groups.first_cell[mix, strategy]
            if chance and cell != _NO_CELL:
                paid = groups.rounds * chance * groups.cell_seats[cell] * groups.cell_pay[cell]
                groups.expected[strategy] += paid / players.counts[strategy]


@helper
def _form_groups(players: Players, groups: Groups) -> float:
    """Draw how many groups have each mix. Returns the sum of all gains and losses."""
    groups.cell_groups.fill(0)
    groups.totals.fill(0)
    groups.claimed.fill(0)
    groups.largest.fill(0)
    for strategy in range(len(players.counts)):
        groups.unseated[strategy] = players.counts[strategy]
    left, turnover = groups.rounds, 0.0
    for mix in range(len(groups.mixes)):
        if left and groups.chances[mix]:
            formed = binomial(players.generator, left, groups.chances[mix] / groups.tails[mix])
            left -= formed
            for strategy in range(len(players.counts)):
                cell = groups.first_cell[mix, strategy]
                if cell != _NO_CELL:
                    groups.cell_groups[cell] += formed
                    paid = formed * groups.cell_seats[cell] * groups.cell_pay[cell]
                    groups.totals[int(paid < 0), strategy] += abs(paid)
                    turnover += abs(paid)
    return turnover


@helper
def _seat(players: Players, groups: Groups, player: int, slot: int, known_cell: int) -> None:
    """Draw the groups of a player, who is known to sit in one of ``known_cell``, if given."""
    strategy = players.strategy[player]
    share = 1 / groups.unseated[strategy]
    gains = losses = 0.0
    for cell in range(groups.cell_bounds[strategy], groups.cell_bounds[strategy + 1]):
        if groups.cell_groups[cell]:
            known, seats = int(cell == known_cell), groups.cell_seats[cell]
            chance = 1.0 if seats == groups.unseated[strategy] else seats * share
            joined = known + binomial(players.generator, groups.cell_groups[cell] - known, chance)
            groups.cell_groups[cell] -= joined
            if seats > 1:
                groups.cell_groups[cell - 1] += joined
            gains += joined * max(groups.cell_pay[cell], 0.0)
            losses -= joined * min(groups.cell_pay[cell], 0.0)
    groups.unseated[strategy] -= 1
    for side, amount in ((_GAINS, gains), (_LOSSES, losses)):
        groups.parts[side, slot] = amount
        groups.claimed[side, strategy] += amount
        groups.largest[side, strategy] = max(groups.largest[side, strategy], amount)
    players.slot[player], players.evaluated[slot] = slot, player
    players.payoff[slot] = gains - losses


@inlined
def _pick_side(players: Players, groups: Groups, turnover: float) -> tuple[int, int]:
    """Gains or losses, and a strategy, in proportion to their total."""
    while True:
        position = uniform(players.generator) * turnover
        for side in range(2):
            for strategy in range(len(players.counts)):
                position -= groups.totals[side, strategy]
                if position < 0:
                    return side, strategy


@helper
def _pick_owner(players: Players, groups: Groups, side: int, strategy: int, evaluated: int) -> int:
    """A player in proportion to its gains or losses, seated in slot ``evaluated`` if new."""
    generator = players.generator
    while True:
        position = uniform(generator) * groups.totals[side, strategy]
        position -= groups.claimed[side, strategy]
        while position < 0:
            slot = below(generator, evaluated)
            player: int = players.evaluated[slot]
            height = uniform(generator) * groups.largest[side, strategy]
            if players.strategy[player] == strategy and height < groups.parts[side, slot]:
                return player
        for cell in range(groups.cell_bounds[strategy], groups.cell_bounds[strategy + 1]):
            if int(groups.cell_pay[cell] < 0) == side:
                seats = groups.cell_groups[cell] * groups.cell_seats[cell]
                position -= seats * math.fabs(groups.cell_pay[cell])
            while position < 0:
                player = below(generator, len(players.strategy))
                if players.strategy[player] == strategy and players.slot[player] < 0:
                    _seat(players, groups, player, evaluated, cell)
                    return player


@kernel
def advance(players: Players, groups: Groups, updating: Updating, records: Integers) -> int:
    size, generator, last_cut = len(players.strategy), players.generator, -1
    _weigh_mixes(players, groups)
    for generation in range(len(records)):
        switchers = evaluated = 0
        turnover = bound = 0.0
        weighted = False
        if not is_settled(players, updating):
            turnover = _form_groups(players, groups)
            is_linear = not updating.rate_is_probability
            bound = updating.fastest * (turnover / (size - 1) if is_linear else 1)
            weighted = is_linear and bound <= 1
            bound = min(bound, 1.0)
        eventful = updating.mutation + (1 - updating.mutation) * bound
        for _ in range(binomial(generator, updating.updates, eventful)):
            learner, model = distinct_pair(generator, size)
            if updating.mutation and uniform(generator) * eventful < updating.mutation:
                mutant = below(generator, len(players.counts))
                switchers = plan_switch(players, switchers, learner, mutant)
                continue
            if weighted:
                side, strategy = _pick_side(players, groups, turnover)
                number = uniform(generator) * updating.fastest
                is_futile = number >= players.rate[learner] or is_idle(players, learner, strategy)
                if side == _GAINS and is_futile:
                    continue
                owner = _pick_owner(players, groups, side, strategy, evaluated)
                evaluated += players.slot[owner] == evaluated
                learner, model = (learner, owner) if side == _GAINS else (owner, model)
                if learner == model:
                    continue
            else:
                number = uniform(generator) * bound
            if is_idle(players, learner, players.strategy[model]):
                continue
            for player in (learner, model):
                if players.slot[player] < 0:
                    _seat(players, groups, player, evaluated, _NO_CELL)
                    evaluated += 1
            own, seen = players.slot[learner], players.slot[model]
            if weighted:
                number *= groups.parts[_GAINS, seen] + groups.parts[_LOSSES, own]
            gap = players.payoff[seen] - players.payoff[own]
            chance = copy_chance(updating, players.rate[learner], gap)
            if number < min(chance, 1.0):
                switchers = plan_switch(players, switchers, learner, players.strategy[model])
                last_cut = generation if chance > 1 else last_cut
        end_generation(players, switchers, evaluated, groups.expected, records[generation])
        if switchers:
            _weigh_mixes(players, groups)
    return last_cut
