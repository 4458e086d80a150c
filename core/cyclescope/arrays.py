"""Names for the array types in signatures."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.signedinteger[Any]]
Index = int | np.unsignedinteger[Any]
Words = NDArray[np.uint64]
# Named arrays from which an object can be restored exactly.
State = dict[str, NDArray[Any]]
