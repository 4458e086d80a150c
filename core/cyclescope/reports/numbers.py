"""Numbers as the screen and the commands print them."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction

# The powers of ten that a double holds, and those whose logarithm still gives the mantissa.
_DOUBLE_DECADES, _MANTISSA_DECADES = 300, 1e6


def settled(value: float, digits: int = 10) -> float:
    """Without its last bits, which differ between processors.

    Round parameters give results such as 0.125, which lie on the very edge between two digits.
    """
    return float(f"{value:.{digits}g}")


def fixed(value: float, decimals: int) -> str:
    """With this many decimals, commas between thousands, and no sign on a zero."""
    return _signed(f"{settled(value):z,.{decimals}f}")


def percent(share: float, decimals: int = 0) -> str:
    return f"{share:.{decimals}%}"


def general(value: complex, digits: int = 6) -> str:
    """As other programs read it: up to this many significant digits, in ASCII."""
    return f"{value:.{digits}g}"


def cell(value: object, missing: str) -> str:
    """An entry of a table."""
    if value is None:
        return missing
    return general(value) if isinstance(value, float | complex) else str(value)


def figure(value: float | Fraction, digits: int = 3) -> str:
    """With this many significant digits, in scientific notation if small or large."""
    if not value:
        return "0"
    exact = Context(prec=10).divide(*value.as_integer_ratio())
    scientific = f"{exact:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    text = f"{exact:.{digits - 1 - exponent}f}" if -1 <= exponent < digits else scientific
    return _signed(text.replace("e+", "e"))


def plain(value: float, digits: int = 6) -> str:
    """As short as it can be, like a value that someone typed."""
    value = settled(value)
    if value == int(value) and abs(value) < 1e9:
        return _signed(f"{int(value):,}")
    return _signed(re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}"))


def count(value: float) -> str:
    """A number of generations."""
    value = settled(value)
    return f"{value:,.0f}" if 10 <= value < 1e7 else plain(settled(value, 2))


def rounded(value: float, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """To significant digits, and from 100,000 on as a power of ten."""
    number = Context(digits, rounding).create_decimal(repr(float(value)))
    if number >= 100_000:
        return f"{number:.{digits - 1}e}".replace("+", "")
    return f"{number.normalize():,f}"


def from_logarithm(logarithm: float, digits: int = 7, undefined: str = "-") -> str:
    """A number as text, however far it lies outside the range of a double."""
    if not math.isfinite(logarithm):
        return "0" if logarithm < 0 else undefined
    power = logarithm / math.log(10)
    if abs(power) < _DOUBLE_DECADES:
        return figure(math.exp(logarithm), digits)
    if abs(power) > _MANTISSA_DECADES:
        return f"10^{figure(power, 10)}"
    mantissa, _, carry = f"{10 ** (power % 1):.{digits - 1}e}".partition("e")
    return f"{mantissa}e{math.floor(power) + int(carry)}"


def shares(values: Iterable[float], decimals: int) -> str:
    return " ".join(plain(float(fixed(value, decimals))) for value in values)


def compact(value: float) -> str:
    """A tick's label."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return plain(value / size) + suffix
    return plain(value)


def eigenvalues(
    values: Iterable[complex], digits: int, plus_minus: str = "±"
) -> list[tuple[complex, str]]:
    """Each real value and each conjugate pair, with its text. Repeats are counted."""
    listed = []
    for value in values:
        if value.imag > 0:
            sign = f"{figure(value.real, digits)} {plus_minus} " if value.real else plus_minus
            listed.append((value, f"{sign}{figure(value.imag, digits)}i"))
        elif value.imag == 0:
            listed.append((value, figure(value.real, digits)))
    repeats = Counter(text for _, text in listed)
    once = {text: value for value, text in listed}
    return [
        (value, f"{text} ×{repeats[text]}" if repeats[text] > 1 else text)
        for text, value in once.items()
    ]


def round_up(value: float) -> float:
    """The least of 1, 2, 5, 10, 20, … (or their tenths) that is not below ``value``."""
    power = math.floor(math.log10(value))
    return next(r for m in (1, 2, 5, 10) if (r := float(f"{m}e{power}")) >= value * (1 - 1e-9))


def ticks(low: float, high: float, most: int) -> list[float]:
    """Round numbers from ``low`` to ``high``, at most ``most`` intervals apart."""
    low, high = sorted((low, high))
    if low == high:
        return [low]
    step = round_up((high - low) / max(most, 1))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [settled(index * step, 12) for index in range(first, last + 1)] or [low]


def _signed(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
