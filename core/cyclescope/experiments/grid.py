"""Evenly spaced values of a scenario's keys."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cyclescope.errors import InputError, check_count, quoted
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import numeric_parameter, value_of

MOST_POINTS = 100_000


@dataclass(frozen=True)
class Axis:
    key: str
    low: float
    high: float
    steps: int
    whole: bool = False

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
        key = match[1].strip().lower()
        whole = numeric_parameter(scenario, key).whole
        check_count(f"grid points along {key}", steps, 1, MOST_POINTS)
        for end in (low, high):
            scenario.replace({key: end})
        axis = cls(key, low, high, steps, whole)
        if len(set(axis.values)) < steps:
            raise InputError(f"--vary {key}: {steps} steps from {low:g} to {high:g} repeat a value")
        return axis

    @classmethod
    def around(cls, scenario: Scenario, key: str, steps: int) -> "Axis":
        """The key's usual range, or else one centred on its value."""
        parameter, value = numeric_parameter(scenario, key), value_of(scenario, key)
        assert parameter.limits is not None
        if parameter.span and parameter.span[0] <= value <= parameter.span[1]:
            low, high = parameter.span
        else:
            reach = float(f"{abs(value):.1g}") or 1.0
            low, high = (
                max(value - reach, parameter.limits[0]),
                min(value + reach, parameter.limits[1]),
            )
        return cls(key, float(f"{low:.6g}"), float(f"{high:.6g}"), steps, parameter.whole)

    @cached_property
    def values(self) -> list[float]:
        """Worked out in decimals, so that 0.3 is 0.3."""
        low, high = Fraction(repr(self.low)), Fraction(repr(self.high))
        exact = [low + (high - low) * step / max(self.steps - 1, 1) for step in range(self.steps)]
        return [round(value) if self.whole else float(value) for value in exact]

    def nearest(self, value: float) -> int:
        return min(range(self.steps), key=lambda step: abs(self.values[step] - value))


def count_points(axes: list[Axis]) -> int:
    keys = [axis.key for axis in axes]
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f"--vary {key}: given twice")
    points = math.prod(axis.steps for axis in axes)
    check_count("grid points", points, 1, MOST_POINTS)
    return points
