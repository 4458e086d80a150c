"""The values over which a scenario's keys are varied."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cyclescope.errors import InputError, check_count, quoted
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import numeric_parameter, value_of

MOST_POINTS = 100_000
Vary = Mapping[str, Iterable[float] | str] | Iterable[str] | str


@dataclass(frozen=True)
class Axis:
    key: str
    low: float
    high: float
    steps: int
    whole: bool = False
    #: Values given one by one, in place of evenly spaced ones.
    listed: tuple[float, ...] = ()

    @classmethod
    def parse(cls, scenario: Scenario, text: str) -> "Axis":
        """From ``key=FROM:TO:STEPS``, where STEPS counts the values, both ends included."""
        match = re.fullmatch(r"([^=]+)=([^:]+):([^:]+):([^:]+)", text.replace("−", "-"))
        try:
            if match is None:
                raise ValueError
            low, high, steps = float(match[2]), float(match[3]), int(match[4])
        except ValueError:
            raise InputError(f"--vary: found {quoted(text)}; allowed: key=FROM:TO:STEPS") from None
        return cls.between(scenario, match[1].strip().lower(), low, high, steps)

    @classmethod
    def between(cls, scenario: Scenario, key: str, low: float, high: float, steps: int) -> "Axis":
        whole = numeric_parameter(scenario, key).whole
        check_count(f"grid points along {key}", steps, 1, MOST_POINTS)
        for end in (low, high):
            scenario.replace({key: end})
        axis = cls(key, low, high, steps, whole)
        if len(set(axis.values)) < steps:
            raise InputError(f"--vary {key}: {steps} steps from {low:g} to {high:g} repeat a value")
        return axis

    @classmethod
    def of(cls, scenario: Scenario, key: str, values: Iterable[float] | str) -> "Axis":
        """From ``(FROM, TO, STEPS)``, ``"FROM:TO:STEPS"``, or a list or array of values."""
        if isinstance(values, str):
            return cls.parse(scenario, f"{key}={values}")
        whole = numeric_parameter(scenario, key).whole
        try:
            numbers = [float(value) for value in itertools.islice(values, MOST_POINTS + 1)]
            if isinstance(values, tuple) and (len(numbers) != 3 or not numbers[2].is_integer()):
                raise ValueError
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{key}: cannot vary over {quoted(values)}; "
                "allowed: a list of numbers, or the tuple (FROM, TO, STEPS)"
            ) from None
        if isinstance(values, tuple):
            return cls.between(scenario, key, numbers[0], numbers[1], int(numbers[2]))
        check_count(f"grid points along {key}", len(numbers), 1, MOST_POINTS)
        listed = tuple(value_of(scenario.replace({key: number}), key) for number in numbers)
        if len(set(listed)) < len(listed):
            raise InputError(f"{key}: {quoted(listed)} repeats a value")
        return cls(key, min(listed), max(listed), len(listed), whole, listed)

    @classmethod
    def around(cls, scenario: Scenario, key: str, steps: int) -> "Axis":
        """The key's usual range, or else one centred on its value."""
        parameter, value = numeric_parameter(scenario, key), value_of(scenario, key)
        assert parameter.limits is not None
        if parameter.span and parameter.span[0] <= value <= parameter.span[1]:
            low, high = parameter.span
        else:
            reach = numbers.settled(abs(value), 1) or 1.0
            low = max(value - reach, parameter.limits[0])
            high = min(value + reach, parameter.limits[1])
        return cls(key, numbers.settled(low, 6), numbers.settled(high, 6), steps, parameter.whole)

    @cached_property
    def values(self) -> list[float]:
        """Worked out in decimals, so that 0.3 is 0.3."""
        if self.listed:
            return list(self.listed)
        low, high = Fraction(repr(self.low)), Fraction(repr(self.high))
        exact = [low + (high - low) * step / max(self.steps - 1, 1) for step in range(self.steps)]
        return [round(value) if self.whole else float(value) for value in exact]

    def nearest(self, value: float) -> int:
        return min(range(self.steps), key=lambda step: abs(self.values[step] - value))


def axes_of(scenario: Scenario, vary: Vary) -> list[Axis]:
    """A grid's axes, from each key's values or from texts as ``--vary`` takes them."""
    if isinstance(vary, Mapping):
        axes = [Axis.of(scenario, str(key), values) for key, values in vary.items()]
    else:
        texts = vary if isinstance(vary, Iterable) and not isinstance(vary, str) else [vary]
        axes = [Axis.parse(scenario, str(text)) for text in texts]
    keys = [axis.key for axis in axes]
    if not keys:
        raise InputError("vary: found nothing; allowed: at least one key with its values")
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f"--vary {key}: given twice")
    check_count("grid points", math.prod(axis.steps for axis in axes), 1, MOST_POINTS)
    return axes
