"""The phase portrait of a few strategies: the flow among them, and its rest points."""

from collections.abc import Iterable

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.figures import simplex, text
from cyclescope.figures.simplex import Mark
from cyclescope.figures.types import Axes
from cyclescope.theory.flow import Flow

#: A rest point's shares of all strategies, its verdict, and the ends of its continuum.
Point = tuple[Floats, str, Floats | None]
#: The shape of a game whose state is the unit square.
SQUARE = (2, 2)


class Portrait:
    """With more than three strategies, the face on which only the ``corners`` are played.

    A ``SQUARE`` game has all four of its strategies as corners.

    Rate classes make the state more than a point of the simplex. The flow shown is that of
    classes which all have the same shares, and so is the flow at equal rates.
    """

    def __init__(
        self, flow: Flow, names: tuple[str, ...], corners: tuple[int, ...], points: Iterable[Point]
    ) -> None:
        self._flow, self._corners, self._count = flow, list(corners), len(names)
        self._names = [names[corner] for corner in corners]
        self._marks = [
            Mark(shares[self._corners], kind, None if ends is None else ends[:, self._corners])
            for shares, kind, ends in points
        ]
        self._is_square = flow.shape.sizes == SQUARE
        self._field = None
        if self._is_square:
            self._field = simplex.square_field(self.velocity)
        elif len(corners) == 3:
            self._field = simplex.field(self.velocity)

    def velocity(self, shown: Floats) -> Floats:
        """How the corners' shares of their own total change in a generation."""
        flow, shares = self._flow, np.zeros(self._count)
        shares[self._corners] = shown
        change = (flow.weights @ flow.velocity(flow.everywhere(shares)))[self._corners]
        change = (change - shown * change.sum()) * flow.time_per_generation
        # What rounding leaves of no motion has a direction too.
        return np.where(abs(change) < 1e-12 * flow.speed, 0, change)

    def draw(self, ax: Axes) -> text.Key:
        label = "flow at equal rates" if np.ptp(self._flow.rates) else "flow"
        if np.ptp(self._flow.activity):
            label = "flow if hubs had everyone's shares"
        if self._count > len(self._corners):
            label += ", on this face"
        if self._field is None:
            shares = np.linspace(0, 1, 401)
            speeds = np.array([self.velocity(np.array([x, 1 - x]))[0] for x in shares])
            key = simplex.phase_line(ax, self._names[0], shares, speeds, label)
        else:
            key = simplex.streamlines(ax, self._field, label, in_triangle=not self._is_square)
            outline = simplex.square if self._is_square else simplex.triangle
            outline(ax, self._names)
        return [*key, *simplex.rest_points(ax, self._marks)]


def is_in_view(shares: Floats, corners: tuple[int, ...]) -> bool:
    """Whether a point lies on the corners' face, or inside the simplex to be projected on it."""
    return bool(shares.all()) or np.count_nonzero(shares) == np.count_nonzero(shares[[*corners]])
