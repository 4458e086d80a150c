"""What the terminal of this process can show."""

import locale
import os
import sys

from cyclescope_tui.drawing.look import Look


def detected_look() -> Look:
    return Look.detect(os.environ, _locale_encoding())


def _locale_encoding() -> str:
    """What the user's locale asks for, whether or not this machine has that locale."""
    environment = dict(os.environ)
    # Under the C locale Python sets LC_CTYPE to a UTF-8 one, and switches on its UTF-8 mode.
    is_coerced = sys.flags.utf8_mode and "PYTHONUTF8" not in environment
    if is_coerced and environment.get("LC_CTYPE") == "C.UTF-8":
        del environment["LC_CTYPE"]
    name = next(filter(None, map(environment.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "C")
    if sys.platform == "win32" or "utf" in name.lower():
        return "utf-8"
    is_plain = name in ("C", "POSIX") or "." in name or sys.flags.utf8_mode
    return "ascii" if is_plain else locale.getencoding()
