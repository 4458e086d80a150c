"""Generations of a two-player game, drawing as few pairings as the outcome needs.

1. An update can succeed only if its acceptance number lies below a bound that needs no
   payoff. How many do is one binomial draw, and a tighter bound leaves the *candidates*.
2. The candidates' players draw their games against everyone else, which are independent.
3. That decides nearly every candidate. For the rest, the games among the candidates'
   players are drawn too, one coin to a pairing.

Two populations play as one, in which a game within a role pays nothing.
"""

from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers, Words
from cyclescope.compiled import inlined, kernel
from cyclescope.scenario import Scenario
from cyclescope.simulation.binomials import Binomials, add_binomials, binomials_of
from cyclescope.simulation.fair_coins import MOST_TOSSES, alias_tables, fair_heads
from cyclescope.simulation.generator import binomial, coins, count_bits, distinct_pair, uniform
from cyclescope.simulation.players import (
    MUTATION,
    Players,
    copy_chance,
    count_proposals,
    draw_mutant,
    end_generation,
    enlist,
    has_papers_rule,
    is_idle,
    is_settled,
    plan_switch,
    same_role,
)
from cyclescope.simulation.updating import Updating

#: Up to this size two players share the one coin of their pairing. Above it each draws
#: its own opponents, which keeps the cost of a generation linear in the size.
SHARED_COIN_LIMIT = 2000
_ONE = np.uint64(1)


class Pairings(NamedTuple):
    matrix: Floats
    chance: float
    shared_coins: bool
    #: [learner's strategy, model's strategy]: the most a copy's probability can be at rate 1.
    ceiling: Floats
    #: [strategy]: the highest, lowest and expected summed payoff.
    highest: Floats
    lowest: Floats
    expected: Floats
    #: [candidate]: the two players and the acceptance number, or ``MUTATION``.
    learners: Integers
    models: Integers
    numbers: Floats
    #: [player]: whether it is the learner of an earlier candidate.
    learning: Integers
    #: Empty unless the coins are fair.
    alias_tables: Integers
    binomials: Binomials
    #: [strategy]: its evaluated players' number and slots, and how far step 3 can move them.
    insiders: Integers
    rosters: Integers
    rise: Floats
    fall: Floats
    #: Step 3's rows of coins, each one's slot, each slot's row or −1, and each strategy's slots.
    rows: Words
    row_slots: Integers
    finished_as: Integers
    members: Words


def suits(scenario: Scenario) -> bool:
    return has_papers_rule(scenario) and scenario.meetings.rounds is None


def cost(scenario: Scenario) -> float:
    population, matrix = scenario.population, scenario.game.table.payoffs
    opponents = population.size / scenario.game.shape.sizes[-1]
    gap = opponents * (matrix.clip(min=0).sum(axis=1).max() - matrix.clip(max=0).sum(axis=1).min())
    proposals, kept = count_proposals(scenario, gap)
    candidates = proposals * kept * (1 - 1 / len(matrix))
    if population.match_probability == 1:
        each = 3
    elif population.match_probability == 0.5 and opponents < MOST_TOSSES:
        each = 11
    else:
        # A large population no longer fits the processor's cache.
        each = 22 if population.size <= 100_000 else 70
    binomials = 2 * candidates * int(np.count_nonzero(matrix)) / len(matrix)
    total = 60 + 6 * proposals + each * binomials
    if scenario.rule.rate_is_probability and population.size <= SHARED_COIN_LIMIT:
        total += candidates**2
    return total


def prepare(scenario: Scenario) -> Pairings:
    population, strategies = scenario.population, len(scenario.strategies)
    roles, chance = scenario.game.shape.roles, population.match_probability
    updates = roles * population.update_count
    shared = population.size <= SHARED_COIN_LIMIT and chance < 1
    slots = min(2 * updates, roles * population.size)
    words = -(-slots // 64) * shared
    fair = alias_tables(min(population.size, MOST_TOSSES))
    return Pairings(
        matrix=np.ascontiguousarray(scenario.game.table.payoffs),
        chance=chance,
        shared_coins=shared,
        ceiling=np.zeros((strategies, strategies)),
        highest=np.zeros(strategies),
        lowest=np.zeros(strategies),
        expected=np.zeros(strategies),
        learners=np.zeros(updates, np.uint32),
        models=np.zeros(updates, np.uint32),
        numbers=np.zeros(updates),
        learning=np.zeros(roles * population.size, np.int8),
        alias_tables=fair if chance == 0.5 else fair[:0],
        binomials=binomials_of(chance, population.size),
        insiders=np.zeros(strategies, np.int64),
        rosters=np.zeros((strategies, slots), np.uint32),
        rise=np.zeros(strategies),
        fall=np.zeros(strategies),
        rows=np.zeros((slots, words), np.uint64),
        row_slots=np.zeros(slots, np.int32),
        finished_as=np.zeros(slots, np.int32),
        members=np.zeros((strategies, words), np.uint64),
    )


@inlined
def _bound_chances(players: Players, pairings: Pairings, updating: Updating) -> float:
    """Refresh what depends on the counts. Returns a bound on the probability of any copy."""
    strategies, most = len(players.counts), 0.0
    for own in range(strategies):
        gains = losses = 0.0
        for other in range(strategies):
            total = pairings.matrix[own, other] * (players.counts[other] - (own == other))
            gains += max(total, 0.0)
            losses += min(total, 0.0)
        certain = pairings.chance == 1
        pairings.highest[own] = gains + losses if certain else gains
        pairings.lowest[own] = gains + losses if certain else losses
        pairings.expected[own] = pairings.chance * (gains + losses)
    for own in range(strategies):
        for other in range(strategies):
            if players.counts[own] and players.counts[other] and same_role(players, own, other):
                gap = pairings.highest[other] - pairings.lowest[own]
                pairings.ceiling[own, other] = copy_chance(updating, 1.0, gap)
                most = max(most, pairings.ceiling[own, other])
    return 0.0 if is_settled(players, updating) else min(1.0, updating.fastest * most)


@inlined
def _draw_candidates(
    players: Players, pairings: Pairings, updating: Updating, bound: float, role: int, found: int
) -> int:
    """Add one role's. Returns the number ``found`` in all."""
    generator, offset = players.generator, role * players.size
    eventful = updating.mutation + (1 - updating.mutation) * bound
    for _ in range(binomial(generator, updating.updates, eventful)):
        first, second = distinct_pair(generator, players.size)
        # Unsigned indices spare each access a check for negative ones.
        learner, model = np.uint32(offset + first), np.uint32(offset + second)
        own, offered = np.uint8(players.strategy[learner]), np.uint8(players.strategy[model])
        number = uniform(generator) * bound
        # No branch here: the processor could not predict it.
        can_matter = (own != offered) | (pairings.learning[learner] != 0)
        kept = can_matter & (number < players.rate[learner] * pairings.ceiling[own, offered])
        if updating.mutation and uniform(generator) * eventful < updating.mutation:
            kept, number = True, MUTATION
        place = np.uint64(found)
        pairings.learners[place], pairings.models[place] = learner, model
        pairings.numbers[place] = number
        pairings.learning[learner] |= kept
        found += kept
    return found


@inlined
def _play_outsiders(players: Players, pairings: Pairings, candidates: int) -> int:
    """Step 2. Returns the number of players evaluated."""
    strategies, evaluated = len(players.counts), 0
    for index in range(candidates):
        pairings.learning[pairings.learners[index]] = 0
        evaluated = enlist(players, pairings.learners[index], evaluated)
        evaluated = enlist(players, pairings.models[index], evaluated)
    # Taking each strategy's players together keeps the branches below predictable.
    pairings.insiders.fill(0)
    for slot in range(evaluated):
        own = np.uint8(players.strategy[players.evaluated[slot]])
        pairings.rosters[own, np.uint64(pairings.insiders[own])] = slot
        pairings.insiders[own] += 1
        players.payoff[slot], pairings.finished_as[slot] = 0, -1
    for strategy in range(strategies):
        rise = fall = 0.0
        for other in range(strategies):
            pay = pairings.matrix[strategy, other]
            apart = pairings.insiders[other] if pairings.shared_coins else int(strategy == other)
            if pay:
                _play(players, pairings, strategy, players.counts[other] - apart, pay)
            rise += max(pay, 0.0) * apart
            fall -= min(pay, 0.0) * apart
        pairings.rise[strategy], pairings.fall[strategy] = rise, fall
    return evaluated


@inlined
def _play(players: Players, pairings: Pairings, strategy: int, opponents: int, pay: float) -> None:
    """Let each evaluated player of a strategy meet some opponents, each game for ``pay``."""
    generator, roster = players.generator, pairings.rosters[strategy]
    if len(pairings.alias_tables) > opponents >> 4:
        for place in range(pairings.insiders[strategy]):
            games = fair_heads(generator, pairings.alias_tables, opponents)
            players.payoff[roster[place]] += pay * games
    else:
        playing = roster[: pairings.insiders[strategy]]
        add_binomials(generator, pairings.binomials, opponents, pay, players.payoff, playing)


@inlined
def _play_insiders(
    players: Players, pairings: Pairings, slot: int, evaluated: int, finished: int
) -> int:
    """Step 3 for one player. Returns the new number of players who have had it.

    A player's row has a bit for each slot. It takes over the coins of the rows before it.
    """
    if not pairings.shared_coins or pairings.finished_as[slot] >= 0:
        return finished
    rows, words = pairings.rows, (evaluated + 63) >> 6
    if not finished:
        pairings.members.fill(0)
        for rival in range(evaluated):
            strategy = players.strategy[players.evaluated[rival]]
            pairings.members[strategy, rival >> 6] |= _ONE << np.uint64(rival & 63)
    for word in range(words):
        rows[finished, word] = coins(players.generator, pairings.chance)
    own_word, own_bit = slot >> 6, np.uint64(slot & 63)
    rows[finished, own_word] &= ~(_ONE << own_bit)
    for earlier in range(finished):
        word, bit = pairings.row_slots[earlier] >> 6, np.uint64(pairings.row_slots[earlier] & 63)
        differs = ((rows[earlier, own_word] >> own_bit) ^ (rows[finished, word] >> bit)) & _ONE
        rows[finished, word] ^= differs << bit
    own = players.strategy[players.evaluated[slot]]
    for word in range(words):
        for strategy in range(len(players.counts)):
            games = count_bits(rows[finished, word] & pairings.members[strategy, word])
            players.payoff[slot] += games * pairings.matrix[own, strategy]
    pairings.finished_as[slot], pairings.row_slots[finished] = finished, slot
    return finished + 1


@kernel
def advance(players: Players, pairings: Pairings, updating: Updating, records: Integers) -> int:
    last_cut, switchers, bound = -1, 1, 0.0
    for generation in range(len(records)):
        if switchers:
            bound = _bound_chances(players, pairings, updating)
        candidates = 0
        for role in range(players.roles):
            candidates = _draw_candidates(players, pairings, updating, bound, role, candidates)
        evaluated = _play_outsiders(players, pairings, candidates) if candidates else 0
        switchers = finished = 0
        for index in range(candidates):
            learner, model = pairings.learners[index], pairings.models[index]
            number = pairings.numbers[index]
            rate, offered = players.rate[learner], players.strategy[model]
            if number == MUTATION:
                switchers = plan_switch(players, switchers, learner, draw_mutant(players, learner))
                continue
            own, seen = players.slot[learner], players.slot[model]
            doubt = pairings.rise[offered] + pairings.fall[players.strategy[learner]]
            widest = players.payoff[seen] - players.payoff[own] + doubt
            at_most = copy_chance(updating, rate, widest)
            if number >= at_most or is_idle(players, learner, offered):
                continue
            for slot in (own, seen):
                finished = _play_insiders(players, pairings, slot, evaluated, finished)
            chance = copy_chance(updating, rate, players.payoff[seen] - players.payoff[own])
            if number < chance:
                switchers = plan_switch(players, switchers, learner, offered)
                last_cut = generation if chance > 1 else last_cut
        end_generation(players, switchers, evaluated, pairings.expected, records[generation])
    return last_cut
