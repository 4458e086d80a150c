"""Numbers and lists of any type, as the plain ones that a table keeps."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

#: More than any key takes. A longer array is refused as it is, without being copied.
_LONGEST = 10_000
_DEEPEST = 3


def plain(value: Any, depth: int = _DEEPEST) -> Any:
    """Real numbers as ``int`` or ``float``, and arrays as lists. Anything else is unchanged."""
    if value is None or type(value) in (int, float, bool, str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return _real(value)
    if hasattr(value, "__array__"):
        if math.prod(getattr(value, "shape", ())) > _LONGEST:
            return value
        value = np.asanyarray(value).tolist()
    elif hasattr(value, "__float__"):
        return _real(value)
    is_list = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    if is_list and depth and len(value) <= _LONGEST:
        return [plain(entry, depth - 1) for entry in value]
    return value


def _real(value: Any) -> Any:
    try:
        # A seed may have more digits than a float.
        if isinstance(value, numbers.Rational) and value.denominator == 1:
            return int(value.numerator)
        return float(value)
    except (OverflowError, TypeError, ValueError):
        return value
