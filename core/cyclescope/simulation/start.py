"""What a seed decides before the first generation. None of it needs the compiled engine."""

from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers, Words
from cyclescope.scenario import Scenario
from cyclescope.scenario.rates import apportion


class Start(NamedTuple):
    generator: Words
    #: Sorted uniform draws. A player's rate is the rate distribution's quantile at its draw.
    ranks: Floats
    strategy: Integers


def draw_start(scenario: Scenario) -> Start:
    """The draws depend on the seed, the size and the starting shares, not on the rates."""
    size, strategies = scenario.population.size, len(scenario.strategies)
    # NumPy promises a stable stream for raw bits, and not for its distributions.
    bits = np.random.PCG64(scenario.seed)
    generator = bits.random_raw(4)
    ranks, tickets = (bits.random_raw((2, size)) >> np.uint64(11)) * 2.0**-53
    if scenario.start is None:
        strategy = (tickets * strategies).astype(np.int8)
    else:
        ordered = np.repeat(np.arange(strategies, dtype=np.int8), apportion(scenario.start, size))
        strategy = ordered[np.argsort(tickets, kind="stable")]
    return Start(generator, np.sort(ranks), strategy)


def starting_shares(scenario: Scenario) -> Floats:
    """Where the theory starts: at the given shares, or else at the drawn ones."""
    if scenario.start is not None:
        return scenario.start
    counts = np.bincount(draw_start(scenario).strategy, minlength=len(scenario.strategies))
    return counts / scenario.population.size
