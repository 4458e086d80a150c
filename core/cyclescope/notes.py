"""One-line remarks on a call that goes ahead: a choice made, a key without effect, a wait."""

import contextlib
import os
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from cyclescope.errors import printable

_listener: ContextVar[Callable[[str], object] | None] = ContextVar("listener", default=None)


def note(text: str) -> None:
    """Tell whoever listens on this thread. Where nobody does, it is a ``UserWarning``."""
    if (listener := _listener.get()) is None:
        warnings.warn(printable(text), UserWarning, stacklevel=2)
    else:
        listener(printable(text))


def note_wait(text: str) -> None:
    """Say why a call is slow. That is no cause for a warning where nobody listens."""
    if _listener.get() is not None and not os.environ.get("CYCLESCOPE_QUIET_WAITS"):
        note(text)


@contextlib.contextmanager
def notes_to(listener: Callable[[str], object]) -> Iterator[None]:
    """Send this thread's notes to ``listener``, each one once."""
    heard: set[str] = set()

    def once(text: str) -> None:
        if text not in heard:
            heard.add(text)
            listener(text)

    token = _listener.set(once)
    try:
        yield
    finally:
        _listener.reset(token)
