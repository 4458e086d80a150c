"""The thread that reads the terminal."""

import os
import select
import threading
from collections.abc import Callable

from textual import events

from cyclescope_tui.terminal.decoder import Decoder
from cyclescope_tui.terminal.link import Link


class Reader:
    """Hands every event to ``deliver``, from its creation until ``stop``."""

    def __init__(
        self, descriptor: int, link: Link, deliver: Callable[[events.Event], None]
    ) -> None:
        self._descriptor, self._link, self._deliver = descriptor, link, deliver
        self._stop_heard, self._stop_said = os.pipe()
        self._thread = threading.Thread(target=self._run, name="cyclescope-reader", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        os.write(self._stop_said, b"\0")
        # It is stuck in a read if another process took the input that woke it.
        self._thread.join(1.0)
        if not self._thread.is_alive():
            os.close(self._stop_heard)
            os.close(self._stop_said)

    def _run(self) -> None:
        decoder = Decoder()
        while True:
            ready = select.select([self._descriptor, self._stop_heard], [], [], decoder.timeout)[0]
            if self._stop_heard in ready:
                return
            if ready:
                try:
                    data = os.read(self._descriptor, 65536)
                except BlockingIOError:
                    continue
                except OSError:
                    data = b""
                if not data:
                    self._link.hang_up()
                    return
                found = decoder.feed(data)
            elif self._link.expects_answer:
                # An ESC may be the esc key or the head of that answer. The next byte will tell.
                continue
            else:
                found = decoder.expire()
            for event in found:
                self._deliver(event)
