"""A rest point under mutation, by the one method that always leads to one.

Under overwhelming mutation the only rest point is the centre. As mutation falls, the curve of
rest points through it may fold, but it can neither leave the simplex nor come back, so it passes
every rate of mutation. Its coordinates are the logarithms of all shares and of that rate.
"""

import dataclasses
import math
from functools import partial
from itertools import product

import numpy as np

from cyclescope import continuation
from cyclescope.arrays import Floats
from cyclescope.theory.flow import Flow

# Relative to selection. The rest point is then within a thousandth of the centre.
_OVERWHELMING_MUTATION = 1000
# Relative to selection. Below this, rounding can drown what mutation does to a neutral direction.
_NEGLIGIBLE_MUTATION = 1e-7


def from_centre(flow: Flow) -> Floats | None:
    """The classes' shares at rest, or None if a kink in the response breaks the curve."""
    centre, speed = flow.centre, flow.speed / flow.time_per_generation
    equations, goal = partial(_equations, flow), math.log(flow.mutation)
    first = last = np.append(np.log(centre), math.log(_OVERWHELMING_MUTATION * speed))
    along = np.eye(len(first))[-1]

    def just_past_goal(point: Floats, heading: Floats) -> float:
        nonlocal last
        last = point
        left = goal - point[-1]
        return float(left / heading[-1]) + 0.01 if left * heading[-1] > 0 else math.inf

    curve = continuation.trace(
        equations, first, -along, stride=2, longest=just_past_goal, shortest=1e-7, tolerance=1e-4
    )
    for guess in continuation.crossings(first, curve, goal):
        if found := continuation.correct(equations, guess, tolerance=1e-7, reach=1):
            return np.exp(found[0][:-1]).reshape(centre.shape)
    if last[-1] < math.log(_NEGLIGIBLE_MUTATION * speed):
        return np.reshape(np.exp(last[:-1]), centre.shape)
    return None


def _equations(flow: Flow, point: Floats) -> tuple[Floats, Floats] | None:
    """Each share's relative growth, but for each simplex's largest, which makes its sum 1."""
    if point[:-1].max() > 1 or abs(point).max() > 700:
        return None
    state = np.exp(point[:-1]).reshape(len(flow.weights), -1)
    mutation, shares = math.exp(point[-1]), state.ravel()
    velocity, derivative = dataclasses.replace(flow, mutation=mutation).linearised(state)
    by_shares = derivative.reshape(state.size, -1) * shares - np.diag(velocity.ravel())
    by_mutation = mutation * (flow.activity * (flow.centre - state)).ravel()
    rows = np.column_stack([by_shares, by_mutation, velocity.ravel()])
    for first, part in product(range(0, state.size, state.shape[1]), flow.shape.parts):
        own = slice(first + part.start, first + part.stop)
        total = rows[own][shares[own].argmax()]
        total.fill(0)
        total[own], total[-1] = shares[own], shares[own].sum() - 1
    rows /= abs(rows).max(axis=1, keepdims=True)
    return rows[:, -1], rows[:, :-1]
