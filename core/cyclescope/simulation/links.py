"""Generations on any network.

Each place keeps a *tally*, with a term for each neighbour, and the payoff that follows from it.
An update is then a few look-ups, and only a switch costs as much as the player has links. Terms
are whole numbers, so no rounding builds up: a two-player game's payoffs in a tiny unit, or the
codes that add up to a group's line-up.

Where links play by chance, a link's coin is a hash of its two ends and of a word drawn for the
round of play. Both ends see the same coin, and only the links that matter toss theirs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclescope.arrays import Floats, Integers, Words
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.scenario.networks.graph import Graph
from cyclescope.simulation.generator import below, next_word, uniform
from cyclescope.simulation.memory import AHEAD, FITS_THE_CACHE, prefetch
from cyclescope.simulation.places import BLOCK, Places, hashed, is_fixed, set_strategy, split
from cyclescope.simulation.players import MUTATION, UNCHANGED, is_idle, plan_switch, record_counts
from cyclescope.simulation.updating import Updating, payoff_lookup, payoff_weights, response

_REMEMBERED_GAPS = 1024
# Spreads gaps of about 1 over that table. Not round, so that round gaps do not collide.
_GAP_SCATTER = 97.3
# Payoffs this close, relative to the largest possible, tie: 0.1 + 0.2 does not beat 0.3.
_TIE = 1e-12


class Play(NamedTuple):
    #: As in ``Graph``. Unsigned indices spare each access a check for negative ones.
    first: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
    #: As from ``payoff_lookup``.
    payoffs: Floats
    grouped: bool
    #: [own strategy, neighbour's]: a link's term in the tally, and the payoff that 1 stands for.
    terms: Integers
    unit: float
    chance: float
    self_play: bool
    #: Whether the weights below say more than ``chance`` does.
    weighted: bool
    #: As from ``payoff_weights``.
    link_weight: Floats
    self_weight: Floats
    tie: float
    #: Whether an update draws a link and not a player, where that makes a difference. Hubs then
    #: switch often, so tallies, which only the earnings need, wait for the next generation.
    by_links: bool
    #: [place]: its tally, and its payoff in the mean over which links play.
    tally: Integers
    expected: Floats
    #: [place]: its payoff as last drawn, and the word of that round.
    drawn: Floats
    drawn_in: Words
    #: The rule's response to gaps met before. Most games have few, and ``exp`` is slow.
    gaps: Floats
    responses: Floats
    #: [update of this block]: the two players and the acceptance number, or ``MUTATION``.
    learners: NDArray[np.uint32]
    models: NDArray[np.uint32]
    numbers: Floats


def prepare(scenario: Scenario, graph: Graph) -> Play:
    updating = Updating.of(scenario)
    grouped, self_play = not isinstance(scenario.game, PairwiseGame), scenario.network.self_play
    chance, size = updating.link_chance, scenario.population.size
    payoffs, codes = payoff_lookup(scenario.game)
    degrees = graph.degrees
    link_weight, self_weight = payoff_weights(scenario, int(degrees.max()))
    games = 1 if grouped or updating.averaged else int(degrees.max())
    # The smallest power of two in which no tally overflows.
    unit = 2.0 ** max(math.frexp(degrees.max() * abs(payoffs).max())[1] - 62, -1074)
    terms = np.tile(codes, (len(codes), 1)) if grouped else np.rint(payoffs / unit)
    drawing = size if chance < 1 else 0
    return Play(
        first=graph.first.view(np.uint32),
        neighbours=graph.neighbours.view(np.uint32),
        payoffs=payoffs,
        grouped=grouped,
        terms=terms.astype(np.int64),
        unit=unit,
        chance=chance,
        self_play=self_play,
        weighted=self_play or updating.averaged,
        link_weight=link_weight,
        self_weight=self_weight,
        tie=_TIE * games * float(abs(payoffs).max()),
        by_links=not updating.compares_payoffs and bool(degrees.min() < degrees.max()),
        tally=np.zeros(size, np.int64),
        expected=np.zeros(size),
        drawn=np.zeros(drawing),
        drawn_in=np.zeros(drawing, np.uint64),
        gaps=np.full(_REMEMBERED_GAPS, np.nan),
        responses=np.zeros(_REMEMBERED_GAPS),
        learners=np.zeros(BLOCK, np.uint32),
        models=np.zeros(BLOCK, np.uint32),
        numbers=np.zeros(BLOCK),
    )


def cost(scenario: Scenario) -> float:
    topology, updating = scenario.topology, Updating.of(scenario)
    assert topology is not None
    looked_at = topology.mean_degree if updating.surveys_neighbours else 1
    by_chance = updating.link_chance < 1 and updating.compares_payoffs
    look = 2 * topology.neighbour_degree if by_chance else 8
    switch = topology.mean_degree
    # A large network does not fit the processor's cache.
    distance = 1 if topology.link_count < 200_000 else 4
    update = (4 + looked_at * look + switch) * distance
    return updating.updates * update + topology.size * (1 if updating.compares_payoffs else switch)


@inlined
def expected_payoff(play: Play, place: np.uint32, own: np.uint8, tally: int) -> float:
    payoff: float = play.chance * play.unit * tally
    if play.grouped:
        payoff = play.payoffs[own, tally]
    elif play.weighted:
        degree = play.first[place + np.uint32(1)] - play.first[place]
        alone = play.self_weight[degree] * play.payoffs[own, own]
        payoff = play.link_weight[degree] * play.unit * tally + alone
    return payoff


@inlined
def _set_tally(places: Places, play: Play, place: np.uint32, tally: int) -> None:
    play.tally[place] = tally
    play.expected[place] = expected_payoff(play, place, np.uint8(places.strategy[place]), tally)


@helper
def survey(places: Places, play: Play) -> None:
    """Work out all that follows from the strategies."""
    play.drawn_in.fill(0)
    for index in range(len(places.strategy)):
        place, tally = np.uint32(index), 0
        own = np.uint8(places.strategy[place])
        for link in range(play.first[place], play.first[place + np.uint32(1)]):
            tally += play.terms[own, np.uint8(places.strategy[play.neighbours[link]])]
        _set_tally(places, play, place, tally)


@inlined
def switch(places: Places, play: Play, place: np.uint32, new: np.uint8) -> None:
    old = np.uint8(places.strategy[place])
    set_strategy(places, place, old, new)
    if not play.by_links:
        tally = 0
        for link in range(play.first[place], play.first[place + np.uint32(1)]):
            neighbour = play.neighbours[link]
            other = np.uint8(places.strategy[neighbour])
            tally += play.terms[new, other]
            change = play.terms[other, new] - play.terms[other, old]
            _set_tally(places, play, neighbour, play.tally[neighbour] + change)
        _set_tally(places, play, place, tally)


@helper
def _drawn_payoff(
    strategy: Integers, play: Play, averaged: bool, round_word: np.uint64, place: np.uint32
) -> float:
    if play.drawn_in[place] != round_word:
        own, games = strategy[place], int(play.self_play)
        total = games * play.payoffs[own, own]
        for link in range(play.first[place], play.first[place + np.uint32(1)]):
            neighbour = play.neighbours[link]
            pair = np.uint64(min(place, neighbour)) << np.uint64(32)
            played = int(hashed(round_word, pair | np.uint64(max(place, neighbour))) < play.chance)
            games += played
            total += played * play.payoffs[own, np.uint8(strategy[neighbour])]
        play.drawn[place] = total / max(games, 1) if averaged else total
        play.drawn_in[place] = round_word
    payoff: float = play.drawn[place]
    return payoff


@inlined
def _payoff(
    places: Places, play: Play, updating: Updating, round_word: np.uint64, place: np.uint32
) -> float:
    if play.chance < 1:
        return _drawn_payoff(places.strategy, play, updating.averaged, round_word, place)
    payoff: float = play.expected[place]
    return payoff


@inlined
def _richest(
    places: Places, play: Play, updating: Updating, round_word: np.uint64, learner: np.uint32
) -> np.uint32:
    """The richest neighbour, or one of those who tie. The learner itself if strategies tie."""
    richest, most, tied = learner, _payoff(places, play, updating, round_word, learner), 1
    agreed = True
    for link in range(play.first[learner], play.first[learner + np.uint32(1)]):
        neighbour = play.neighbours[link]
        payoff = _payoff(places, play, updating, round_word, neighbour)
        if payoff > most + play.tie:
            richest, most, tied, agreed = neighbour, payoff, 1, True
        elif payoff >= most - play.tie:
            agreed = agreed and places.strategy[neighbour] == places.strategy[richest]
            tied += 1
            # Only a teacher's rate tells two models of one strategy apart.
            if updating.teacher and below(places.generator, tied) == 0:
                richest = neighbour
    return richest if agreed else learner


@inlined
def entry_for(gap: float) -> np.uint32:
    """Where the response to a gap is remembered."""
    return np.uint32(int(gap * _GAP_SCATTER) & (_REMEMBERED_GAPS - 1))


@inlined
def _response(play: Play, updating: Updating, gap: float) -> float:
    entry = entry_for(gap)
    if play.gaps[entry] != gap:
        play.gaps[entry] = gap
        play.responses[entry] = response(updating.rule, (gap, updating.selection))
    value: float = play.responses[entry]
    return value


@inlined
def _draw_updates(places: Places, play: Play, updating: Updating, start: int, count: int) -> None:
    """Nothing here depends on strategies, so the processor works on many updates at once."""
    generator = places.generator
    word = next_word(generator)
    for entry in range(count):
        update = start + entry
        learner, number = np.uint32(update), hashed(word, np.uint64(update))
        if not (play.by_links or updating.synchronous):
            learner, number = split(number, len(places.strategy))
        elif not updating.synchronous:
            # One end of a random link. Each of its links is then as likely to be that one.
            end, number = split(number, len(play.neighbours))
            learner = play.neighbours[end]
        play.learners[entry], play.numbers[entry] = learner, number
        prefetch(play.first, learner)
    for entry in range(count):
        learner = play.learners[entry]
        first = play.first[learner]
        link, number = split(play.numbers[entry], int(play.first[learner + np.uint32(1)] - first))
        if updating.mutation and uniform(generator) < updating.mutation:
            number = MUTATION
        play.models[entry], play.numbers[entry] = first + link, number
        prefetch(play.neighbours, first + link)
    for entry in range(count):
        play.models[entry] = play.neighbours[play.models[entry]]


@inlined
def _copy_chance(
    places: Places,
    play: Play,
    updating: Updating,
    round_word: np.uint64,
    learner: np.uint32,
    model: np.uint32,
) -> float:
    """At rate 1, before it is cut to [0, 1]."""
    if updating.compares_payoffs:
        gap = _payoff(places, play, updating, round_word, model)
        gap -= _payoff(places, play, updating, round_word, learner)
    else:
        own, offered = np.uint8(places.strategy[learner]), np.uint8(places.strategy[model])
        gap = play.payoffs[offered, own] - play.payoffs[own, offered]
    return _response(play, updating, gap)


@inlined
def _fetch_ahead(places: Places, play: Play, updating: Updating, entry: int) -> None:
    """What later updates of this block will read, and then what their switches would."""
    ahead = np.uint32((entry + 2 * AHEAD) % BLOCK)
    learner, model = play.learners[ahead], play.models[ahead]
    prefetch(places.rate, model if updating.teacher else learner)
    prefetch(places.pending, learner)
    prefetch(play.expected, learner)
    prefetch(play.expected, model)
    prefetch(places.strategy, learner)
    prefetch(places.strategy, model)
    ahead = np.uint32((entry + AHEAD) % BLOCK)
    learner, model = play.learners[ahead], play.models[ahead]
    if places.strategy[learner] != places.strategy[model] and not play.by_links:
        prefetch(places.slow, learner)
        prefetch(play.tally, learner)
        for link in range(play.first[learner], play.first[learner + np.uint32(1)]):
            prefetch(places.strategy, play.neighbours[link])
            prefetch(play.tally, play.neighbours[link])
            prefetch(play.expected, play.neighbours[link])


@inlined
def _update(places: Places, play: Play, updating: Updating) -> bool:
    """Carry out one generation's updates. Returns whether a probability was cut."""
    generator, cut, switchers = places.generator, False, 0
    by_chance = play.chance < 1 and updating.compares_payoffs
    round_word = next_word(generator) if by_chance else np.uint64(0)
    for start in range(0, updating.updates, BLOCK):
        count = min(BLOCK, updating.updates - start)
        _draw_updates(places, play, updating, start, count)
        for entry in range(count):
            if len(places.strategy) > FITS_THE_CACHE:
                _fetch_ahead(places, play, updating, entry)
            learner, model, number = play.learners[entry], play.models[entry], play.numbers[entry]
            if number == MUTATION:
                offered = np.uint8(below(generator, len(places.counts)))
            else:
                if by_chance and updating.sequential:
                    round_word = next_word(generator)
                if updating.surveys_neighbours:
                    model = _richest(places, play, updating, round_word, learner)
                offered = np.uint8(places.strategy[model])
                rate = places.rate[model if updating.teacher else learner]
                idle = is_idle(places, learner, offered)
                # Unless payoffs must be drawn, going on costs less than a mispredicted branch.
                if by_chance and (idle or (updating.rate_is_probability and number >= rate)):
                    continue
                chance = rate * _copy_chance(places, play, updating, round_word, learner, model)
                if idle | (number >= chance):
                    continue
                cut |= chance > 1
            if updating.sequential:
                switch(places, play, learner, offered)
            else:
                switchers = plan_switch(places, switchers, learner, offered)
    for index in range(switchers):
        learner = np.uint32(places.switchers[index])
        switch(places, play, learner, np.uint8(places.pending[learner]))
        places.pending[learner] = UNCHANGED
    return cut


@kernel
def advance(places: Places, play: Play, updating: Updating, stale: bool, records: Integers) -> int:
    last_cut = -1
    for generation in range(len(records)):
        if play.by_links or (stale and generation == 0):
            survey(places, play)
        for place in range(len(places.earnings)):
            places.earnings[place] += play.expected[place]
        if (updating.mutation or not is_fixed(places)) and _update(places, play, updating):
            last_cut = generation
        record_counts(places, records[generation])
    return last_cut
