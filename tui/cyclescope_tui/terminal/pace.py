"""How much may be written to the terminal now.

A write that succeeds proves nothing, since SSH buffers megabytes. So each piece ends by asking
for the cursor's position, and the answer acknowledges it. A terminal that does not answer is
taken to be at the end of a slow link.
"""

import math
import time
from collections import deque
from collections.abc import Callable

#: Bytes between two questions.
PIECE = 1000
# Bytes a second: three quarters of 256 kbit/s, and the most that any link is given.
_SLOW_RATE, _TOP_RATE = 24_000, 100_000
# Bytes that a quiet spell saves up, and that the first screen starts with.
_BURST, _FIRST_BURST = 4000, 16_000
# A large frame goes out at once and is paid for afterwards. With this, no second sees 150 kB.
_OVERDRAFT = 30_000
# Seconds after which an answer may be lost, and not just late.
_PATIENCE = 3.0


class Pace:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        #: When each unacknowledged piece was sent, and its size.
        self._in_flight: deque[tuple[float, int]] = deque()
        self._answering = False
        self._round_trip = math.inf
        self._credit, self._credited = float(_FIRST_BURST), clock()

    @property
    def may_send(self) -> bool:
        self._update()
        if not self._answering:
            return self._credit > 0
        # What the slowest link we serve holds in flight, and a little more.
        window = 2 * PIECE + _SLOW_RATE * self._round_trip
        return self._credit > -_OVERDRAFT and sum(size for _, size in self._in_flight) < window

    @property
    def has_room_for_a_frame(self) -> bool:
        return self.may_send and self._credit > (0 if self._answering else _BURST / 2)

    @property
    def expects_answer(self) -> bool:
        self._update()
        return self._answering and bool(self._in_flight)

    def sent(self, size: int) -> bool:
        """Count a piece. Returns whether a question should follow it."""
        self._update()
        self._credit -= size
        now = self._clock()
        if not self._answering and self._in_flight:
            # Ask again now and then, since a session may be attached to another terminal.
            if now - self._in_flight[0][0] < _PATIENCE:
                return False
            self._in_flight.clear()
        self._in_flight.append((now, size))
        return True

    def acknowledged(self, unanswered: int) -> None:
        """Count an answer, before which ``unanswered`` questions were open."""
        # With more than we know of, it may belong to an older one, and then times nothing.
        timed = unanswered == len(self._in_flight) or self._round_trip == math.inf
        if self._in_flight:
            delay = self._clock() - self._in_flight.popleft()[0]
            if timed:
                self._round_trip = min(self._round_trip, delay)
            self._answering = True

    def forget(self) -> None:
        """Expect no answer to the questions so far."""
        self._in_flight.clear()

    def _update(self) -> None:
        now = self._clock()
        earned = (now - self._credited) * (_TOP_RATE if self._answering else _SLOW_RATE)
        self._credit, self._credited = min(self._credit + earned, max(self._credit, _BURST)), now
        if self._answering and self._in_flight and now - self._in_flight[0][0] > _PATIENCE:
            self._answering = False
            self._in_flight.clear()
