"""The weighted ensemble (Huber and Kim, 1996): copies of a run, each with a probability.

After each step the copies that are nearest to an extinction are split, and the others thinned.
Every copy keeps its weight on average, so a poor measure of nearness costs precision only.
"""

import math
from operator import methodcaller
from random import Random
from typing import NamedTuple

import numpy as np

from cyclescope.analyses.lifetime.planning import Plan
from cyclescope.analyses.lifetime.sampler import REPLICAS, Map, Sampler
from cyclescope.arrays import Floats, Integers

# Forgetting the start needs no splitting, so a few plain runs do it, in at least this many steps.
_WARM_UP_COPIES, _WARM_UP_STEPS = 8, 256
# The most that a warm-up may drift, in standard errors, and the most correlation that it may keep.
_DRIFT_ERRORS, _MEMORY = 4, 0.5
# Fewer runs than this can show neither.
_FEWEST_SURVIVORS = 16
# More copies reach deeper, and more steps leave less of the start. So the two grow together.
_STEPS_PER_COPY = 5
_FEWEST_COPIES, _MOST_COPIES = 16, 1000
# The most players in all copies of a replica, at a byte each.
_MOST_PLAYERS = 32_000_000
# A replica keeps the tails of at most this many steps, evenly spaced.
_MOST_TAILS = 512
# Strata reach down to a probability of exp(−_DEPTH − copies/_COPIES_PER_E): any deeper, and each
# would be too coarse to follow.
_DEPTH, _COPIES_PER_E = 10, 5


class Tail(NamedTuple):
    """The copies after a step, from the nearest to an extinction to the farthest."""

    step: int
    #: The product of the strategies' shares, weighted by persistence. It is 0 after a loss.
    distances: Floats
    #: The probability of each distance or less, given that all was well before the step.
    chances: Floats


class WeightedEnsemble:
    """Independent replicas, which warm up together until they have forgotten the start."""

    def __init__(self, sampler: Sampler, plan: Plan, map_: Map) -> None:
        self.plan, self._map = plan, map_
        self.replicas = [WeightedReplica(sampler, stream, plan) for stream in sampler.streams(2)]
        self._copy_cost = REPLICAS * (plan.step + sampler.overhead)

    @property
    def effort(self) -> int:
        return sum(replica.effort for replica in self.replicas)

    @property
    def has_copies(self) -> bool:
        return any(replica.has_copies for replica in self.replicas)

    def steps_within(self, effort: float) -> tuple[int, int]:
        """How many steps use up this effort or end the warm-up, and the most that they cost."""
        first = self.replicas[0]
        step, cost = len(first.hazards), 0
        while not cost or (cost < effort and step != first.warm_up):
            cost += first.copies_at(step) * self._copy_cost
            step += 1
        return step - len(first.hazards), cost

    def advance(self, steps: int) -> None:
        list(self._map(methodcaller("advance", steps), self.replicas))
        if len(self.replicas[0].hazards) == self.replicas[0].warm_up:
            halfway, end = np.concatenate([replica.warming for replica in self.replicas]).T
            if not has_forgotten_start(halfway, end):
                for replica in self.replicas:
                    replica.double_warm_up()


def has_forgotten_start(halfway: Floats, end: Floats) -> bool:
    """Whether the runs neither drifted nor kept their order in the warm-up's second half.

    Under a slow drift or diffusion the hazard can look constant long before it is.
    """
    if len(end) < _FEWEST_SURVIVORS:
        return True
    moves = end - halfway
    is_still = abs(moves.mean()) * math.sqrt(len(moves)) < _DRIFT_ERRORS * moves.std(ddof=1)
    return bool(is_still and moves.var() > (1 - _MEMORY) * (halfway.var() + end.var()))


class WeightedReplica:
    def __init__(self, sampler: Sampler, stream: Random, plan: Plan) -> None:
        self._sampler, self._stream, self._plan = sampler, stream, plan
        self._persistence = plan.persistence
        self._copies = np.tile(sampler.start, (_WARM_UP_COPIES, 1))
        self._weights = np.full(_WARM_UP_COPIES, 1 / _WARM_UP_COPIES)
        self._tail_spacing = 1
        #: The steps before splitting begins.
        self.warm_up = _WARM_UP_STEPS
        #: [step]: the probability of the first loss, given that there was none before.
        self.hazards: list[float] = []
        self.tails: list[Tail] = []
        #: [copy, halfway or at the end]: its distance from an extinction during the warm-up.
        self.warming = np.zeros((_WARM_UP_COPIES, 2))
        self.effort = 0

    @property
    def has_copies(self) -> bool:
        return len(self._copies) > 0

    def copies_at(self, step: int) -> int:
        if step < self.warm_up:
            return _WARM_UP_COPIES
        most = min(_MOST_COPIES, _MOST_PLAYERS // len(self._persistence))
        return max(_FEWEST_COPIES, min((step - self.warm_up) // _STEPS_PER_COPY, most))

    def double_warm_up(self) -> None:
        self.warm_up *= 2
        self.warming[:, 0] = self.warming[:, 1]

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            self.hazards.append(self._step(len(self.hazards)) if self.has_copies else 1.0)

    def _step(self, step: int) -> float:
        """Returns the hazard, and leaves the survivors in order of distance."""
        if step >= self.warm_up:
            count, offset = self.copies_at(step), self._stream.random()
            parents, self._weights = resample(self._weights, count, offset)
            self._copies = self._copies[parents]
        distances = self._move()
        order = np.argsort(distances, kind="stable")
        weights = self._weights[order] / self._weights.sum()
        lost = int(np.count_nonzero(distances == 0))
        if step >= self.warm_up:
            self._keep(Tail(step, distances[order], np.cumsum(weights)))
        else:
            self.warming[:, int(step >= self.warm_up // 2)] = distances
            self.warming = self.warming[order[lost:]]
        self._copies, self._weights = self._copies[order[lost:]], weights[lost:]
        return min(float(weights[:lost].sum()), 1.0) if self.has_copies else 1.0

    def _keep(self, tail: Tail) -> None:
        if (tail.step - self.warm_up) % self._tail_spacing == 0:
            self.tails.append(tail)
        if len(self.tails) > _MOST_TAILS:
            self.tails = self.tails[::2]
            self._tail_spacing *= 2

    def _move(self) -> Floats:
        """Advance every copy by a step, and return their distances from an extinction."""
        sampler, step = self._sampler, self._plan.step
        shares = np.zeros((len(self._copies), len(sampler.scenario.strategies)))
        with sampler.simulation(self._stream) as simulation:
            for index, strategies in enumerate(self._copies):
                simulation.set_strategies(strategies)
                if simulation.first_loss(step) is None:
                    strategies[:] = simulation.strategies
                    shares[index] = np.bincount(strategies, self._persistence)
        self.effort += len(self._copies) * (step + sampler.overhead)
        # A cycle turns the shares round and leaves their product nearly as it is.
        distances: Floats = shares.prod(axis=1)
        return distances


def resample(weights: Floats, count: int, offset: float) -> tuple[Integers, Floats]:
    """Choose ``count`` copies from some that are in order, the most wanted first.

    Returns each one's parent and weight; the weights sum to 1. The parents' weights are laid
    end to end and cut into strata that grow geometrically. A stratum becomes a copy of the
    parent at the fraction ``offset`` of its length. So each factor of ten in probability gets
    as many copies as any other, and only the order of the parents matters.
    """
    ends = np.cumsum(weights)
    ends /= ends[-1]
    # The first parent is split about in four, as far as the strata reach.
    smallest = max(ends[0] / 4, math.exp(-_DEPTH - count / _COPIES_PER_E))
    edges = np.append(0, np.geomspace(smallest, 1, count))
    lengths = np.diff(edges)
    parents = np.searchsorted(ends[:-1], edges[:-1] + offset * lengths, side="right")
    # The copies of one parent are alike, so equal shares of their weight serve best.
    return parents, np.bincount(parents, lengths)[parents] / np.bincount(parents)[parents]
