"""Generations of a well-mixed population, under any schedule, rule and kind of payoff.

``pairs`` and ``groups`` are faster, and know only the paper's. Here the updates that take effect
together are drawn first, and then every game of the players whom they concern. Two populations
take turns in updating.
"""

from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.scenario import Scenario
from cyclescope.scenario.structure import occasions_to_play
from cyclescope.simulation.generator import below, binomial, uniform
from cyclescope.simulation.pairs import SHARED_COIN_LIMIT
from cyclescope.simulation.players import (
    MUTATION,
    Players,
    draw_mutant,
    end_generation,
    enlist,
    is_fixed,
    is_idle,
    plan_switch,
    same_role,
)
from cyclescope.simulation.updating import Updating, payoff_lookup, response


class Games(NamedTuple):
    #: As from ``payoff_lookup``.
    payoffs: Floats
    codes: Integers
    #: As in ``PayoffTable``.
    lineups: Integers
    orderings: Floats
    #: How many groups form, or 0 where pairs meet.
    rounds: int
    chance: float
    shared_coins: bool
    #: [strategy]: the expected payoff, which is ``scale`` times that of one game.
    expected: Floats
    scale: float
    #: [candidate]: the two players and the acceptance number, or ``MUTATION``.
    learners: Integers
    models: Integers
    numbers: Floats
    #: [slot]: how many games the player has had.
    played: Integers
    #: [strategy]: its players who are not evaluated.
    outsiders: Integers
    #: The players of one group.
    group: Integers


def prepare(scenario: Scenario) -> Games:
    population, table = scenario.population, scenario.game.table
    meetings = population.meetings(scenario.game)
    chance = population.chance_to_meet
    scale, occasions = meetings.games_per_player, occasions_to_play(scenario.game, population)
    if population.payoffs == "averaged":
        scale = 1 - max(1 - scale / occasions, 0) ** occasions
    strategies, roles = len(scenario.strategies), scenario.game.shape.roles
    updates = roles * population.update_count
    payoffs, codes = payoff_lookup(scenario.game)
    return Games(
        payoffs=payoffs,
        codes=codes,
        lineups=np.array(table.lineups, np.int64, order="C"),
        orderings=np.array(table.orderings),
        rounds=meetings.rounds or 0,
        chance=chance,
        shared_coins=population.size <= SHARED_COIN_LIMIT and chance < 1,
        expected=np.zeros(strategies),
        scale=float(scale),
        learners=np.zeros(updates, np.int64),
        models=np.zeros(updates, np.int64),
        numbers=np.zeros(updates),
        played=np.zeros(min(2 * updates, roles * population.size), np.int64),
        outsiders=np.zeros(strategies, np.int64),
        group=np.zeros(table.coplayers + 1, np.int64),
    )


def cost(scenario: Scenario) -> float:
    population, table = scenario.population, scenario.game.table
    updating, meetings = Updating.of(scenario), population.meetings(scenario.game)
    together = 2 if updating.sequential else min(2 * updating.updates, population.size)
    if not updating.compares_payoffs:
        player = 0.0
    elif meetings.rounds:
        player = 10 * meetings.games_per_player * (table.coplayers + 1)
    else:
        shared = population.size <= SHARED_COIN_LIMIT and population.match_probability < 1
        player = 40 * len(scenario.strategies) + (together if shared else 0)
    updates = scenario.game.shape.roles * updating.updates
    return updates * (30 + 2 * player) + table.lineups.size * len(table.payoffs) * 5


@helper
def mean_payoff(players: Players, games: Games, strategy: int, absent: int) -> float:
    """Of one game, with co-players drawn from everyone but one player of ``absent``."""
    counts, total = players.counts, 0.0
    others = players.size - 1 if players.roles == 1 else players.size
    if not games.rounds:
        for other in range(len(counts)):
            total += (counts[other] - int(other == absent)) * games.payoffs[strategy, other]
        return total / others
    for lineup in range(len(games.lineups)):
        chance, drawn, code = games.orderings[lineup], 0, 0
        for other in range(len(counts)):
            for taken in range(games.lineups[lineup, other]):
                chance *= max(counts[other] - int(other == absent) - taken, 0) / (others - drawn)
                drawn += 1
                code += games.codes[other]
        total += chance * games.payoffs[strategy, code]
    return total


@inlined
def expect(players: Players, games: Games) -> None:
    for own in range(len(players.counts)):
        games.expected[own] = games.scale * mean_payoff(players, games, own, own)


@inlined
def _draw_candidates(
    players: Players, games: Games, updating: Updating, first: int, updates: int
) -> tuple[int, int]:
    """The updates that could change something. Returns their number, and their players'."""
    generator, size = players.generator, players.size
    candidates = evaluated = 0
    for update in range(first, first + updates):
        turn, role = divmod(update, 2) if players.roles == 2 else (update, 0)
        rank = turn if updating.synchronous else below(generator, size)
        learner = model = role * size + rank
        number = MUTATION
        if not updating.mutation or uniform(generator) >= updating.mutation:
            model = role * size + (rank + 1 + below(generator, size - 1)) % size
            number = uniform(generator)
            rate = players.rate[model if updating.teacher else learner]
            if updating.rate_is_probability and number >= rate:
                continue
            if players.strategy[learner] == players.strategy[model] and players.slot[learner] < 0:
                continue
        evaluated = enlist(players, model, enlist(players, learner, evaluated))
        games.learners[candidates], games.models[candidates] = learner, model
        games.numbers[candidates] = number
        candidates += 1
    return candidates, evaluated


@inlined
def _can_meet(players: Players, one: int, other: int) -> bool:
    return players.roles == 1 or not same_role(players, one, other)


@inlined
def _play_pairs(players: Players, games: Games, evaluated: int) -> None:
    for strategy in range(len(players.counts)):
        games.outsiders[strategy] = players.counts[strategy]
    insiders = evaluated if games.shared_coins else 0
    for slot in range(insiders):
        own = players.strategy[players.evaluated[slot]]
        games.outsiders[own] -= 1
        for rival in range(slot):
            other = players.strategy[players.evaluated[rival]]
            if not _can_meet(players, own, other):
                continue
            met = int(uniform(players.generator) < games.chance)
            players.payoff[slot] += met * games.payoffs[own, other]
            players.payoff[rival] += met * games.payoffs[other, own]
            games.played[slot] += met
            games.played[rival] += met
    for slot in range(evaluated):
        own = players.strategy[players.evaluated[slot]]
        for strategy in range(len(players.counts)):
            if not _can_meet(players, own, strategy):
                continue
            opponents = games.outsiders[strategy] - int(strategy == own and not insiders)
            met = binomial(players.generator, opponents, games.chance)
            players.payoff[slot] += met * games.payoffs[own, strategy]
            games.played[slot] += met


@inlined
def _play_groups(players: Players, games: Games, evaluated: int) -> None:
    """Form each player's groups in turn, except those that hold a player before it."""
    size, seats, left = len(players.strategy), len(games.group), games.rounds
    for slot in range(evaluated):
        joined = binomial(players.generator, left, seats / (size - slot))
        left -= joined
        for _ in range(joined):
            games.group[0], seated = players.evaluated[slot], 1
            while seated < seats:
                player = below(players.generator, size)
                free = not 0 <= players.slot[player] <= slot
                for seat in range(1, seated):
                    free = free and games.group[seat] != player
                games.group[seated] = player
                seated += int(free)
            code = 0
            for member in games.group:
                code += games.codes[players.strategy[member]]
            for member in games.group:
                own, place = players.strategy[member], players.slot[member]
                if place >= 0:
                    players.payoff[place] += games.payoffs[own, code - games.codes[own]]
                    games.played[place] += 1


@inlined
def _play(players: Players, games: Games, averaged: bool, evaluated: int) -> None:
    for slot in range(evaluated):
        players.payoff[slot] = games.played[slot] = 0
    if games.rounds:
        _play_groups(players, games, evaluated)
    else:
        _play_pairs(players, games, evaluated)
    if averaged:
        for slot in range(evaluated):
            players.payoff[slot] /= max(games.played[slot], 1)


@kernel
def advance(players: Players, games: Games, updating: Updating, records: Integers) -> int:
    last_cut = -1
    everyone = players.roles * updating.updates
    steps, updates = (everyone, 1) if updating.sequential else (1, everyone)
    for generation in range(len(records)):
        expect(players, games)
        if is_fixed(players) and not updating.mutation:
            steps, updates = 1, 0
        for step in range(steps):
            candidates, evaluated = _draw_candidates(players, games, updating, step, updates)
            if candidates and updating.compares_payoffs:
                _play(players, games, updating.averaged, evaluated)
            switchers = 0
            for index in range(candidates):
                learner, model = games.learners[index], games.models[index]
                own, offered = players.strategy[learner], int(players.strategy[model])
                if games.numbers[index] == MUTATION:
                    offered = draw_mutant(players, learner)
                else:
                    if updating.compares_payoffs:
                        gap = players.payoff[players.slot[model]]
                        gap -= players.payoff[players.slot[learner]]
                    else:
                        gap = games.payoffs[offered, own] - games.payoffs[own, offered]
                    rate = players.rate[model if updating.teacher else learner]
                    chance = rate * response(updating.rule, (gap, updating.selection))
                    if games.numbers[index] >= chance or is_idle(players, learner, offered):
                        continue
                    if chance > 1:
                        last_cut = generation
                switchers = plan_switch(players, switchers, learner, offered)
            end_generation(players, switchers, evaluated, games.expected, records[generation])
            # A generation pays once, however many steps it has.
            games.expected.fill(0)
    return last_cut
