"""The search for the attractor that a start leads to.

The orbit is followed in ever longer stretches until it rests, leaves, or comes round to where it
was. From there its turns are skipped in bulk, since near a Hopf point thousands would be needed.
An orbit that does none of these is told apart by its Lyapunov exponent.
"""

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from cyclescope.arrays import Floats
from cyclescope.theory.attractors import cycles, lyapunov
from cyclescope.theory.attractors.attractor import Attractor
from cyclescope.theory.attractors.cycles import LogRatios, Turn
from cyclescope.theory.attractors.solver import Solver
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.linearisation import Stability
from cyclescope.theory.stability.mutation import nearby

# A share is lost once it falls to this fraction of what it started with.
_LOST = 1e-20
# Shares within this factor of it go with it, which spares a search on each face between.
_NEARLY_LOST = 1e8
# Keeps a logarithm finite, and a class's shares from summing to 0.
_TINY = 1e-300
# A share too small to disturb the others, and one that shows it has grown.
_TRACE, _GROWN_TRACE = 1e-30, 1e-28
# Growth in a sample below which a rest point counts as stable, and the push off one that is not.
_NO_GROWTH, _PUSH = 1e-6, 1e-3
# A share that falls below this, and below half its early low, is on its way out.
_SINKING = 1e-3
# A share has come back if it passes the second of these after being under the first.
_RARE, _COMMON = 0.01, 0.1
# How far the logarithms of the shares range: at rest, and close enough to ask the eigenvalues.
_AT_REST, _NEARLY_AT_REST = 1e-7, 0.05
# With fewer steps to a turn, the generation clock is too unlike a flow to be interpolated.
_FEWEST_STEPS = 16
_FIRST_STRETCH, _LONGEST_STRETCH = 512, 4096
_MOST_SKIPS = 80
# The turns in a skip: where they start from, how fast they rise, and where the step is Newton's.
_FIRST_SKIP, _SKIP_GROWTH, _LONGEST_SKIP = 10.0, 4, 1e5
# An implicit step is singular at 1/(multiplier − 1) turns, so it stays at this part of that.
_SAFE_SKIP = 0.7
# Only a slow drift that does not turn can be extrapolated: a multiplier's modulus and cosine.
_FASTEST_DRIFT, _STRAIGHT_DRIFT = 1.3, 0.99
# Relative to a turn's extent: a miss that closes it, a step so short that the period need not be
# found again, and the longest step.
_CLOSED, _SHORT_STEP, _LONGEST_STEP = 1e-8, 0.01, 0.2
# A turn of this extent is a point, and shares this close are the same.
_SAME_STATE = 1e-5
# The part by which two successive periods of a cycle may differ.
_PERIOD_JITTER = 0.07
# Samples in a turn: to find its period, and to measure its amplitude.
_ROUGH_SAMPLES, _FINE_SAMPLES = 48, 128
# Velocities in a sample of the ODE: two steps of six.
_VELOCITIES_PER_SAMPLE = 12
# Neighbours on a torus part in proportion to time, and so by far fewer e-foldings than this.
_CHAOTIC_FOLDINGS = 12
# Skipping turns may take this many times the work allowed, since it is near its end.
_OVERRUN = 12
# A share that invades where it is neutral to first order, and one that shows it has grown.
_INVADERS, _INVADED = 0.01, 0.015
# The solver's tolerance where only a yes or a no is wanted.
_ROUGH = 1e-5


def find_attractor(flow: Flow, start: Floats, work: float) -> Attractor:
    """From the shares [class, strategy]. ``work`` is about the seconds that it may take."""
    Solver(flow).check_stiffness(start)
    return _on_its_face(flow, start, work)


def _on_its_face(flow: Flow, start: Floats, work: float) -> Attractor:
    present = np.flatnonzero((flow.weights @ start > 0) | flow.invents)
    if len(present) == start.shape[1] > flow.shape.roles:
        return _Search(Solver(flow), start, work).run()
    state = np.zeros_like(start)
    shares, amplitudes = np.zeros((2, start.shape[1]))
    if len(present) == flow.shape.roles:
        state[:, present] = shares[present] = 1
        return Attractor("edge", amplitudes, shares, state)
    face = _on_its_face(flow.among(present), start[:, present], work)
    state[:, present], shares[present] = face.state, face.shares
    if face.amplitudes is None:
        return Attractor("edge", None, shares, state, settled=face.settled)
    amplitudes[present] = face.amplitudes
    return Attractor("edge", amplitudes, shares, state, settled=face.settled)


class _Search:
    def __init__(self, solver: Solver, start: Floats, work: float) -> None:
        self._solver, self._flow, self._start, self._work = solver, solver.flow, start, work
        self._ratios = LogRatios.for_solver(solver, start)
        self._interval = solver.interval(start)
        self._floor = 0.0 if self._flow.invents else _LOST * (self._flow.weights @ start).min()

    def run(self) -> Attractor:
        solver, state = self._solver, self._start
        samples = _FIRST_STRETCH
        past = []
        # Without selection, players who copy their equals still even out the classes.
        if not self._flow.speed and (state == state[0]).all():
            return self._point(state, 0.0)
        while True:
            path = solver.orbit(state, self._interval, samples)
            pooled, state = self._flow.weights @ path, path[-1]
            past.append(pooled)
            if found := self._loss(path):
                return found
            motion = np.ptp(np.log(pooled[samples // 2 :] + _TINY), axis=0).max()
            if motion < _NEARLY_AT_REST and (found := self._stable_point_near(state)):
                return found
            if motion < _AT_REST:
                growth = Stability.at(self._flow, state).growth or 0
                if growth * self._interval < _NO_GROWTH:
                    return self._point(state, min(growth, 0.0))
                # Rounding would carry it off in the end, in a direction of its own choosing.
                point = self._ratios.of(state)
                state = self._ratios.states(point + _PUSH / np.arange(1, len(point) + 1))
            elif found := self._skip_turns(path):
                return found
            if solver.spent > self._work:
                return self._irregular(state, np.concatenate(past))
            samples = min(2 * samples, _LONGEST_STRETCH)

    def _point(self, state: Floats, growth: float | None) -> Attractor:
        shares = self._flow.weights @ state
        return Attractor("point", np.zeros_like(shares), shares, state, lyapunov=growth)

    def _stable_point_near(self, state: Floats) -> Attractor | None:
        rest = nearby(self._flow, state) if state.min() > 0 else None
        if rest is None or abs(np.log(rest / state)).max() > 2 * _NEARLY_AT_REST:
            return None
        linear = Stability.at(self._flow, rest)
        return self._point(rest, linear.growth) if linear.verdict == "stable" else None

    def _loss(self, path: Floats) -> Attractor | None:
        pooled = self._flow.weights @ path
        lost = (pooled < self._floor).any(axis=1)
        if not lost.any():
            return None
        first = lost.argmax()
        return self._edge(path[first], pooled[first] < _NEARLY_LOST * self._floor)

    def _edge(self, state: Floats, lost: NDArray[np.bool_]) -> Attractor:
        state = self._flow.shape.normalised(np.where(lost, 0, state + _TINY))
        face = _on_its_face(self._flow, state, self._work)
        # If what was lost would come back, the orbit goes from face to face for ever.
        absent = face.shares == 0
        seeded = self._solver.orbit(
            face.state + _TRACE * absent, self._interval, _FIRST_STRETCH, _ROUGH
        )
        if (self._flow.weights @ seeded)[:, absent].max() > _GROWN_TRACE:
            return dataclasses.replace(face, amplitudes=None)
        return face

    def _skip_turns(self, path: Floats) -> Attractor | None:
        """Backward Euler steps on the return map. They lengthen until they are Newton's."""
        solver, ratios = self._solver, self._ratios
        skip = _FIRST_SKIP
        found = self._last_turn(path, self._interval)
        for _ in range(_MOST_SKIPS):
            if found is None or solver.spent > _OVERRUN * self._work:
                return None
            point, period = found
            turn = Turn.of(solver, ratios, point, period)
            state, miss = ratios.states(point), turn.across(turn.miss)
            if turn.extent < _NEARLY_AT_REST and (rest := self._stable_point_near(state)):
                return rest
            if turn.extent < _SAME_STATE:
                return self._point(state, min(math.log(turn.floquet) / period, 0.0))
            growing = turn.multipliers[abs(turn.multipliers) > 1 + cycles.NEUTRAL]
            turning = (growing.real < _STRAIGHT_DRIFT * abs(growing)).any()
            if turn.floquet > _FASTEST_DRIFT or turning:
                return None
            if np.linalg.norm(turn.miss) < _CLOSED * turn.extent:
                return None if len(growing) else self._cycle(state, period, turn.floquet)
            skip = min(_SKIP_GROWTH * skip, _LONGEST_SKIP, *(_SAFE_SKIP / (abs(growing) - 1)))
            implicit = (1 + 1 / skip) * np.eye(len(point)) - turn.across(turn.monodromy)
            step = np.linalg.solve(implicit, miss)
            length = float(np.linalg.norm(step)) / turn.extent
            if length < _SHORT_STEP:
                found = point + step, period + float(turn.delay(turn.miss + turn.monodromy @ step))
                continue
            interval = solver.whole(period / _ROUGH_SAMPLES)
            path = solver.orbit(
                ratios.states(point + step * min(1, _LONGEST_STEP / length)),
                interval,
                math.ceil(4 * period / interval),
            )
            if edge := self._loss(path):
                # A sudden loss means that the skip has crossed into another basin.
                return edge if turn.lowest_share < math.sqrt(self._floor) else None
            found = self._last_turn(path, interval)
        return None

    def _last_turn(self, path: Floats, interval: float) -> tuple[Floats, float] | None:
        """Where an orbit ends and its period, if it has one that shooting can take."""
        points = self._ratios.of(path)
        samples, solver = cycles.last_period(points), self._solver
        if samples is None:
            return None
        # Chaos also comes round now and then, but not twice in the same time.
        before = cycles.last_period(points[: -round(samples)])
        if before is None or abs(before - samples) > _PERIOD_JITTER * samples:
            return None
        per_sample = interval / solver.step if self._flow.discrete else _VELOCITIES_PER_SAMPLE
        steps = samples * per_sample
        affordable = 2 * points.shape[1] * steps * solver.cost < 2 * self._work
        return (points[-1], samples * interval) if affordable and steps >= _FEWEST_STEPS else None

    def _cycle(self, state: Floats, period: float, floquet: float) -> Attractor | None:
        solver = self._solver
        interval = solver.whole(min(period / _FINE_SAMPLES, self._interval))
        # A cycle of the generation clock never quite closes, so the mean takes many turns.
        turns = 16 if self._flow.discrete else 3
        path = solver.orbit(state, interval, round(turns * period / interval), cycles.TOLERANCE)
        # An orbit that closes in alternately may have been taken round twice.
        once = (cycles.last_period(self._ratios.of(path)) or math.inf) * interval
        if (laps := round(period / once)) > 1 and self._closes(state, period / laps):
            period, floquet = period / laps, floquet ** (1 / laps)
        amplitudes, shares = _moments(self._flow.weights @ path)
        return Attractor("cycle", amplitudes, shares, state, period, floquet, lyapunov=0.0)

    def _closes(self, state: Floats, period: float) -> bool:
        end = cycles.around(self._solver, state[None], period)[-1]
        return bool(abs(end - state).max() < _SAME_STATE)

    def _irregular(self, state: Floats, pooled: Floats) -> Attractor:
        """The end of an orbit that has had these pooled shares, and has not settled."""
        early, late = pooled[:_FIRST_STRETCH], pooled[len(pooled) // 2 :]
        period = _period(late)
        other = dataclasses.replace(self._point(state, None), settled=False)
        if period is not None:
            other = self._recurrent(state, period * self._interval)
        # A corner that is neutral to first order is approached only as a power of time.
        sinking = late.min() < min(0.5 * early.min(), _SINKING) and not self._flow.invents
        if other.settled or not sinking:
            return other
        edge = self._edge(state, late.min(axis=0) == late.min())
        lost = pooled[:, edge.shares == 0]
        returns = (np.minimum.accumulate(lost) < _RARE) & (lost > _COMMON)
        # A strategy may also have come back on the way to a rest that it cannot invade.
        amplitudes = None if returns.any() and self._can_be_invaded(edge) else edge.amplitudes
        return dataclasses.replace(edge, amplitudes=amplitudes, settled=False)

    def _can_be_invaded(self, edge: Attractor) -> bool:
        """By enough players of one lost strategy for terms of second order to show."""
        for invader in np.flatnonzero(edge.shares == 0):
            state = edge.state.copy()
            state[:, invader] = _INVADERS / (1 - _INVADERS)
            state = self._flow.shape.normalised(state)
            path = self._solver.orbit(state, self._interval, _LONGEST_STRETCH, _ROUGH)
            if (self._flow.weights @ path)[:, invader].max() > _INVADED:
                return True
        return False

    def _recurrent(self, state: Floats, period: float) -> Attractor:
        solver = self._solver
        exponent, foldings, path = lyapunov.largest(
            solver, self._ratios, state, solver.whole(3 * self._interval), 2 * self._work
        )
        if edge := self._loss(path):
            return edge
        amplitudes, shares = _moments(self._flow.weights @ path)
        if foldings > _CHAOTIC_FOLDINGS:
            return Attractor("chaos", amplitudes, shares, path[-1], lyapunov=exponent)
        if foldings < -_CHAOTIC_FOLDINGS and self._flow.discrete:
            # The map has locked on to a few points, and then all directions contract.
            floquet = math.exp(exponent * period)
            return Attractor("cycle", amplitudes, shares, path[-1], period, floquet, exponent)
        return Attractor("cycle", amplitudes, shares, path[-1], period, None, 0.0, settled=False)


def _moments(pooled: Floats) -> tuple[Floats, Floats]:
    """The amplitudes and the means. The window's ends fade, so that no part-turn counts."""
    weights = np.hanning(len(pooled))
    means: Floats = weights @ pooled / weights.sum()
    return np.sqrt(weights @ (pooled - means) ** 2 / weights.sum()), means


def _period(pooled: Floats) -> float | None:
    """The mean number of samples between rises of the widest-swinging share through its mean."""
    share = pooled[:, pooled.std(axis=0).argmax()]
    rises = np.flatnonzero((share[:-1] < share.mean()) & (share[1:] >= share.mean()))
    return float(np.diff(rises).mean()) if len(rises) > 2 else None
