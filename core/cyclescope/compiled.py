"""The one set of options with which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so numba's reference counting, which would dominate the inner
# loops, is switched off.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: Function, *, release_gil: bool = True) -> Function:
    """Compile an entry point, cached on disk wherever some folder can be written."""
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=release_gil, **_OPTIONS))
    except RuntimeError:
        return cast(Function, numba.njit(function, nogil=release_gil, **_OPTIONS))


def helper(function: Function, *, inline: bool = False) -> Function:
    """Compile a function that only kernels call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": inline}
    return cast(Function, numba.njit(function, **options, **_OPTIONS))


def inlined(function: Function) -> Function:
    """Compile a helper into each of its callers."""
    return helper(function, inline=True)
