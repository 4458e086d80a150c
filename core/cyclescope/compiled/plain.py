"""A kernel's own source, run as plain Python with the arithmetic of compiled code."""

import ctypes
import math
import sys
from collections.abc import Callable, Iterator
from types import CellType, FunctionType, SimpleNamespace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from cyclescope.compiled.sources import globals_of, is_own

#: A generation on more memory than this takes longer in plain Python than a compile does.
MOST_BYTES = 32_000_000


class NeedsCompiledCodeError(Exception):
    """A call was not carried out, and its arguments are as they were."""


class PlainKernel:
    def __init__(self, kernel: Callable[..., Any]) -> None:
        self._copies: dict[FunctionType, FunctionType] = {}
        self._function = self._plain(kernel)

    def __call__(self, *arguments: Any) -> Any:
        arrays = [array for array in _arrays(arguments) if array.flags.writeable]
        if sum(array.nbytes for array in arrays) > MOST_BYTES:
            raise NeedsCompiledCodeError
        originals = [array.copy() for array in arrays]
        try:
            with np.errstate(all="ignore"):
                result = self._function(*self._plain(arguments))
        except Exception as error:
            # Python refuses some things that the processor does, such as dividing by zero.
            for array, original in zip(arrays, originals, strict=True):
                array[...] = original
            raise NeedsCompiledCodeError from error
        return _builtin(result)

    def abandon(self) -> None:
        """Make the calls under way give up, as soon as they next call a helper."""
        for function in list(self._copies.values()):
            namespace = function.__globals__
            for name, value in list(namespace.items()):
                if isinstance(value, FunctionType):
                    namespace[name] = _give_up

    def _plain(self, value: Any) -> Any:
        value = getattr(value, "py_func", value)
        if isinstance(value, np.ndarray):
            narrow = value.dtype.kind in "iu" and value.itemsize < 8
            return value.view(_Widening) if narrow else value
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(self._plain, value))
        if isinstance(value, SimpleNamespace):
            return SimpleNamespace(**{name: self._plain(v) for name, v in vars(value).items()})
        if isinstance(value, FunctionType) and is_own(value):
            return self._copies.get(value) or self._copy(value)
        if value is math:
            return _C_MATH
        if callable(value) and getattr(value, "__module__", None) == "math":
            return getattr(_C_MATH, value.__name__)
        return value

    def _copy(self, function: FunctionType) -> FunctionType:
        """The same code among plain globals."""
        cells = tuple(CellType(self._plain(c.cell_contents)) for c in function.__closure__ or ())
        copy = FunctionType(function.__code__, {}, None, function.__defaults__, cells)
        self._copies[function] = copy
        for name, value in globals_of(function).items():
            copy.__globals__[name] = self._plain(value)
        return copy


class _Widening(np.ndarray[Any, Any]):
    """Numba widens a small integer before any arithmetic, where NumPy would let it overflow."""

    def __getitem__(self, index: Any) -> Any:
        entry = super().__getitem__(index)
        return entry if isinstance(entry, np.ndarray) else int(entry)


def _c_math() -> SimpleNamespace:
    """The functions that compiled code calls.

    Python's own raise where these give an infinity, and its gamma functions round differently.
    """
    library = ctypes.PyDLL("ucrtbase" if sys.platform == "win32" else None)
    functions = dict(vars(math))
    for name in ("exp", "expm1", "log", "log1p", "log2", "sqrt", "gamma", "lgamma", "erf", "erfc"):
        if function := getattr(library, "tgamma" if name == "gamma" else name, None):
            function.argtypes, function.restype = [ctypes.c_double], ctypes.c_double
            functions[name] = function
    return SimpleNamespace(**functions)


_C_MATH = _c_math()


def _arrays(value: Any) -> Iterator[NDArray[Any]]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _arrays(part)


def _builtin(result: Any) -> Any:
    """Compiled code returns Python's numbers, never NumPy's."""
    if isinstance(result, tuple):
        return getattr(result, "_make", tuple)(map(_builtin, result))
    return result.item() if isinstance(result, np.generic) else result


def _give_up(*_: object, **__: object) -> NoReturn:
    raise NeedsCompiledCodeError
