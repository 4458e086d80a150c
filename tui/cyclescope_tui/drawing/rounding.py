"""From a computed number to a cell, a dot or a shade, the same on every machine.

Round parameters put results exactly on the edge between two cells, where the last bit would
decide. So every edge is moved a little, by an amount that no round number comes near.
"""

from typing import Any

import numpy as np

from cyclescope.arrays import Floats

_SHIFT = 3.14159e-7


def floor(value: float) -> int:
    return int(np.floor(value + _SHIFT))


def nearest(value: float) -> int:
    return floor(value + 0.5)


def floors(values: Floats) -> Floats:
    return np.floor(values + _SHIFT)


def denoised(values: Any, scale: float | None = None) -> Any:
    """With 0 for what is mere rounding beside ``scale``, or else beside the largest value."""
    scale = np.abs(values).max(initial=0) if scale is None else scale
    return np.where(np.abs(values) > 1e-11 * scale, values, 0.0)
