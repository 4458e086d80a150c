"""The random numbers of the theory with chance. The simulation uses none of them."""

import numpy as np

from cyclescope.arrays import Floats

#: In place of normal draws, for a theory without chance.
NONE: Floats = np.empty((0, 0))


def draws_per_step(classes: int, strategies: int) -> int:
    """One for each pair of strategies in each class."""
    return classes * strategies * (strategies - 1) // 2


def normals(seed: int, first: int, rows: int, width: int) -> Floats:
    """Rows ``first`` and on of the seed's endless table of standard normal draws."""
    from scipy.special import ndtri

    # NumPy promises a stable stream for raw bits, and not for its distributions.
    bits = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(width,)))
    bits.advance(first * width)
    uniform = ((bits.random_raw((rows, width)) >> np.uint64(12)) + 0.5) * 2.0**-52
    drawn: Floats = ndtri(uniform, out=uniform)
    return drawn
