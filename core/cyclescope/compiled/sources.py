"""What a kernel is made of: its own code, and the helpers and constants that it reaches."""

import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = sys.stdlib_module_names | {"llvmlite", "numba", "numpy", "scipy"}


def is_own(value: object) -> bool:
    """Whether this is a function or a module from outside the libraries."""
    if not isinstance(value, FunctionType | ModuleType):
        return False
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return module.partition(".")[0] not in _LIBRARIES


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that some code mentions."""
    inner = [names_in(part) for part in code.co_consts if isinstance(part, CodeType)]
    return sorted(set(code.co_names).union(*inner))


def fingerprint(value: object) -> bytes:
    """A hash that changes with anything that the compiler would read, in whichever file.

    It is taken from the loaded code, since the files may have changed under a running program.
    Comments, line numbers and the rest of each file are no part of it.
    """
    return hashlib.blake2b("\0".join(_facts(value, [], set())).encode()).digest()


def _facts(value: Any, names: list[str], seen: set[object]) -> Iterator[str]:
    if isinstance(value, ModuleType):
        yield value.__name__
        if is_own(value) and (value, *names) not in seen:
            seen.add((value, *names))
            yield from _members(vars(value), names, seen)
    elif hasattr(value, "__wrapped__"):
        yield repr(sorted(getattr(value, "targetoptions", {}).items()))
        yield from _facts(value.__wrapped__, names, seen)
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__name__}"
        if is_own(value) and value not in seen:
            seen.add(value)
            names, cells = names_in(value.__code__), value.__closure__ or ()
            parts = (value.__code__, value.__defaults__, *(cell.cell_contents for cell in cells))
            yield from _facts(parts, names, seen)
            yield from _members(value.__globals__, names, seen)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_argcount))
        yield from _facts(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield repr(getattr(value, "_fields", len(value)))
        for part in value:
            yield from _facts(part, names, seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    elif isinstance(value, type) and is_own(sys.modules.get(value.__module__)):
        # A named tuple's fields, or an enumeration's members.
        layout = ("_fields", "_field_defaults", "__members__")
        yield repr([value, *(getattr(value, name, None) for name in layout)])
    else:
        yield repr(value)


def _members(namespace: dict[str, Any], names: list[str], seen: set[object]) -> Iterator[str]:
    for name in names:
        if name in namespace:
            yield name
            yield from _facts(namespace[name], names, seen)
