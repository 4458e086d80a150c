"""Many binomial draws with one chance, from tables that are built as they are needed.

They use the same random words as ``generator.binomial``, and give the same counts. A table
decides only where rounding could not decide otherwise, and leaves the rest to the exact steps.
"""

import math
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers, Words
from cyclescope.compiled import helper, inlined
from cyclescope.simulation.generator import (
    SMALL_MEAN,
    as_uniform,
    by_inversion,
    hat_of,
    is_accepted,
    is_squeezed,
    next_word,
    propose,
)

_ROWS = 256
_BITS = 10
_INTERVALS = 1 << _BITS
_UNDECIDED = -1
_REACH = 64
# Far above the rounding of the exact steps: 1e-13 in inversion, and in rejection 1e-8 at a
# million trials.
_DOUBT = 1e-6


class Binomials(NamedTuple):
    chance: float
    #: [row]: the trials that its tables are for, or 0. A number of trials has only one row.
    trials: Integers
    #: [row, interval]: the count that inversion gives to every number in that part of [0, 1).
    counts: Integers
    #: [row, count − mode + ``_REACH``]: its probability relative to the mode's.
    masses: Floats


def binomials_of(chance: float, most_trials: int) -> Binomials:
    rows = min(most_trials + 1, _ROWS)
    return Binomials(
        chance,
        np.zeros(rows, np.int64),
        np.zeros((rows, _INTERVALS), np.int8),
        np.zeros((rows, 2 * _REACH)),
    )


@inlined
def add_binomials(
    state: Words, tables: Binomials, trials: int, weight: float, sums: Floats, places: Integers
) -> None:
    """Add ``weight`` times a draw of its own to each of ``sums[places]``, in turn."""
    if not len(places) or not trials:
        return
    if tables.chance == 1:
        for place in places:
            sums[place] += weight * trials
        return
    row, rarer = np.uint64(trials & (_ROWS - 1)), min(tables.chance, 1 - tables.chance)
    # Above a chance of one half, it is the failures that are drawn.
    origin, sign = (0, 1) if tables.chance <= 0.5 else (trials, -1)
    stale = tables.trials[row] != trials
    tables.trials[row] = trials
    if trials * rarer < SMALL_MEAN:
        counts = tables.counts[row]
        if stale:
            _tabulate_counts(counts, trials, rarer)
        for place in places:
            word = next_word(state)
            count = int(counts[word >> (64 - _BITS)])
            if count == _UNDECIDED:
                count = by_inversion(state, as_uniform(word), trials, rarer)
            sums[place] += weight * (origin + sign * count)
        return
    masses, hat, done = tables.masses[row], hat_of(trials, rarer), 0
    if stale:
        _tabulate_masses(masses, trials, rarer, hat.mode)
    while done < len(places):
        count, margin, v = propose(state, hat)
        column, accepted = count - hat.mode + _REACH, is_squeezed(hat, margin, v)
        # The exact test, without its logarithms and divisions.
        height, limit = v * hat.stretch * hat.deviation * margin * margin, 0.0
        if 0 <= column < 2 * _REACH:
            limit = masses[np.uint64(column)] * (hat.a + hat.b * margin * margin)
        if limit and abs(height - limit) > _DOUBT * limit:
            accepted |= height < limit
        elif not accepted:
            accepted = is_accepted(hat, count, margin, v)
        # No branch here: the processor could not predict it.
        sums[places[np.uint64(done)]] += weight * ((origin + sign * count) * accepted)
        done += accepted


@helper
def _tabulate_counts(counts: Integers, trials: int, chance: float) -> None:
    counts.fill(_UNDECIDED)
    odds, mass = chance / (1 - chance), math.exp(trials * math.log1p(-chance))
    count, total = 0, 0.0
    while total < 1 - 1 / _INTERVALS:
        first = int((total + _DOUBT) * _INTERVALS) + 1 if count else 0
        total += mass
        counts[first : max(int((total - _DOUBT) * _INTERVALS), 0)].fill(count)
        count += 1
        mass *= odds * (trials + 1 - count) / count


@helper
def _tabulate_masses(masses: Floats, trials: int, chance: float, mode: int) -> None:
    odds = chance / (1 - chance)
    masses[_REACH] = 1
    for step in range(1, _REACH):
        ratio = odds * max(trials - mode - step + 1, 0) / (mode + step)
        masses[_REACH + step] = masses[_REACH + step - 1] * ratio
    for step in range(1, _REACH + 1):
        ratio = max(mode - step + 1, 0) / (odds * (trials - mode + step))
        masses[_REACH - step] = masses[_REACH - step + 1] * ratio
