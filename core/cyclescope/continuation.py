"""Pseudo-arclength continuation: a curve of solutions, followed through its folds."""

from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise

import numpy as np

from cyclescope.arrays import Floats

#: At a point with n + 1 coordinates: n residuals and their derivative, or None if it has none.
Equations = Callable[[Floats], tuple[Floats, Floats] | None]

_MOST_CORRECTIONS = 8
_MOST_STRIDES = 2000


def trace(
    equations: Equations,
    point: Floats,
    heading: Floats,
    *,
    stride: float,
    longest: Callable[[Floats, Floats], float],
    shortest: float,
    tolerance: float,
) -> Iterator[Floats]:
    """Successive solutions from ``point``, setting out along the unit vector ``heading``.

    ``longest`` limits the stride from a point along a tangent. The curve ends where no stride
    above ``shortest`` finds it again.
    """
    while stride > shortest:
        stride = min(stride, longest(point, heading))
        guess = point + stride * heading
        found = correct(equations, guess, tolerance, reach=stride / 2, normal=heading)
        if found is None:
            stride /= 3
            continue
        point, heading = found
        if np.linalg.norm(point - guess) < stride / 6:
            stride *= 2
        yield point


def crossings(start: Floats, curve: Iterator[Floats], goal: float) -> Iterator[Floats]:
    """About where a curve's last coordinate passes ``goal``, each time that it does."""
    for before, after in pairwise(chain([start], islice(curve, _MOST_STRIDES))):
        if (before[-1] > goal) != (after[-1] > goal):
            yield before + (after - before) * (goal - before[-1]) / (after[-1] - before[-1])


def correct(
    equations: Equations,
    guess: Floats,
    tolerance: float,
    reach: float,
    normal: Floats | None = None,
) -> tuple[Floats, Floats] | None:
    """Newton's method in the plane through ``guess``: the solution there, and its tangent.

    Without a ``normal``, the last coordinate stays. It gives up as soon as a step is longer than
    ``reach``, or than the step before.
    """
    normal = np.eye(len(guess))[-1] if normal is None else normal
    point = guess
    for _ in range(_MOST_CORRECTIONS):
        if (linear := equations(point)) is None:
            return None
        sides = np.zeros((len(point), 2))
        sides[:-1, 0], sides[-1, 1] = -linear[0], 1
        try:
            step, tangent = np.linalg.solve(np.vstack([linear[1], normal]), sides).T
        except np.linalg.LinAlgError:
            return None
        length = float(np.linalg.norm(step))
        if not length <= max(reach, tolerance):
            return None
        point, reach = point + step, length
        if length <= tolerance:
            return point, tangent / np.linalg.norm(tangent)
    return None
