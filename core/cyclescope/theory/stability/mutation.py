"""Where mutation moves an equilibrium."""

import dataclasses

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario import Scenario
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.homotopy import from_centre

# A branch starts at this fraction of the mutation rate, or at this multiple of selection.
_FAINT, _OVERWHELMING = 1e-6, 10
# Newton's method converges within so many steps or not at all, and to this relative error.
_MOST_NEWTON_STEPS, _TOLERANCE = 12, 1e-10
# Steps that lengthen by a fifth each reach 1e12 times the first; at this size Newton's take over.
_MOST_IMPLICIT_STEPS, _NEARLY_SETTLED = 150, 1e-6
# A share that moves further has jumped to another branch.
_NEARBY = 0.1
# Of the way along a branch. Needing a shorter stride means a fold.
_SHORTEST_STRIDE = 1e-3


def equilibrium_state(scenario: Scenario, flow: Flow) -> Floats | None:
    """The shares [class, strategy] at the interior equilibrium, moved by any mutation."""
    interior = flow.rule.interior(flow.rule.perceived(scenario.game), flow.tuning)
    if flow.mutation:
        return displaced_equilibrium(flow, interior)
    return None if interior is None else flow.everywhere(interior)


def displaced_equilibrium(flow: Flow, interior: Floats | None) -> Floats | None:
    """The classes' shares at rest under mutation.

    The game's interior equilibrium is followed as mutation rises from nothing. Where there is
    none, or it vanishes on the way, the centre is followed as mutation falls from infinity.
    Past a fold in that, the flow may lead to an attractor; failing that, the curve of rest points
    is followed through its folds.
    """
    if interior is not None:
        found = _follow(flow, flow.everywhere(interior), first=_FAINT)
        if found is not None:
            return found
    centre = flow.centre
    overwhelming = max(1.0, _OVERWHELMING * flow.speed / flow.time_per_generation / flow.mutation)
    found = _follow(flow, centre, first=overwhelming)
    if found is None:
        found = settle(flow, centre)
    return from_centre(flow) if found is None else found


def nearby(flow: Flow, state: Floats) -> Floats | None:
    """The rest point that continues ``state``, a rest point of a slightly different flow."""
    found = _newton(flow, state)
    return found if found is not None and abs(found - state).max() < _NEARBY else None


def _follow(flow: Flow, state: Floats, first: float) -> Floats | None:
    """Continue a rest point from ``first`` times the mutation rate to the rate itself."""
    reached, stride = 0.0, 1.0 if first < 1 else 0.25
    found = _newton(dataclasses.replace(flow, mutation=flow.mutation * first), state)
    while found is not None and reached < 1:
        goal = min(reached + stride, 1.0)
        nearer = dataclasses.replace(flow, mutation=flow.mutation * first ** (1 - goal))
        attempt = _newton(nearer, found)
        if attempt is not None:
            found, reached, stride = attempt, goal, stride * 1.5
        elif (stride := stride / 3) < _SHORTEST_STRIDE:
            return None
    return found


def _newton(flow: Flow, state: Floats) -> Floats | None:
    for _ in range(_MOST_NEWTON_STEPS):
        step = _implicit_step(flow, state, np.inf)
        if step is None or (state + step).min() <= 0:
            return None
        state = state + step
        if (abs(step) <= _TOLERANCE * state + 1e-15).all():
            return state
    return None


def settle(flow: Flow, state: Floats) -> Floats | None:
    """A rest point, found by following the flow itself in ever longer implicit steps."""
    duration = flow.time_per_generation / flow.speed
    for _ in range(_MOST_IMPLICIT_STEPS):
        step = _implicit_step(flow, state, duration)
        if step is None or (state + step).min() <= 0:
            duration /= 4
            continue
        state, duration = state + step, duration * 1.2
        if abs(step).max() < _NEARLY_SETTLED and (found := _newton(flow, state)) is not None:
            return found
    return None


def _implicit_step(flow: Flow, state: Floats, duration: float) -> Floats | None:
    """A linearised backward Euler step. An infinite one is Newton's."""
    velocity, derivative = flow.linearised(state)
    jacobian, free = flow.shape.reduced(derivative), velocity[:, flow.shape.free]
    try:
        step = np.linalg.solve(np.eye(len(jacobian)) / duration - jacobian, free.ravel())
    except np.linalg.LinAlgError:
        return None
    if not np.isfinite(step).all():
        return None
    return flow.shape.completed(np.asarray(step, float).reshape(free.shape))
