"""The error for bad input, and the means to quote that input safely."""

import difflib
import numbers
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

# Controls, invisible formatting, surrogates, unassigned code points and line separators.
_UNPRINTABLE = frozenset({"Cc", "Cf", "Cs", "Cn", "Zl", "Zp"})
#: Invisible, but part of the spelling of Persian words and of emoji.
JOINERS = "\u200c\u200d"


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show as it is."""

    def __init__(self, message: str) -> None:
        super().__init__(printable(message))


def printable(text: str) -> str:
    """Spell out every character that a terminal or an XML reader would act on."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in _UNPRINTABLE and character not in JOINERS
        else character
        for character in text
    )


def quoted(value: object) -> str:
    """A value as a message quotes it, cut short if it is long."""
    try:
        text = repr(list(value) if isinstance(value, tuple) else value)
    except (ValueError, RecursionError):
        return "a value too large to show"
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """Point to the nearest known word, or list them all."""
    options = list(known)
    nearest = difflib.get_close_matches(word[:80].lower(), options, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"allowed: {', '.join(options)}"


def check_count(name: str, value: Any, low: int, high: int) -> int:
    """A count as an ``int``, from a whole number of any type within the stated limits."""
    is_real = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
    try:
        count = int(value) if is_real else None
    except (ValueError, OverflowError):  # Not finite.
        count = None
    if count is None or count != value:
        raise InputError(f"{name}: found {quoted(value)}; allowed: a whole number")
    if not low <= count <= high:
        found = f"{count:,}" if abs(count) < 1e30 else quoted(value)
        raise InputError(f"{name}: found {found}; the limits are {low:,} and {high:,}")
    return count
