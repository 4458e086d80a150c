"""The geometry of a triangle of shares, or of a line for two, on a grid of cells."""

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

    def __init__(self, corners: int, width: int, height: int, top: int) -> None:
        self.height = height
        rows = max(height - top - 2, 1)
        side = (
            width - 1.0
            if corners == 2
            else min(width - 1.0, (rows - 0.5) * _ASPECT / math.sin(math.pi / 3))
        )
        rise = 0 if corners == 2 else side * math.sin(math.pi / 3) / _ASPECT
        middle, base = width / 2, 1.3 + (rows - 0.5 - rise) // 2
        left, right = [middle - side / 2, base], [middle + side / 2, base]
        #: [corner, x or y], in cells from the bottom left.
        self.corners = np.array(
            [right, left] if corners == 2 else [[middle, base + rise], left, right]
        )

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
        return (
            _ARROWS[nearest(math.atan2(up * _ASPECT, across) / (math.pi / 4)) % 8]
            if across or up
            else " "
        )
