"""Numba's dispatcher with our cache. All use of Numba's private names is here."""

import pickle
import sys
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher

from cyclescope.compiled.cache import Entry
from cyclescope.compiled.sources import fingerprint

#: Numba's types of a call's arguments.
Signature = tuple[Any, ...]


class Kernel(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._cache = _Cache(self)

    def entry(self, signature: Signature) -> Entry:
        source = Path(self.py_func.__code__.co_filename).absolute()
        machine = (sys.implementation.cache_tag, self.targetctx.codegen().magic_tuple())
        # Kernels that one function makes differ only in their closures.
        variant = self if self.py_func.__closure__ else None
        place = fingerprint((str(source), machine, str(signature), variant)).hex()[:16]
        versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
        settings = (numba.config.BOUNDSCHECK, int(numba.config.OPT))
        stamp = fingerprint((self, _layout(signature), machine, versions, settings))
        return Entry(source, f"{source.stem}.{self.__name__}.{place}.kernel", stamp)


class _Cache(NullCache):  # type: ignore[misc]
    """Numba's own cache looks at the kernel's file alone, and raises if it is damaged."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Signature, context: Any) -> Any:
        if (code := self._kernel.entry(signature).read()) is None:
            return None
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Signature, result: Any) -> None:
        # Such code holds addresses that are valid in this process only.
        if not result.library.has_dynamic_globals:
            self._kernel.entry(signature).write(serialize.dumps(result._reduce()))


def _layout(kind: Any) -> Any:
    """A type with the names of its fields, which Numba's own description leaves out."""
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return (getattr(kind, "fields", None), *map(_layout, kind))
    return str(kind)
