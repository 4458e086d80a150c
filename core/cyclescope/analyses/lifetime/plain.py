"""Plain runs: each replica starts again whenever it loses a strategy."""

import math
from random import Random

import numpy as np

from cyclescope.analyses import intervals
from cyclescope.analyses.lifetime.result import PLAIN, Lifetime
from cyclescope.analyses.lifetime.sampler import Sampler
from cyclescope.arrays import Floats, Integers

# The rest of a stretch is wasted after a loss. So it is worth a few calls of the engine, and grows
# by one such part of the run's age.
_CALLS, _PARTS = 4, 8
# A run this many times as old as the longest that ended may have reached a far more lasting state.
_OUTLASTING = 2
# A bound is the best of this many times.
_TIMES = 64


class PlainReplica:
    def __init__(self, sampler: Sampler, stream: Random) -> None:
        self._sampler, self._stream = sampler, stream
        #: How long each finished run lasted.
        self.lengths: list[int] = []
        #: The run under way.
        self.age = 0
        self.strategies: Integers = sampler.start

    def advance(self, generations: int) -> None:
        sampler = self._sampler
        with sampler.simulation(self._stream) as simulation:
            simulation.set_strategies(self.strategies)
            while generations:
                stretch = min(generations, 1 + _CALLS * sampler.overhead + self.age // _PARTS)
                generations -= stretch
                loss = simulation.first_loss(stretch)
                if loss is None:
                    self.age += stretch
                else:
                    self.lengths.append(self.age + loss)
                    self.age = 0
                    simulation.set_strategies(sampler.start)
            self.strategies = simulation.strategies


def estimate(replicas: list[PlainReplica]) -> Lifetime:
    """The mean length of the runs, or a bound while those under way may be of another kind."""
    finished = np.concatenate([replica.lengths for replica in replicas])
    ages = sorted((replica.age for replica in replicas if replica.age), reverse=True)
    all_have_lost = all(replica.lengths for replica in replicas)
    if not all_have_lost or max(ages, default=0) > _OUTLASTING * finished.max():
        return Lifetime(None, _least_mean(np.append(finished, ages)), math.inf, PLAIN)
    # Leaving out the runs under way would favour short ones. Each counts as the mean of the
    # runs that outlasted it, which gives the mean of Kaplan and Meier's curve.
    lengths = finished
    for age in ages:
        longer = lengths[lengths > age]
        lengths = np.append(lengths, longer.mean() if len(longer) else age + finished.mean())
    mean, count = float(lengths.mean()), len(finished)
    error = float(lengths.std(ddof=1)) * math.sqrt(len(lengths)) / count / mean
    factor = math.exp(intervals.margin(error, count))
    return Lifetime(mean, mean / factor, mean * factor, PLAIN)


def _least_mean(lengths: Floats) -> float:
    """A bound that assumes no distribution: a mean is at least t times the chance to reach t."""
    reaching = np.unique(np.geomspace(1, len(lengths), _TIMES).round().astype(int))
    chances = intervals.least_chance(reaching, len(lengths))
    return max(1.0, float((np.sort(lengths)[-reaching] * chances).max()))
