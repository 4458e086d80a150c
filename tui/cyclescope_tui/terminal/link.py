"""Writes to the terminal no faster than it reads, so that frames are dropped and not queued.

A write that succeeds proves nothing, since SSH buffers megabytes. So each burst ends by asking
for the cursor's position, and the answer acknowledges it. A terminal that does not answer is
taken to be at the end of a slow link.
"""

import math
import os
import select
import threading
import time
from collections import deque
from collections.abc import Callable

from cyclescope_tui.terminal.mirror import Mirror, is_frame

#: Bytes a second, three quarters of 256 kbit/s.
_ASSUMED_RATE = 24_000
_BURST = 5000
_FIRST_BURST = 16_000
_PIECE = 1000
_PATIENCE = 3.0
# Brackets around frames, which are sent apart from them, and the mouse pointer's shape.
_NEEDLESS = ("\x1b[?2026h", "\x1b[?2026l", "\x1b]22;")
_QUESTION = b"\x1b[6n"


class Link:
    def __init__(self, descriptor: int, on_hangup: Callable[[], None]) -> None:
        self._descriptor, self._on_hangup = descriptor, on_hangup
        self._mirror = Mirror()
        self._changed = threading.Condition()
        self._controls = b""
        self._drawing = self._closing = self._answers = False
        #: When each unanswered piece was sent, and its size.
        self._unanswered: deque[tuple[float, int]] = deque()
        self._round_trip = math.inf
        self._credit, self._credited = float(_FIRST_BURST), time.monotonic()
        self._thread = threading.Thread()

    def open(self) -> None:
        """Start sending, at first or again after the program was suspended."""
        self._closing = False
        self._unanswered.clear()
        if not self._thread.is_alive():
            self._thread = threading.Thread(target=self._send, name="cyclescope-link", daemon=True)
            self._thread.start()

    def write(self, data: str) -> None:
        with self._changed:
            if is_frame(data):
                self._mirror.take(data)
            elif not data.startswith(_NEEDLESS):
                self._controls += data.encode()
            self._changed.notify_all()

    def redraw(self, width: int, height: int) -> None:
        with self._changed:
            self._mirror.forget(width, height)
            self._drawing = True
            self._changed.notify_all()

    def answered(self) -> None:
        with self._changed:
            if self._unanswered:
                self._round_trip = min(
                    self._round_trip, time.monotonic() - self._unanswered.popleft()[0]
                )
                self._answers = True
            self._changed.notify_all()

    @property
    def keeping_up(self) -> bool:
        """Whether another frame of the animation would go out at once."""
        with self._changed:
            return not self._mirror.stale and self._room() > (0 if self._answers else _BURST / 2)

    def stop_drawing(self) -> None:
        """Wait for the last answers, which would otherwise be typed into the shell."""
        with self._changed:
            self._drawing = False
            patience = 1.0 if self._answers else 0.3
            if self._unanswered and (
                self._answers or time.monotonic() - self._unanswered[0][0] < 1
            ):
                self._changed.wait_for(lambda: not self._unanswered or self._closing, patience)
            self._controls += b"\x1b[0m"

    def hang_up(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify_all()
        self._on_hangup()

    def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify_all()
        if self._thread.is_alive():
            self._thread.join(1.0)

    def _room(self) -> float:
        now = time.monotonic()
        if self._answers and self._unanswered and now - self._unanswered[0][0] > _PATIENCE:
            self._answers = False
            self._unanswered.clear()
        if self._answers:
            # What the slowest link we serve holds in flight, and a little more.
            return (
                2 * _PIECE
                + _ASSUMED_RATE * self._round_trip
                - sum(size for _, size in self._unanswered)
            )
        earned = (now - self._credited) * _ASSUMED_RATE
        self._credit, self._credited = min(self._credit + earned, max(self._credit, _BURST)), now
        return self._credit

    def _next_piece(self) -> bytes | None:
        with self._changed:
            while not self._controls:
                if self._closing:
                    return None
                waiting = self._drawing and bool(self._mirror.stale)
                if waiting and self._room() > 0:
                    if piece := self._mirror.changes(_PIECE):
                        return self._accounted(piece)
                else:
                    self._changed.wait(0.005 if waiting else None)
            piece, self._controls = self._controls, b""
            return piece

    def _accounted(self, piece: bytes) -> bytes:
        self._credit = max(self._credit - len(piece), -_PIECE)
        if self._answers or not self._unanswered:
            self._unanswered.append((time.monotonic(), len(piece)))
            return piece + _QUESTION
        return piece

    def _send(self) -> None:
        while (piece := self._next_piece()) is not None:
            while piece:
                try:
                    piece = piece[os.write(self._descriptor, piece) :]
                except BlockingIOError:
                    select.select([], [self._descriptor], [])
                except OSError:
                    self.hang_up()
                    return
