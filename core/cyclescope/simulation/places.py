"""The players of a network, and the steps that its two kernels share."""

from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers, Words
from cyclescope.compiled import inlined

#: Updates drawn from one word. It orders the random numbers, so a change would change every run.
BLOCK = 256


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
    #: The strategy that a place takes when this generation ends, and the places that have one.
    pending: Integers
    switchers: Integers


@inlined
def hashed(seed: np.uint64, index: np.uint64) -> float:
    """Any one number in [0, 1) of a seed's stream, by SplitMix64 (Steele, Lea and Flood, 2014)."""
    word = seed + index * np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ word >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ word >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((word ^ word >> np.uint64(31)) >> np.uint64(11))) * 2.0**-53


@inlined
def split(fraction: float, count: int) -> tuple[np.uint32, float]:
    """One uniform number as two: a whole one below ``count``, and another fraction."""
    whole = int(fraction * count)
    return np.uint32(whole), fraction * count - whole


@inlined
def is_fixed(places: Places) -> bool:
    """Whether everyone has one strategy."""
    return bool(places.counts[places.strategy[0]] == len(places.strategy))


@inlined
def set_strategy(places: Places, place: np.uint32, old: np.uint8, new: np.uint8) -> None:
    places.strategy[place] = new
    places.counts[old] -= 1
    places.counts[new] += 1
    places.slow_counts[old] -= places.slow[place]
    places.slow_counts[new] += places.slow[place]
