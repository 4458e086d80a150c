"""Cycles followed along a parameter by continuation: from a Hopf point, or from a known cycle.

The unknowns are a point of the cycle in ``LogRatios``, the period's logarithm and the parameter.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from cyclescope import continuation
from cyclescope.arrays import Floats
from cyclescope.errors import InputError
from cyclescope.theory.attractors import cycles
from cyclescope.theory.attractors.attractor import Attractor, Point
from cyclescope.theory.attractors.cycles import LogRatios, Turn
from cyclescope.theory.attractors.solver import Solver
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability import spectrum
from cyclescope.theory.stability.thresholds import Branch

_MOST_CYCLES = 200
# The parameter's range has this length among the unknowns.
_RANGE = 4.0
_FEWEST_STRIDES = 40
_FIRST_STRIDE, _SHORTEST_STRIDE = 0.02, 1e-3
# Strides lengthen with the cycle, from a least one by a part of its extent.
_LEAST_STRIDE, _STRIDES_PER_EXTENT = 0.03, 12
# In the unknowns: finer than any chart shows, and the step of the parameter's difference.
_TOLERANCE, _DIFFERENCE = 1e-4, 1e-5
# A curve ends this near the end of the range, at this extent once it shrinks, at this share, or
# when its period has grown so many times, as it does without bound toward a saddle.
_AT_THE_END = 2e-3
_SMALLEST_EXTENT = 0.08
_NEAR_THE_EDGE = 1e-6
_MOST_SLOWING = 30
# In generations. The solver takes a much slower flow for one that stands still.
_LONGEST_PERIOD = 1e90


class Family:
    """Each curve ends where its cycle leaves ``span``, nears the edge, or shrinks away."""

    def __init__(self, branch: Branch, value: float, span: tuple[float, float]) -> None:
        """The cycles that pass through this value of the parameter, which has an equilibrium."""
        flow, state = branch.rest(value)
        assert state is not None
        self._branch, self._value, self._span = branch, value, span
        self._flow, self._rest = flow, state
        # A class that stands still here may move at other values, so all have coordinates.
        self._ratios = LogRatios(flow.shape, state, np.ones(state.shape, bool))
        self._unit = (span[1] - span[0]) / _RANGE
        #: Of the latest cycle.
        self._turn: Turn | None = None

    def from_hopf_point(self) -> Iterator[Point]:
        period, direction = _critical_mode(self._flow, self._rest)
        if period > _LONGEST_PERIOD:
            return
        centre = self._ratios.of(self._rest)
        outward = self._ratios.of(self._rest + 1e-3 * self._rest.min() * direction) - centre
        heading = np.append(outward / np.linalg.norm(outward), [0, 0])
        for number, cycle in enumerate(self._follow(centre, period, heading)):
            if number == 0:
                share = float(self._flow.weights @ self._rest[:, 0])
                yield Point(self._value, share, share, cycle.stable)
            yield cycle

    def from_cycle(self, cycle: Attractor, direction: int) -> Iterator[Point]:
        """The cycle itself, and those that follow as the parameter rises (1) or falls (−1)."""
        assert cycle.period is not None
        start = self._ratios.of(cycle.state)
        point = np.append(start, [math.log(cycle.period), self._value / self._unit])
        along = direction * np.eye(len(point))[-1]
        found = continuation.correct(self._equations, point, _TOLERANCE, reach=0.1, normal=along)
        if found is not None:
            yield self._cycle(found[0])
            if self._room(point[-1], direction) > _AT_THE_END:
                yield from self._follow(start, cycle.period, found[1])

    def _follow(self, start: Floats, period: float, heading: Floats) -> Iterator[Point]:
        first = np.append(start, [math.log(period), self._value / self._unit])
        curve = continuation.trace(
            self._equations, first, heading,
            stride=_FIRST_STRIDE, longest=self._longest, shortest=_SHORTEST_STRIDE,
            tolerance=_TOLERANCE,
        )  # fmt: skip
        widest, before = 0.0, first
        for point in islice(curve, _MOST_CYCLES):
            yield self._cycle(point)
            assert self._turn is not None
            widest = max(widest, self._turn.extent)
            if (
                self._room(point[-1], point[-1] - before[-1]) < _AT_THE_END
                or self._turn.lowest_share < _NEAR_THE_EDGE
                or point[-2] > first[-2] + math.log(_MOST_SLOWING)
                or self._turn.extent < min(widest / 2, _SMALLEST_EXTENT)
            ):
                return
            before = point

    def _cycle(self, point: Floats) -> Point:
        solver, start, period = self._solver(point[-1]), point[:-2], math.exp(point[-2])
        self._turn = Turn.of(solver, self._ratios, start, period)
        path = cycles.around(solver, self._ratios.states(start[None]), period, samples=512)
        share, value = path[:, 0, :, 0] @ solver.flow.weights, float(point[-1] * self._unit)
        # Neutral cycles all lie at one value, but for the solver's error.
        if abs(value - self._value) < _TOLERANCE * self._unit:
            value = self._value
        return Point(value, float(share.min()), float(share.max()), self._turn.floquet < 1)

    def _room(self, position: float, direction: float) -> float:
        """To the end of the range that lies in this direction."""
        low, high = (end / self._unit for end in self._span)
        return high - position if direction > 0 else position - low

    def _longest(self, point: Floats, heading: Floats) -> float:
        if self._turn is None:
            return _FIRST_STRIDE
        along = min(_RANGE / _FEWEST_STRIDES, 0.9 * self._room(point[-1], heading[-1]))
        across = _LEAST_STRIDE + self._turn.extent / _STRIDES_PER_EXTENT
        return min(across, along / max(abs(heading[-1]), 1e-9))

    def _solver(self, position: float) -> Solver:
        return Solver(self._branch.flow(float(position * self._unit)))

    def _equations(self, point: Floats) -> tuple[Floats, Floats] | None:
        """The orbit closes, and no step slides along it."""
        start, period = point[:-2], math.exp(point[-2])
        states = self._ratios.states(start[None])
        inward = 1 if self._room(point[-1], 1) > self._room(point[-1], -1) else -1
        shift = inward * _DIFFERENCE
        try:
            turn = Turn.of(self._solver(point[-1]), self._ratios, start, period)
            shifted = cycles.around(self._solver(point[-1] + shift), states, period)[-1, 0]
        except InputError:
            return None
        by_value = (self._ratios.of(shifted) - start - turn.miss) / shift
        closing = [turn.monodromy - np.eye(len(start)), turn.arriving * period, by_value]
        phase = np.append(turn.leaving / np.linalg.norm(turn.leaving), [0, 0])
        return np.append(turn.miss, 0), np.vstack([np.column_stack(closing), phase])


def _critical_mode(flow: Flow, state: Floats) -> tuple[float, Floats]:
    """The period, and a direction [class, strategy], of the oscillation that is neutral."""
    values, vectors = np.linalg.eig(flow.jacobian(state) * flow.time_per_generation)
    growth = spectrum.growth_rates(values.astype(complex), 1.0 if flow.discrete else None)
    mode = int(np.argmin(np.where(values.imag > 0, abs(growth), np.inf)))
    # LAPACK's choice of phase can hang on last bits.
    vector = vectors[:, mode] / (vectors[:, mode] @ (1 / np.arange(1, len(values) + 1)))
    direction = vector.real.reshape(len(state), -1) / abs(vector).max()
    frequency = float(np.angle(1 + values[mode]) if flow.discrete else values[mode].imag)
    return 2 * math.pi / frequency, flow.shape.completed(direction)
