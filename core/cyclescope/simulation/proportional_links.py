"""Generations on a network under a rule that draws in proportion to fitness.

The places keep their expected payoffs as in ``links``, and their fitness in the leaves of a
``SumTree``. Parents are drawn from ``Buckets``, or under very strong selection from that tree.
"""

import math
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.compiled import helper, inlined, kernel
from cyclescope.scenario import Scenario, structure
from cyclescope.scenario.networks.graph import Graph
from cyclescope.scenario.rules import proportional as family
from cyclescope.scenario.rules.base import Draw
from cyclescope.simulation import buckets, links, sum_tree
from cyclescope.simulation.generator import below, binomial, uniform
from cyclescope.simulation.places import Places, is_fixed, split
from cyclescope.simulation.players import UNCHANGED, is_idle, plan_switch, record_counts
from cyclescope.simulation.proportional import log_fitness, suits
from cyclescope.simulation.updating import Updating

__all__ = ["advance", "cost", "prepare", "suits"]


class Fitness(NamedTuple):
    play: links.Play
    #: w, the form of fitness, and 1/c.
    selection: float
    variant: int
    per_game: float
    #: The logarithm of the highest possible fitness, which is the tree's unit.
    highest: float
    tree: sum_tree.SumTree
    #: Empty unless parents are drawn from them.
    buckets: buckets.Buckets
    #: [strategy]: its weight in a logit choice.
    weights: Floats


def prepare(scenario: Scenario, graph: Graph) -> Fitness:
    tuning = scenario.rule.tuning(scenario)
    payoffs = structure.payoff_range(
        scenario.game, scenario.population, scenario.network, lambda: graph.degrees
    )
    lowest, highest = (family.log_fitness(f, tuning.selection, tuning.variant) for f in payoffs)
    log_range = highest - lowest if tuning.variant == family.EXPONENTIAL else 0.0
    draws, size = scenario.rule.draws, scenario.population.size
    in_buckets = draws == Draw.PARENT and highest - lowest < buckets.LOG_RANGE
    in_tree = draws != Draw.STRATEGY and not in_buckets
    return Fitness(
        play=links.prepare(scenario, graph),
        selection=tuning.selection,
        variant=tuning.variant,
        per_game=1 / scenario.meetings.games_per_player,
        highest=highest if highest > -math.inf else 0.0,
        tree=sum_tree.sum_tree(size if in_tree else 0, log_range),
        buckets=buckets.buckets(size if in_buckets else 0),
        weights=np.zeros(len(scenario.strategies)),
    )


def cost(scenario: Scenario) -> float:
    return 3 * links.cost(scenario)


@inlined
def _logarithm(fitness: Fitness, place: np.uint32) -> float:
    payoff = fitness.per_game * fitness.play.expected[place]
    return log_fitness(payoff, fitness.selection, fitness.variant) - fitness.highest


@inlined
def _weigh(fitness: Fitness, place: np.uint32) -> None:
    if len(fitness.buckets.bucket):
        buckets.remove(fitness.buckets, place)
        buckets.add(fitness.buckets, place, _logarithm(fitness, place))
    else:
        sum_tree.set_weight(fitness.tree, place, _logarithm(fitness, place))


@inlined
def _refill(fitness: Fitness) -> None:
    """The buckets' order depends on the past, so each generation starts them anew."""
    fitness.buckets.counts.fill(0)
    for index in range(len(fitness.buckets.bucket)):
        buckets.add(fitness.buckets, np.uint32(index), _logarithm(fitness, np.uint32(index)))


@helper
def _survey(places: Places, fitness: Fitness) -> None:
    links.survey(places, fitness.play)
    weighed = len(fitness.tree.mass) // 2
    for place in range(weighed):
        _weigh(fitness, np.uint32(place))
    for node in range(weighed - 1, 0, -1):
        sum_tree.add_up(fitness.tree, np.uint64(node))


@inlined
def _switch(places: Places, fitness: Fitness, draws: int, place: np.uint32, new: np.uint8) -> None:
    play, tree = fitness.play, fitness.tree
    links.switch(places, play, place, new)
    if draws == Draw.STRATEGY:
        return
    around = play.neighbours[play.first[place] : play.first[place + np.uint32(1)]]
    _weigh(fitness, place)
    own = sum_tree.leaf(tree, place)
    for neighbour in around:
        _weigh(fitness, neighbour)
    if draws == Draw.PARENT and len(tree.mass):
        # Each path stops where it joins the next, which renews the rest.
        node = sum_tree.leaf(tree, around[0])
        for neighbour in around[1:]:
            following = sum_tree.leaf(tree, neighbour)
            sum_tree.add_up_above(tree, node, following)
            node = following
        sum_tree.add_up_above(tree, node, own)
        sum_tree.add_up_above(tree, own, np.uint64(0))


@inlined
def _fit_neighbour(places: Places, fitness: Fitness, learner: np.uint32) -> np.uint32:
    play, tree = fitness.play, fitness.tree
    around = play.neighbours[play.first[learner] : play.first[learner + np.uint32(1)]]
    depth, total = 0, 0.0
    if tree.deep:
        depth = tree.depth[sum_tree.leaf(tree, around[0])]
        for neighbour in around:
            depth = min(depth, tree.depth[sum_tree.leaf(tree, neighbour)])
    for neighbour in around:
        total += sum_tree.mass_at(tree, sum_tree.leaf(tree, neighbour), depth)
    number = uniform(places.generator)
    # If all have a fitness of 0, they count alike.
    passed, running = 0 if total else int(number * len(around)), 0.0
    for neighbour in around[: len(around) - 1 if total else 0]:
        running += sum_tree.mass_at(tree, sum_tree.leaf(tree, neighbour), depth)
        passed += int(number * total >= running)
    model: np.uint32 = around[passed]
    return model


@inlined
def _fit_parent(places: Places, fitness: Fitness) -> tuple[np.uint32, np.uint32]:
    """A parent, and the neighbour that its offspring replaces."""
    play, generator = fitness.play, places.generator
    if len(fitness.buckets.bucket):
        while True:
            parent, bound = buckets.propose(fitness.buckets, uniform(generator))
            height, shortfall = uniform(generator), _logarithm(fitness, parent) - bound
            # The exponential lies above its tangent, which spares most calls.
            if height < 1 + shortfall or height < math.exp(shortfall):
                break
    elif fitness.tree.mass[1]:
        parent = sum_tree.draw_place(fitness.tree, generator)
    else:
        parent = np.uint32(below(generator, len(places.strategy)))
    first = play.first[parent]
    link = below(generator, int(play.first[parent + np.uint32(1)] - first))
    return parent, play.neighbours[first + np.uint32(link)]


@inlined
def _logit_reply(places: Places, fitness: Fitness, learner: np.uint32) -> np.uint8:
    play, weights = fitness.play, fitness.weights
    around = play.neighbours[play.first[learner] : play.first[learner + np.uint32(1)]]
    highest, total, drawn = -math.inf, 0.0, 0
    for strategy in range(len(weights)):
        tally = 0
        for neighbour in around:
            tally += play.terms[strategy, np.uint8(places.strategy[neighbour])]
        weights[strategy] = links.expected_payoff(play, learner, np.uint8(strategy), tally)
        highest = max(highest, weights[strategy])
    for strategy in range(len(weights)):
        gap = weights[strategy] - highest
        entry = links.entry_for(gap)
        if play.gaps[entry] != gap:
            play.gaps[entry] = gap
            play.responses[entry] = math.exp(fitness.selection * fitness.per_game * gap)
        total += play.responses[entry]
        weights[strategy] = total
    position = uniform(places.generator) * total
    for strategy in range(len(weights) - 1):
        drawn += int(position >= weights[strategy])
    return np.uint8(drawn)


@inlined
def _update(places: Places, fitness: Fitness, updating: Updating) -> bool:
    """Carry out one generation's updates. Returns whether a probability was cut."""
    generator, draws = places.generator, updating.draws
    cut, switchers = False, 0
    _refill(fitness)
    # No update succeeds with a number above the fastest rate, so only the others are drawn.
    bound = 1.0 if updating.synchronous or updating.mutation else min(updating.fastest, 1.0)
    for update in range(binomial(generator, updating.updates, bound)):
        learner, number = np.uint32(update), uniform(generator)
        if not updating.synchronous:
            learner, number = split(number, len(places.strategy))
        if updating.mutation and uniform(generator) < updating.mutation:
            offered = np.uint8(below(generator, len(places.counts)))
        else:
            number *= bound
            if draws != Draw.PARENT and not updating.teacher and number >= places.rate[learner]:
                continue
            model = learner
            if draws == Draw.STRATEGY:
                offered = _logit_reply(places, fitness, learner)
            else:
                if draws == Draw.PARENT:
                    model, learner = _fit_parent(places, fitness)
                else:
                    model = _fit_neighbour(places, fitness, learner)
                offered = np.uint8(places.strategy[model])
            rate = places.rate[model if updating.teacher else learner]
            if is_idle(places, learner, offered) | (number >= rate):
                continue
            cut |= rate > 1
        if updating.sequential:
            _switch(places, fitness, draws, learner, offered)
        else:
            switchers = plan_switch(places, switchers, learner, offered)
    for index in range(switchers):
        learner = np.uint32(places.switchers[index])
        _switch(places, fitness, draws, learner, np.uint8(places.pending[learner]))
        places.pending[learner] = UNCHANGED
    return cut


@kernel
def advance(
    places: Places, fitness: Fitness, updating: Updating, stale: bool, records: Integers
) -> int:
    last_cut = -1
    can_settle = not updating.mutation and updating.draws != Draw.STRATEGY
    if stale and len(records):
        _survey(places, fitness)
    for generation in range(len(records)):
        for place in range(len(places.earnings)):
            places.earnings[place] += fitness.play.expected[place]
        if not (can_settle and is_fixed(places)) and _update(places, fitness, updating):
            last_cut = generation
        record_counts(places, records[generation])
    return last_cut
