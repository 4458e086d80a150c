"""Where a kernel's arrays lie in memory."""

from typing import Any, TypeVar

import numpy as np

Bundle = TypeVar("Bundle", bound=tuple[Any, ...])
_CACHE_LINE = 128


def apart(arrays: Bundle) -> Bundle:
    """The same, with each small array on cache lines of its own.

    NumPy packs small arrays together, and two threads that write to one line slow each other.
    """

    def padded(value: Any) -> Any:
        if not isinstance(value, np.ndarray) or value.nbytes > 4096:
            return value
        margin = _CACHE_LINE // value.itemsize
        inner = np.zeros(value.size + 2 * margin, value.dtype)[margin:-margin].reshape(value.shape)
        inner[...] = value
        return inner

    return type(arrays)(*map(padded, arrays))
