"""Where stability changes along one parameter."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import with_spread
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.linearisation import Stability
from cyclescope.theory.stability.mutation import equilibrium_state, nearby

# Just inside both ends: equal rates may be marginal, and so is a class that never adapts.
_SPREADS = (1e-3, *np.linspace(0.05, 0.95, 19).tolist(), 0.999)


@dataclass(frozen=True)
class CriticalSpread:
    """The least heterogeneity that makes the equilibrium stable."""

    outcome: Literal["needless", "any", "above", "none", "one class"]
    spread: float | None = None

    def describe(self, decimals: int) -> str:
        spread = numbers.fixed(self.spread or 0, decimals)
        return {
            "needless": "Stable even at equal rates.",
            "any": "Any spread of rates makes it stable.",
            "above": f"Stable when the spread is above {spread}.",
            "none": "No spread of rates makes it stable.",
            "one class": "The theory has one rate, so no spread to vary.",
        }[self.outcome]


@dataclass(frozen=True)
class Crossing:
    value: float
    #: A pair of complex eigenvalues crosses, not a real one.
    hopf: bool


class Branch:
    """The equilibrium along one parameter.

    Searching for it under mutation is slow, so it is continued from the values already visited.
    """

    def __init__(self, scenario_at: Callable[[float], Scenario]) -> None:
        self._scenario_at = scenario_at
        self._states: dict[float, Floats] = {}

    def at(self, value: float) -> Stability:
        return Stability.at(*self.rest(value))

    def flow(self, value: float) -> Flow:
        return Flow.of(self._scenario_at(value))

    def rest(self, value: float) -> tuple[Flow, Floats | None]:
        """The flow at this value, and its equilibrium [class, strategy] if it has one."""
        scenario = self._scenario_at(value)
        flow = Flow.of(scenario)
        state = self._continued(flow, value) if flow.mutation else None
        if state is None:
            state = equilibrium_state(scenario, flow)
        if state is not None:
            self._states[value] = state
        return flow, state

    def _continued(self, flow: Flow, value: float) -> Floats | None:
        below = max((known for known in self._states if known <= value), default=None)
        above = min((known for known in self._states if known > value), default=None)
        for state in (self._states[known] for known in (below, above) if known is not None):
            if len(state) == len(flow.weights) and (found := nearby(flow, state)) is not None:
                return found
        return None

    def crossings(self, values: Sequence[float]) -> list[Crossing]:
        """The points between successive ``values`` at which the leading growth changes sign."""
        signed = [(value, growth) for value in values if (growth := self.at(value).growth)]
        found = []
        for (low, before), (high, after) in pairwise(signed):
            if (before > 0) != (after > 0):
                root = self.root(low, high)
                there = self.at(root)
                # Where the equilibrium jumps to another, nothing crosses.
                smooth = abs(there.growth or 0) < 1e-6 * abs(after - before)
                found.append(Crossing(root, smooth and bool((there.leading or 0).imag)))
        return found

    def root(self, low: float, high: float) -> float:
        """Rounded, so that a round answer comes out as that number, and not beside it."""
        from scipy.optimize import brentq

        decimals = 9 - math.floor(math.log10(1.1 * abs(high - low)))
        root = brentq(
            lambda value: self.at(value).growth or 0.0, low, high, xtol=10.0 ** -(decimals + 1)
        )
        return round(float(root), decimals) + 0.0


def critical_spread(scenario: Scenario) -> CriticalSpread:
    branch = Branch(lambda spread: with_spread(scenario, spread))
    equal = branch.at(0).verdict
    if equal == "stable":
        return CriticalSpread("needless", 0.0)
    if len(Flow.of(scenario).weights) == 1:
        return CriticalSpread("one class")
    for below, spread in pairwise((0.0, *_SPREADS)):
        if branch.at(spread).verdict == "stable":
            if below == 0 and equal == "marginal":
                return CriticalSpread("any", 0.0)
            return CriticalSpread("above", branch.root(below, spread))
    return CriticalSpread("none")


def crossings(scenario: Scenario, key: str, values: Sequence[float]) -> list[Crossing]:
    """The points between successive ``values`` of a key at which the leading growth is zero."""
    return Branch(lambda value: scenario.replace({key: value})).crossings(values)
