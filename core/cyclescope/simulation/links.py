"""Generations on a network.

Each place keeps the number of its neighbours of each strategy, and the payoff that follows from
those. An update is then a few look-ups, and only a switch costs as much as the player has links.
Payoffs are worked out afresh from whole numbers, so no rounding builds up.

Where links play by chance, a link's coin is a hash of its two ends and of a word drawn for the
round of play. Both ends see the same coin, and only the links that matter toss theirs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclescope.arrays import Floats, Integers, Words
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.games.pairwise import PairwiseGame
from cyclescope.networks.graph import Graph
from cyclescope.scenario import Scenario
from cyclescope.simulation.generator import below, next_word, uniform
from cyclescope.simulation.players import UNCHANGED
from cyclescope.simulation.updating import Updating, payoff_lookup, response

_REMEMBERED_GAPS = 1024
# Payoffs this close, relative to the largest possible, tie: 0.1 + 0.2 does not beat 0.3.
_TIE = 1e-13


class Places(NamedTuple):
    """The players, by their place in the network."""

    generator: Words
    strategy: Integers
    rate: Floats
    #: 1 for a player of the slower half.
    slow: Integers
    earnings: Floats
    #: [strategy], among all players and among the slower half.
    counts: Integers
    slow_counts: Integers
    #: [place, strategy]: its neighbours that have this strategy.
    around: Integers
    #: Its payoff, in the mean over which links play.
    expected: Floats
    #: The strategy it takes when this generation ends, and the places that have one.
    pending: Integers
    switchers: Integers


class Play(NamedTuple):
    #: As in ``Graph``. Unsigned indices spare each access a check for negative ones.
    first: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
    #: As from ``payoff_lookup``.
    payoffs: Floats
    codes: Integers
    grouped: bool
    chance: float
    self_play: bool
    #: [degree]: what the sum over all links, and a game with oneself, count in ``expected``.
    link_weight: Floats
    self_weight: Floats
    tie: float
    #: Whether a switch updates the neighbours' payoffs, or they wait for the next generation.
    prompt: bool
    #: [place]: its payoff as last drawn, and the word of that round.
    drawn: Floats
    drawn_in: Words
    #: The rule's response to gaps met before. Most games have few, and ``exp`` is slow.
    gaps: Floats
    responses: Floats


def prepare(scenario: Scenario, graph: Graph, updating: Updating) -> Play:
    grouped, self_play = not isinstance(scenario.game, PairwiseGame), scenario.network.self_play
    chance = 1.0 if grouped else scenario.population.match_probability
    payoffs, codes = payoff_lookup(scenario.game)
    degrees = graph.degrees
    link_weight, self_weight = _weights(int(degrees.max()), chance, self_play, updating.averaged)
    games = 1 if grouped or updating.averaged else int(degrees.max())
    drawing = len(degrees) if chance < 1 else 0
    return Play(
        first=graph.first.view(np.uint32),
        neighbours=graph.neighbours.view(np.uint32),
        payoffs=payoffs,
        codes=codes,
        grouped=grouped,
        chance=chance,
        self_play=self_play,
        link_weight=link_weight,
        self_weight=self_weight,
        tie=_TIE * games * float(abs(payoffs).max()),
        # Drawing links makes hubs switch often, and then only the earnings need payoffs.
        prompt=updating.compares_payoffs or bool(degrees.min() == degrees.max()),
        drawn=np.zeros(drawing),
        drawn_in=np.zeros(drawing, np.uint64),
        gaps=np.full(_REMEMBERED_GAPS, np.nan),
        responses=np.zeros(_REMEMBERED_GAPS),
    )


def _weights(most: int, chance: float, self_play: bool, averaged: bool) -> tuple[Floats, Floats]:
    degree = np.maximum(np.arange(most + 1.0), 1)
    if not averaged:
        return np.full(most + 1, chance), np.full(most + 1, float(self_play))
    if not self_play:
        return (1 - (1 - chance) ** degree) / degree, np.zeros(most + 1)
    # The mean of 1/(1 + games), for a binomial number of games.
    own = (1 - (1 - chance) ** (degree + 1)) / ((degree + 1) * chance)
    return (1 - own) / degree, own


def cost(scenario: Scenario) -> float:
    """Roughly how many nanoseconds a generation takes."""
    topology, updating = scenario.topology, Updating.of(scenario)
    assert topology is not None
    looked_at = topology.mean_degree if updating.surveys_neighbours else 1
    by_chance = scenario.population.match_probability < 1 and updating.compares_payoffs
    look = 2 * topology.neighbour_degree if by_chance else 3
    switch = topology.mean_degree * len(scenario.strategies) / 2
    # A large network does not fit the processor's cache.
    distance = 1 if topology.link_count < 200_000 else 4
    update = (10 + looked_at * look + switch) * distance
    return updating.updates * update + topology.size * (1 if updating.compares_payoffs else switch)


@inlined
def _expected_payoff(places: Places, play: Play, place: np.uint32) -> float:
    own = np.uint8(places.strategy[place])
    if play.grouped:
        code = 0
        for other in range(len(places.counts)):
            code += play.codes[other] * places.around[place, other]
        return float(play.payoffs[own, code])
    total = 0.0
    for other in range(len(places.counts)):
        total += play.payoffs[own, other] * places.around[place, other]
    degree = play.first[place + np.uint32(1)] - play.first[place]
    alone = play.self_weight[degree] * play.payoffs[own, own]
    return float(play.link_weight[degree] * total + alone)


@helper
def _survey(places: Places, play: Play) -> None:
    """Work out all that follows from the strategies."""
    places.around.fill(0)
    play.drawn_in.fill(0)
    for index in range(len(places.strategy)):
        place = np.uint32(index)
        for link in range(play.first[place], play.first[place + np.uint32(1)]):
            places.around[place, np.uint8(places.strategy[play.neighbours[link]])] += 1
        places.expected[place] = _expected_payoff(places, play, place)


@inlined
def _switch(places: Places, play: Play, place: np.uint32, new: np.uint8) -> None:
    old = np.uint8(places.strategy[place])
    places.strategy[place] = new
    places.counts[old] -= 1
    places.counts[new] += 1
    places.slow_counts[old] -= places.slow[place]
    places.slow_counts[new] += places.slow[place]
    if play.prompt:
        places.expected[place] = _expected_payoff(places, play, place)
        for link in range(play.first[place], play.first[place + np.uint32(1)]):
            neighbour = play.neighbours[link]
            places.around[neighbour, old] -= 1
            places.around[neighbour, new] += 1
            places.expected[neighbour] = _expected_payoff(places, play, neighbour)


@inlined
def _coin(round_word: np.uint64, one: np.uint32, other: np.uint32) -> float:
    """A link's number in [0, 1), by SplitMix64 (Steele, Lea and Flood, 2014)."""
    link = np.uint64(min(one, other)) << np.uint64(32) | np.uint64(max(one, other))
    word = round_word + link * np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ word >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ word >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((word ^ word >> np.uint64(31)) >> np.uint64(11))) * 2.0**-53


@helper
def _drawn_payoff(
    strategy: Integers, play: Play, averaged: bool, round_word: np.uint64, place: np.uint32
) -> float:
    if play.drawn_in[place] != round_word:
        own, games = strategy[place], int(play.self_play)
        total = games * play.payoffs[own, own]
        for link in range(play.first[place], play.first[place + np.uint32(1)]):
            neighbour = play.neighbours[link]
            played = int(_coin(round_word, place, neighbour) < play.chance)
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
    payoff: float = places.expected[place]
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
def _response(play: Play, updating: Updating, gap: float) -> float:
    entry = np.uint32(int(gap * 97.3) & (_REMEMBERED_GAPS - 1))
    if play.gaps[entry] != gap:
        play.gaps[entry] = gap
        play.responses[entry] = response(updating.rule, gap, updating.selection)
    value: float = play.responses[entry]
    return value


@inlined
def _learner(places: Places, play: Play, updating: Updating, update: int) -> np.uint32:
    if updating.synchronous:
        return np.uint32(update)
    if updating.compares_payoffs:
        return np.uint32(below(places.generator, len(places.strategy)))
    # One end of a random link. Any of its links is then as likely to be that one.
    end: np.uint32 = play.neighbours[np.uint32(below(places.generator, len(play.neighbours)))]
    return end


@kernel
def advance(places: Places, play: Play, updating: Updating, stale: bool, records: Integers) -> int:
    """Fill a row of ``records`` each generation. Returns the last row with a cut, or −1.

    ``stale`` says that strategies or links have changed since the last call.
    """
    generator, strategies, last_cut = places.generator, len(places.counts), -1
    by_chance = play.chance < 1 and updating.compares_payoffs
    for generation in range(len(records)):
        if stale:
            _survey(places, play)
        stale = not play.prompt
        for place in range(len(places.earnings)):
            places.earnings[place] += places.expected[place]
        settled = places.counts[places.strategy[0]] == len(places.strategy)
        round_word, switchers = next_word(generator), 0
        for update in range(0 if settled and not updating.mutation else updating.updates):
            learner = _learner(places, play, updating, update)
            own = np.uint8(places.strategy[learner])
            if updating.mutation and uniform(generator) < updating.mutation:
                offered = np.uint8(below(generator, strategies))
            else:
                if by_chance and updating.sequential:
                    round_word = next_word(generator)
                number = uniform(generator)
                if updating.surveys_neighbours:
                    model = _richest(places, play, updating, round_word, learner)
                else:
                    # The whole part picks the neighbour, and the rest decides whether to copy.
                    first = play.first[learner]
                    number *= np.int64(play.first[learner + np.uint32(1)] - first)
                    model = play.neighbours[first + np.uint32(number)]
                    number -= int(number)
                offered = np.uint8(places.strategy[model])
                # Copying one's own strategy matters only where it undoes an earlier switch.
                if (own == offered) & (places.pending[learner] == UNCHANGED):
                    continue
                if updating.compares_payoffs:
                    gap = _payoff(places, play, updating, round_word, model)
                    gap -= _payoff(places, play, updating, round_word, learner)
                else:
                    gap = play.payoffs[offered, own] - play.payoffs[own, offered]
                rate = places.rate[model if updating.teacher else learner]
                chance = rate * _response(play, updating, gap)
                if number >= chance:
                    continue
                if chance > 1:
                    last_cut = generation
            if updating.sequential:
                _switch(places, play, learner, offered)
            else:
                if places.pending[learner] == UNCHANGED:
                    places.switchers[switchers] = learner
                    switchers += 1
                places.pending[learner] = offered
        for index in range(switchers):
            learner = np.uint32(places.switchers[index])
            _switch(places, play, learner, np.uint8(places.pending[learner]))
            places.pending[learner] = UNCHANGED
        for strategy in range(strategies):
            records[generation, strategy] = places.counts[strategy]
            records[generation, strategies + strategy] = places.slow_counts[strategy]
    return last_cut
