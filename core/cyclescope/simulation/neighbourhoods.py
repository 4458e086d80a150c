"""Generations on a network where a place can be in only a few situations.

With equal degrees and few strategies, a player's strategy and its neighbours' numbers fit one
byte, and a table holds the chance to copy for every two such *neighbourhoods*. This kernel uses
its random numbers as ``links`` does, so it gives the same run, about twice as fast.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import inlined, kernel
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.base import lineups
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.scenario.networks.graph import Graph
from cyclescope.simulation.generator import next_word
from cyclescope.simulation.memory import FITS_THE_CACHE, prefetch
from cyclescope.simulation.places import BLOCK, Places, hashed, is_fixed, set_strategy, split
from cyclescope.simulation.players import record_counts
from cyclescope.simulation.updating import Updating, lineup_codes, payoff_lookup, payoff_weights

_MOST_NEIGHBOURHOODS = 256


class Neighbourhoods(NamedTuple):
    #: [place, neighbour], flat.
    neighbours: NDArray[np.uint32]
    degree: int
    #: [place]: ``span`` times its strategy, plus the code of each neighbour's.
    neighbourhood: NDArray[np.uint8]
    span: int
    codes: Integers
    #: [neighbourhood]
    expected: Floats
    #: [learner's neighbourhood, model's]: the chance of a switch at rate 1.
    chances: Floats
    #: [update of this block]: the learner, its link, the model, the rate and the acceptance number.
    learners: NDArray[np.uint32]
    links: NDArray[np.uint32]
    models: NDArray[np.uint32]
    rates: Floats
    numbers: Floats


def suits(scenario: Scenario) -> bool:
    topology, updating = scenario.topology, Updating.of(scenario)
    if topology is None or topology.common_degree is None:
        return False
    strategies = len(scenario.strategies)
    return (
        updating.sequential
        and not (updating.mutation or updating.surveys_neighbours)
        and (updating.link_chance == 1 or not updating.compares_payoffs)
        and strategies * (topology.common_degree + 1) ** (strategies - 1) <= _MOST_NEIGHBOURHOODS
    )


def prepare(scenario: Scenario, graph: Graph) -> Neighbourhoods:
    strategies, degree = len(scenario.strategies), int(graph.first[1])
    codes, span = lineup_codes(strategies, degree), (degree + 1) ** (strategies - 1)
    around = np.array(lineups(strategies, degree))
    updating, payoffs = Updating.of(scenario), payoff_lookup(scenario.game)[0]
    if isinstance(scenario.game, PairwiseGame):
        link_weight, self_weight = payoff_weights(scenario, degree)
        totals = (payoffs[:, None] * around).sum(axis=2)
        earned = link_weight[degree] * totals + self_weight[degree] * payoffs.diagonal()[:, None]
    else:
        earned = payoffs[:, around @ codes]
    own = np.repeat(np.arange(strategies), len(around))
    possible = span * own + np.tile(around @ codes, strategies)
    if updating.compares_payoffs:
        gaps = earned.ravel() - earned.reshape(-1, 1)
    else:
        gaps = payoffs[own, own[:, None]] - payoffs[own[:, None], own]
    distinct, which = np.unique(gaps, return_inverse=True)
    response = scenario.rule.response
    responses = np.array([response(gap, updating.selection) for gap in distinct.tolist()])
    expected, chances = np.zeros(strategies * span), np.zeros((strategies * span,) * 2)
    expected[possible] = earned.ravel()
    chances[np.ix_(possible, possible)] = np.where(own == own[:, None], 0, responses[which])
    return Neighbourhoods(
        neighbours=graph.neighbours.view(np.uint32),
        degree=degree,
        neighbourhood=np.zeros(scenario.population.size, np.uint8),
        span=span,
        codes=codes,
        expected=expected,
        chances=chances,
        learners=np.zeros(BLOCK, np.uint32),
        links=np.zeros(BLOCK, np.uint32),
        models=np.zeros(BLOCK, np.uint32),
        rates=np.zeros(BLOCK),
        numbers=np.zeros(BLOCK),
    )


def cost(scenario: Scenario) -> float:
    population = scenario.population
    # A large network does not fit the processor's cache.
    return population.update_count * (8 if population.size < 100_000 else 30) + population.size


@inlined
def _survey(places: Places, table: Neighbourhoods) -> None:
    for place in range(len(places.strategy)):
        code = table.span * places.strategy[place]
        for link in range(place * table.degree, (place + 1) * table.degree):
            code += table.codes[places.strategy[table.neighbours[link]]]
        table.neighbourhood[place] = code


@inlined
def _switch(places: Places, table: Neighbourhoods, place: np.uint32, new: np.uint8) -> None:
    old, first = np.uint8(places.strategy[place]), int(place) * table.degree
    set_strategy(places, place, old, new)
    table.neighbourhood[place] += table.span * (np.int64(new) - np.int64(old))
    change = table.codes[new] - table.codes[old]
    for link in range(first, first + table.degree):
        table.neighbourhood[table.neighbours[np.uint32(link)]] += change


@inlined
def _update(places: Places, table: Neighbourhoods, updating: Updating) -> bool:
    """Carry out one generation's updates. Returns whether a probability was cut."""
    cut, size = False, len(places.strategy)
    for start in range(0, updating.updates, BLOCK):
        count, word = min(BLOCK, updating.updates - start), next_word(places.generator)
        # Whatever needs no strategy is done first, in loops without a branch to mispredict.
        for entry in range(count):
            learner, number = split(hashed(word, np.uint64(start + entry)), size)
            link, number = split(number, table.degree)
            table.learners[entry], table.numbers[entry] = learner, number
            table.links[entry] = int(learner) * table.degree + int(link)
            if size > FITS_THE_CACHE:
                prefetch(table.neighbours, table.links[entry])
                prefetch(places.rate, learner)
        for entry in range(count):
            learner, model = table.learners[entry], table.neighbours[table.links[entry]]
            table.models[entry] = model
            table.rates[entry] = places.rate[model if updating.teacher else learner]
            if size > FITS_THE_CACHE:
                prefetch(table.neighbourhood, learner)
                prefetch(table.neighbourhood, model)
                prefetch(places.strategy, model)
        for entry in range(count):
            learner, model = table.learners[entry], table.models[entry]
            own, seen = table.neighbourhood[learner], table.neighbourhood[model]
            chance = table.rates[entry] * table.chances[own, seen]
            if table.numbers[entry] < chance:
                _switch(places, table, learner, np.uint8(places.strategy[model]))
                cut |= chance > 1
    return cut


@kernel
def advance(
    places: Places, table: Neighbourhoods, updating: Updating, stale: bool, records: Integers
) -> int:
    last_cut = -1
    if stale:
        _survey(places, table)
    for generation in range(len(records)):
        for place in range(len(places.earnings)):
            places.earnings[place] += table.expected[table.neighbourhood[place]]
        if not is_fixed(places) and _update(places, table, updating):
            last_cut = generation
        record_counts(places, records[generation])
    return last_cut
