"""Proposes a place in proportion to a bound on its weight, in constant time.

Places are kept in buckets, one for each halving of the weight. A proposal follows the bucket's
upper bound, and so is accepted at least half of the time (Slepoy, Thompson and Plimpton 2008).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclescope.arrays import Integers
from cyclescope.compiled import inlined

# The bounds of a million places then sum to a whole number that a float holds exactly.
_HALVINGS = _TOTAL = 32
#: The weights must lie between 1 and exp(−``LOG_RANGE``).
LOG_RANGE = (_HALVINGS - 1) * math.log(2)


class Buckets(NamedTuple):
    #: [place]: its bucket, and its position there.
    bucket: NDArray[np.uint8]
    position: NDArray[np.uint32]
    #: [bucket, position], and how many each holds. One more count is the sum of all bounds.
    members: NDArray[np.uint32]
    counts: Integers


def buckets(places: int) -> Buckets:
    position, members = np.zeros(places, np.uint32), np.zeros((_HALVINGS, places), np.uint32)
    return Buckets(np.zeros(places, np.uint8), position, members, np.zeros(_TOTAL + 1, np.int64))


@inlined
def add(held: Buckets, place: np.uint32, logarithm: float) -> None:
    held.bucket[place] = bucket = np.uint8(abs(logarithm) * (1 / math.log(2)))
    held.position[place] = position = np.uint32(held.counts[bucket])
    held.members[bucket, position] = place
    held.counts[bucket] = position + 1
    held.counts[_TOTAL] += 1 << (_HALVINGS - int(bucket))


@inlined
def remove(held: Buckets, place: np.uint32) -> None:
    bucket, position = held.bucket[place], held.position[place]
    held.counts[bucket] = count = held.counts[bucket] - 1
    held.members[bucket, position] = last = held.members[bucket, np.uint64(count)]
    held.position[last] = position
    held.counts[_TOTAL] -= 1 << (_HALVINGS - int(bucket))


@inlined
def propose(held: Buckets, number: float) -> tuple[np.uint32, float]:
    """From a uniform number: a place, and the logarithm of its bound."""
    left, bucket = int(number * held.counts[_TOTAL]), 0
    while left >= held.counts[bucket] << (_HALVINGS - bucket):
        left -= held.counts[bucket] << (_HALVINGS - bucket)
        bucket += 1
    return held.members[bucket, left >> (_HALVINGS - bucket)], -bucket * math.log(2)
