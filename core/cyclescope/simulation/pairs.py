"""Generations of a two-player game, drawing as few pairings as the outcome needs.

1. An update can succeed only if its acceptance number lies below a bound that needs no
   payoff. How many do is one binomial draw, and a tighter bound leaves the *candidates*.
2. The candidates' players draw their games against everyone else, which are independent.
3. That decides nearly every candidate. For the rest, the games among the candidates'
   players are drawn too, one coin to a pairing.
"""

from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import inlined, kernel
from cyclescope.scenario import Scenario
from cyclescope.simulation.generator import below, binomial, coins, distinct_pair, heads, uniform
from cyclescope.simulation.players import (
    Players,
    Rules,
    copy_chance,
    end_generation,
    is_idle,
    is_settled,
    plan_switch,
)

#: Up to this size two players share the one coin of their pairing. Above it each draws
#: its own opponents, which keeps the cost of a generation linear in the size.
SHARED_COIN_LIMIT = 2000
_MUTATION = -1.0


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
    #: [candidate]: the two players and the acceptance number, or ``_MUTATION``.
    learners: Integers
    models: Integers
    numbers: Floats
    #: [player]: whether it is the learner of an earlier candidate.
    learning: Integers
    #: [strategy]: its players that step 2 plays against, and how far step 3 can move a payoff.
    outsiders: Integers
    rise: Floats
    fall: Floats
    #: [slot]: whether step 3 is still to do.
    unfinished: Integers


def prepare(scenario: Scenario) -> Pairings:
    population, strategies = scenario.population, len(scenario.strategies)
    updates, chance = population.update_count, population.match_probability
    return Pairings(
        matrix=np.ascontiguousarray(scenario.game.table.payoffs),
        chance=chance,
        shared_coins=population.size <= SHARED_COIN_LIMIT and chance < 1,
        ceiling=np.zeros((strategies, strategies)),
        highest=np.zeros(strategies),
        lowest=np.zeros(strategies),
        expected=np.zeros(strategies),
        learners=np.zeros(updates, np.uint32),
        models=np.zeros(updates, np.uint32),
        numbers=np.zeros(updates),
        learning=np.zeros(population.size, np.int8),
        outsiders=np.zeros(strategies, np.int64),
        rise=np.zeros(strategies),
        fall=np.zeros(strategies),
        unfinished=np.zeros(population.size, np.int8),
    )


@inlined
def _bound_chances(players: Players, pairings: Pairings, rules: Rules) -> float:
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
            if players.counts[own] and players.counts[other]:
                gap = pairings.highest[other] - pairings.lowest[own]
                pairings.ceiling[own, other] = copy_chance(rules, 1.0, gap)
                most = max(most, pairings.ceiling[own, other])
    return 0.0 if is_settled(players, rules) else min(1.0, rules.fastest_rate * most)


@inlined
def _draw_candidates(players: Players, pairings: Pairings, rules: Rules, bound: float) -> int:
    generator, candidates = players.generator, 0
    eventful = rules.mutation + (1 - rules.mutation) * bound
    for _ in range(binomial(generator, rules.updates, eventful)):
        learner, model = distinct_pair(generator, len(players.strategy))
        own, offered = players.strategy[learner], players.strategy[model]
        number = uniform(generator) * bound
        # No branch here: the processor could not predict it.
        kept = (number < players.rate[learner] * pairings.ceiling[own, offered]) & (
            (own != offered) | (pairings.learning[learner] != 0)
        )
        if rules.mutation and uniform(generator) * eventful < rules.mutation:
            kept, number = True, _MUTATION
        pairings.learners[candidates], pairings.models[candidates] = learner, model
        pairings.numbers[candidates] = number
        pairings.learning[learner] |= kept
        candidates += kept
    return candidates


@inlined
def _enlist(players: Players, pairings: Pairings, player: int, evaluated: int) -> int:
    if players.slot[player] >= 0:
        return evaluated
    players.slot[player], players.evaluated[evaluated] = evaluated, player
    pairings.outsiders[players.strategy[player]] -= pairings.shared_coins
    pairings.unfinished[evaluated] = pairings.shared_coins
    return evaluated + 1


@inlined
def _play_outsiders(players: Players, pairings: Pairings, candidates: int) -> int:
    """Step 2. Returns the number of players evaluated."""
    strategies, evaluated = len(players.counts), 0
    for strategy in range(strategies):
        pairings.outsiders[strategy] = players.counts[strategy]
    for index in range(candidates):
        pairings.learning[pairings.learners[index]] = 0
        evaluated = _enlist(players, pairings, pairings.learners[index], evaluated)
        evaluated = _enlist(players, pairings, pairings.models[index], evaluated)
    for slot in range(evaluated):
        own, total = players.strategy[players.evaluated[slot]], 0.0
        # Counting on from its own strategy meets a zero diagonal at a predictable turn.
        for turn in range(strategies):
            other = own + turn - strategies * (own + turn >= strategies)
            if pairings.matrix[own, other]:
                opponents = pairings.outsiders[other] - (turn == 0 and not pairings.shared_coins)
                total += pairings.matrix[own, other] * heads(
                    players.generator, opponents, pairings.chance
                )
        players.payoff[slot] = total
    for own in range(strategies):
        rise = fall = 0.0
        for other in range(strategies):
            total = pairings.matrix[own, other] * (
                players.counts[other] - pairings.outsiders[other]
            )
            rise += max(total, 0.0)
            fall -= min(total, 0.0)
        pairings.rise[own], pairings.fall[own] = rise, fall
    return evaluated


@inlined
def _play_insiders(players: Players, pairings: Pairings, slot: int, evaluated: int) -> None:
    """Step 3 for one player. Each game is credited to both sides."""
    if pairings.unfinished[slot]:
        pairings.unfinished[slot] = 0
        own, bits, total = players.strategy[players.evaluated[slot]], np.uint64(0), 0.0
        for rival in range(evaluated):
            bits = bits >> np.uint64(1) if rival & 63 else coins(players.generator, pairings.chance)
            met = np.int64(bits & np.uint64(1)) & pairings.unfinished[rival]
            other = players.strategy[players.evaluated[rival]]
            total += met * pairings.matrix[own, other]
            players.payoff[rival] += met * pairings.matrix[other, own]
        players.payoff[slot] += total


@kernel
def advance(players: Players, pairings: Pairings, rules: Rules, records: Integers) -> int:
    """Fill a row of ``records`` each generation. Returns the last row with a cut, or −1."""
    last_cut, switchers, bound = -1, 1, 0.0
    for generation in range(len(records)):
        if switchers:
            bound = _bound_chances(players, pairings, rules)
        candidates = _draw_candidates(players, pairings, rules, bound)
        evaluated = _play_outsiders(players, pairings, candidates) if candidates else 0
        switchers = 0
        for index in range(candidates):
            learner, model = pairings.learners[index], pairings.models[index]
            number, rate, offered = (
                pairings.numbers[index],
                players.rate[learner],
                players.strategy[model],
            )
            if number == _MUTATION:
                offered = below(players.generator, len(players.counts))
                switchers = plan_switch(players, switchers, learner, offered)
                continue
            own, seen = players.slot[learner], players.slot[model]
            doubt = pairings.rise[offered] + pairings.fall[players.strategy[learner]]
            at_most = copy_chance(rules, rate, players.payoff[seen] - players.payoff[own] + doubt)
            if number >= at_most or is_idle(players, learner, offered):
                continue
            for slot in (own, seen):
                _play_insiders(players, pairings, slot, evaluated)
            chance = copy_chance(rules, rate, players.payoff[seen] - players.payoff[own])
            if number < chance:
                switchers = plan_switch(players, switchers, learner, offered)
                last_cut = generation if chance > 1 else last_cut
        end_generation(players, switchers, evaluated, pairings.expected, records[generation])
    return last_cut
