"""How a scenario value is declared: its range, step, symbol and help, stated once."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from cyclescope.errors import printable

LONGEST_NAME = 100
NAME_FORM = f"1 to {LONGEST_NAME} characters"
_LADDER = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


@dataclass(frozen=True)
class Parameter:
    """The declaration of one key."""

    label: str
    help: str
    symbol: str = ""
    limits: tuple[float, float] | None = None
    #: What a nudge adds. Without one, a nudge climbs a ladder of round numbers.
    step: float | None = None
    #: The ladder's lowest rung, from which a nudge down reaches 0.
    first_rung: float = 0.0
    whole: bool = False
    choices: tuple[str, ...] = ()
    #: Whether it is true or false.
    switch: bool = False
    #: In words, the form of a value that is not a single number or a choice.
    form: str = ""
    #: The symbols of a list's entries, where each is worth adjusting by itself.
    entries: tuple[str, ...] = ()
    #: The range that a map shows first.
    span: tuple[float, float] | None = None
    restarts: bool = False
    #: Left out of files while it has its default, so that earlier releases can open them.
    omit_default: bool = False
    #: Makes text fit to keep, or raises ``ValueError``.
    tidy: Callable[[Any], Any] | None = None
    #: A key of the same table, and the values it must have for this one to matter.
    needs: tuple[str, tuple[str, ...]] | None = None

    @property
    def range(self) -> str:
        if self.switch:
            return "true or false"
        if self.limits is None:
            return ", ".join(self.choices) or self.form
        return " to ".join(_bound(limit) for limit in self.limits)

    @property
    def allowed(self) -> str:
        if self.limits is None:
            return self.range
        kind = self.form or ("a whole number" if self.whole else "a number")
        return f"{kind} from {self.range}"

    @property
    def is_number(self) -> bool:
        return self.limits is not None and not self.form

    def nudged(self, value: Any, direction: int) -> Any:
        """The next choice or number above (+1) or below (−1) ``value``."""
        if self.switch:
            return not value
        if self.choices:
            return self.choices[(self.choices.index(value) + direction) % len(self.choices)]
        assert self.limits is not None
        low, high = self.limits
        if self.step is None and value + direction * 1e-12 * value < self.first_rung:
            moved = self.first_rung if direction > 0 else 0
        elif self.step is None:
            moved = _next_rung(value, direction, self.whole)
        else:
            moved = value + direction * self.step
        moved = min(max(moved, low), high)
        return round(moved) if self.whole else float(f"{round(moved, 15):.12g}") + 0.0

    def checked(self, value: Any) -> Any:
        """Normalise a value, raising ``ValueError`` unless it is in range."""
        if self.choices and value not in self.choices:
            spellings = {choice.lower(): choice for choice in self.choices}
            if (value := spellings.get(str(value).strip().lower())) is None:
                raise ValueError
        elif self.limits is not None and value is not None:
            for number in _leaves(value):
                numeric = isinstance(number, int | float) and not isinstance(number, bool)
                if not numeric or not self.limits[0] <= number <= self.limits[1]:
                    raise ValueError
        return value


def declare(default: Any, *words: Any, shown: bool = True, **details: Any) -> Any:
    """A table's field, with a ``Parameter``. One that is not ``shown`` stays out of its repr."""
    return field(default=default, repr=shown, metadata={Parameter: Parameter(*words, **details)})


def tidy_name(name: str) -> str:
    """A user's name for something, made safe to print once and for all."""
    if not 0 < len(tidy := printable(name.strip())) <= LONGEST_NAME:
        raise ValueError
    return tidy


def _leaves(value: Any, depth: int = 2) -> Iterator[Any]:
    if depth and isinstance(value, list | tuple):
        for entry in value:
            yield from _leaves(entry, depth - 1)
    else:
        yield value


def _bound(limit: float) -> str:
    if limit == int(limit) and (abs(limit) < 1e9 or isinstance(limit, int)):
        return f"{int(limit):,}"
    return f"{limit:g}".replace("e-0", "e-").replace("e+", "e")


def _next_rung(value: float, direction: int, whole: bool) -> float:
    if value <= 0:
        return 0 if direction < 0 else 1 if whole else 1e-4
    decade = math.floor(math.log10(value))
    rungs = [rung * 10.0**power for power in range(decade - 1, decade + 2) for rung in _LADDER]
    if whole:
        rungs = [round(rung) for rung in rungs]
    if direction > 0:
        return min(rung for rung in rungs if rung > value * (1 + 1e-9))
    return max(rung for rung in rungs if rung < value * (1 - 1e-9))
