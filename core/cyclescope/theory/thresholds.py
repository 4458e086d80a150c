"""Where stability changes along one parameter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import with_spread
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability import Stability, stability

# Just inside both ends: equal rates may be marginal, and so is a class that never adapts.
_SPREADS = (1e-3, *np.linspace(0.05, 0.95, 19).tolist(), 0.999)


@dataclass(frozen=True)
class CriticalSpread:
    """The least heterogeneity that makes the equilibrium stable."""

    outcome: Literal["needless", "any", "above", "none", "one class"]
    spread: float | None = None

    def describe(self, decimals: int) -> str:
        return {
            "needless": "Stable even at equal rates.",
            "any": "Critical spread 0: any spread makes it stable.",
            "above": f"Critical spread {self.spread or 0:.{decimals}f}: stable above it.",
            "none": "No spread suffices to make it stable.",
            "one class": "One class: the theory has no spread to vary.",
        }[self.outcome]


@dataclass(frozen=True)
class Crossing:
    value: float
    #: A pair of complex eigenvalues crosses, not a real one.
    hopf: bool


def critical_spread(scenario: Scenario) -> CriticalSpread:
    def at(spread: float) -> Stability:
        return stability(with_spread(scenario, spread))

    equal = at(0).verdict
    if equal == "stable":
        return CriticalSpread("needless", 0.0)
    if len(Flow.of(scenario).weights) == 1:
        return CriticalSpread("one class")
    for below, spread in pairwise((0.0, *_SPREADS)):
        if at(spread).verdict == "stable":
            if below == 0 and equal == "marginal":
                return CriticalSpread("any", 0.0)
            return CriticalSpread("above", _root(at, below, spread))
    return CriticalSpread("none")


def crossings(scenario: Scenario, key: str, values: Sequence[float]) -> list[Crossing]:
    """The points between successive ``values`` of a key at which the leading growth is zero."""

    def at(value: float) -> Stability:
        return stability(scenario.replace({key: value}))

    signed = [(value, growth) for value in values if (growth := at(value).growth)]
    found = []
    for (low, before), (high, after) in pairwise(signed):
        if (before > 0) != (after > 0):
            root = _root(at, low, high)
            found.append(Crossing(root, bool((at(root).leading or 0).imag)))
    return found


def _root(at: Callable[[float], Stability], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(
        brentq(lambda value: at(value).growth or 0.0, low, high, xtol=1e-12 * abs(high - low))
    )
