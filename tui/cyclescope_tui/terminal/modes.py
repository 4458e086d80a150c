"""The settings that a full-screen program gives a terminal, and takes back."""

import contextlib
import termios
import tty
from typing import Any

#: The alternate screen, no cursor, no wrapping, and bracketed paste. The kitty keyboard protocol
#: stays off: no key here needs it, and with it a control key depends on the keyboard's layout.
SCREEN_ON = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h"
SCREEN_OFF = "\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?1049l\x1b[?25h"
#: Clicks, the wheel and drags, but not every movement.
MOUSE_ON = "\x1b[?1000h\x1b[?1002h\x1b[?1006h"
MOUSE_OFF = "\x1b[?1006l\x1b[?1002l\x1b[?1000l"


class LineSettings:
    """Echo, line editing and the keys that send signals. A terminal that is gone is no error."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._original: list[Any] | None = None

    def make_raw(self) -> None:
        with contextlib.suppress(termios.error):
            # Only once, since after SIGSTOP the terminal may still have our settings.
            if self._original is None:
                self._original = termios.tcgetattr(self._descriptor)
            raw = termios.tcgetattr(self._descriptor)
            raw[tty.LFLAG] &= ~(termios.ECHO | termios.ICANON | termios.IEXTEN | termios.ISIG)
            raw[tty.IFLAG] &= ~(
                termios.IXON | termios.IXOFF | termios.ICRNL | termios.INLCR | termios.IGNCR
            )
            raw[tty.CC][termios.VMIN], raw[tty.CC][termios.VTIME] = 1, 0
            termios.tcsetattr(self._descriptor, termios.TCSANOW, raw)

    def restore(self) -> None:
        """Also discards unread input, which was not meant for the shell."""
        if self._original is not None:
            with contextlib.suppress(termios.error):
                termios.tcflush(self._descriptor, termios.TCIFLUSH)
                termios.tcsetattr(self._descriptor, termios.TCSANOW, self._original)
