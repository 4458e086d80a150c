"""Decides whether our driver takes the place of Textual's."""

import os
import sys

from textual.driver import Driver


def choose_driver(stock: type[Driver]) -> type[Driver]:
    """Ours on a POSIX terminal, and ``stock`` elsewhere, as under ``textual serve``."""
    if sys.platform == "win32" or stock.__name__ != "LinuxDriver":
        return stock
    if not (os.isatty(0) and os.isatty(1)):
        return stock
    # It needs termios, which Windows lacks.
    from cyclescope_tui.terminal.driver import ResilientDriver

    return ResilientDriver
