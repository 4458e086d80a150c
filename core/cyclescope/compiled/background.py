"""Compiling in another process, so that this one can go on."""

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextvars import ContextVar

_switch = threading.Event()
_unfinished: set["Job"] = set()
_stop: ContextVar[Callable[[], bool] | None] = ContextVar("stop", default=None)


def compile_in_background(on: bool = True) -> None:
    """From now on, in this whole process, a kernel runs as plain Python until it is compiled."""
    if on:
        _switch.set()
    else:
        _switch.clear()


def is_on() -> bool:
    return _switch.is_set()


def is_compiling() -> bool:
    """Whether some kernel is being compiled in the background."""
    return bool(_unfinished)


@contextlib.contextmanager
def waiting_for_kernels(stop: Callable[[], bool] = lambda: False) -> Iterator[None]:
    """Let this thread's calls wait for compiled code, which leaves the GIL to other threads.

    A call that is waiting raises ``CancelledError`` once ``stop()`` is true.
    """
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def prefers_waiting() -> bool:
    return _stop.get() is not None


class Job:
    """Some compiling, on a thread that does not keep the program from ending.

    Jobs are few, and run side by side: in a queue, the charts could wait behind a forecast.
    """

    def __init__(self, work: Callable[[], None]) -> None:
        self.finished = threading.Event()
        _unfinished.add(self)
        threading.Thread(
            target=self._run, args=(work,), name="cyclescope-compile", daemon=True
        ).start()

    def _run(self, work: Callable[[], None]) -> None:
        # The kernel's next call meets the same error, where a caller can see it.
        with contextlib.suppress(Exception):
            work()
        _unfinished.discard(self)
        self.finished.set()

    def wait(self) -> None:
        stop = _stop.get()
        while not self.finished.wait(0.02):
            if stop and stop():
                raise CancelledError


def ask_compiler(request: bytes) -> bytes:
    """The answer of a process that runs this package's ``__main__``, or nothing if it fails."""
    with (
        contextlib.suppress(OSError),
        subprocess.Popen(
            [sys.executable or "", "-P", "-m", "cyclescope.compiled", str(len(request))],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Out of reach of the terminal and its signals.
            start_new_session=True,
        ) as compiler,
    ):
        assert compiler.stdin
        assert compiler.stdout
        compiler.stdin.write(request)
        compiler.stdin.flush()
        return compiler.stdout.read()
    return b""
