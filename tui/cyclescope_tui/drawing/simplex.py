"""The geometry of shares on a grid of cells: a triangle, a line, or a square for two sides."""

import math

import numpy as np

from cyclescope.arrays import Floats
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.rounding import floor, nearest

# A cell is about twice as tall as it is wide.
_ASPECT = 2.1
_ARROWS = "→↗↑↖←↙↓↘"


class Simplex:
    """The first corner is on top, as in the paper's Figure 4. A line has it on the right."""

    def __init__(self, corners: int, width: int, height: int) -> None:
        self.height = height
        rows, side, rise = max(height - 2, 1), width - 1.0, 0.0
        if corners > 2:
            side = min(side, (rows - 0.5) * _ASPECT / math.sin(math.pi / 3))
            rise = side * math.sin(math.pi / 3) / _ASPECT
        middle, base = width / 2, 1.3 + (rows - 0.5 - rise) // 2
        left, right = [middle - side / 2, base], [middle + side / 2, base]
        #: [corner, x or y], in cells from the bottom left.
        self.corners = np.array(
            [right, left] if corners == 2 else [[middle, base + rise], left, right]
        )

    @property
    def outline(self) -> Floats:
        """The shares at each corner in turn, and at the first again."""
        return np.eye(len(self.corners))[[*range(len(self.corners)), 0]]

    def label_at(self, place: int) -> tuple[int, int]:
        """The middle of a strategy's name."""
        x, y = self.cell(self.outline[place])
        return x, y - 1 if place == 0 and len(self.corners) == 3 else y + 1

    def place(self, shares: Floats) -> Floats:
        """Positions of shares, which are rescaled to sum to 1. NaN where all are zero."""
        total = shares.sum(axis=-1, keepdims=True)
        positions: Floats = shares / np.where(total > 0, total, np.nan) @ self.corners
        return positions

    def cell(self, shares: Floats) -> tuple[int, int]:
        x, y = np.nan_to_num(self.place(shares), nan=-5)
        return floor(x), self.height - 1 - floor(y)

    def shares_at(self, x: int, y: int) -> Floats:
        """The shares at a cell's centre. Outside the simplex, some are negative."""
        point = np.array([x + 0.5, self.height - y - 0.5])
        if len(self.corners) == 2:
            first = (point[0] - self.corners[1, 0]) / (self.corners[0, 0] - self.corners[1, 0] or 1)
            return np.array([first, 1 - first])
        system = np.vstack([self.corners.T, np.ones(3)])
        shares: Floats = np.linalg.lstsq(system, np.append(point, 1))[0]
        return shares

    def trace(self, shares: Floats, ink: str, marker: str, look: Look) -> plot.Trace:
        x, y = (self.place(shares) * look.dots).T
        return plot.Trace(x, y, ink, marker)

    def arrow(self, shares: Floats, velocity: Floats) -> str:
        """The way the drawn point moves, or a space where it is at rest."""
        across, up = (velocity - shares * velocity.sum() / shares.sum()) @ self.corners
        eighths = nearest(math.atan2(up * _ASPECT, across) / (math.pi / 4))
        return _ARROWS[eighths % 8] if across or up else " "


class Square(Simplex):
    """Two strategies a side: the first side's first share across, and the other's upward."""

    def __init__(self, width: int, height: int) -> None:
        self.height = height
        # The names have a row above and two below, and the first row is the picture's own.
        rise = max(min(height - 5, floor((width - 1) / _ASPECT)), 1)
        left, base = (width - rise * _ASPECT) / 2, 2.5 + max(height - 5 - rise, 0) // 2
        self._origin, self._extent = np.array([left, base]), np.array([rise * _ASPECT, rise])
        # A point is the sum of one point for each side, and so linear in the four shares.
        self.corners = np.array(
            [[left + rise * _ASPECT, 0], [left, 0], [0, base + rise], [0, base]]
        )

    @property
    def outline(self) -> Floats:
        return np.array([[x, 1 - x, y, 1 - y] for x, y in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))])

    def label_at(self, place: int) -> tuple[int, int]:
        """The first side's names stand below its ends, and the other's at the top and bottom."""
        x, y = self.cell(
            np.array([[1, 0, 0, 1], [0, 1, 0, 1], [0.5, 0.5, 1, 0], [0.5, 0.5, 0, 1]][place])
        )
        return x, y + (2, 2, -1, 1)[place]

    def place(self, shares: Floats) -> Floats:
        positions: Floats = shares @ self.corners
        return positions

    def shares_at(self, x: int, y: int) -> Floats:
        across, up = (np.array([x + 0.5, self.height - y - 0.5]) - self._origin) / self._extent
        return np.array([across, 1 - across, up, 1 - up])
