"""Painting a map's layers: its colours, its legend and its stability boundary."""

import math
from dataclasses import dataclass

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes
from cyclescope_tui.drawing.canvas import BLANK, Canvas, Cell, Span
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import HEAT_LEVELS
from cyclescope_tui.drawing.rounding import denoised, floor, nearest

# Each shade has a character, which shows wherever colour alone will not do.
_SHADES = {
    **{f"heat{level}": character for level, character in enumerate(".:-=+*%#")},
    **{f"cool{level}": character for level, character in enumerate(".:-=")},
    **{f"warm{level}": character for level, character in enumerate("+*%#")},
    "white": "0",
}
_DARK_SHADES = {"heat0", "heat1", "heat2", "cool3", "warm3"}


def _cell(shade: str, look: Look) -> Cell:
    if look.colors == "256":
        return _SHADES[shade], f"{shade} on {shade}"
    return _SHADES[shade], "text" if shade == "white" else shade


@dataclass(frozen=True)
class Scale:
    """From 0 to ``high``, or, if ``low`` is given, outward from 0 to both."""

    high: float
    low: float | None = None
    percent: bool = False

    def cell(self, value: float, look: Look) -> Cell:
        if math.isnan(value):
            return BLANK
        if math.isinf(value):
            return "×", "faint"
        if self.low is None:
            level = min(floor(value / self.high * HEAT_LEVELS), HEAT_LEVELS - 1)
            return _cell(f"heat{level}", look)
        if value == 0:
            return _cell("white", look)
        level = min(floor(4 * value / (self.high if value > 0 else self.low)), 3)
        return _cell(f"{'warm' if value > 0 else 'cool'}{level}", look)

    def legend(self, look: Look, width: int) -> list[Span]:
        def swatches(*shades: str) -> list[Span]:
            cells = [_cell(shade, look) for shade in shades]
            return [(character * (2 if width > 60 else 1), ink) for character, ink in cells]

        if self.low is None:
            ends = ("0%", "100%") if self.percent else ("0", numbers.plain(self.high))
            ramp = swatches(*(f"heat{level}" for level in range(HEAT_LEVELS)))
            collapse = [] if self.percent else [("  × hits the edge", "muted")]
            return [(f"{ends[0]} ", "muted"), *ramp, (f" {ends[1]}", "muted"), *collapse]
        return [
            (f"stable {numbers.figure(self.low, 2)} ", "muted"),
            *swatches("cool3", "cool2", "cool1", "cool0"),
            (" 0 ", "muted"),
            *swatches("warm0", "warm1", "warm2", "warm3"),
            (f" {numbers.figure(self.high, 2)} unstable", "muted"),
        ]


def extremes(values: Floats) -> tuple[float, float]:
    """The lowest and the highest finite value, with 0 between them."""
    finite = values[np.isfinite(values)]
    return float(finite.min(initial=0)), float(finite.max(initial=0))


def nearest_steps(cells: int, steps: int) -> list[int]:
    """The step of an axis that each cell shows."""
    return [nearest((cell + 0.5) / cells * (steps - 1)) for cell in range(cells)]


def paint_heat(axes: Axes, values: Floats, scale: Scale, growth: Floats, look: Look) -> None:
    heat, grid = Canvas(axes.width, axes.height), values.tolist()
    columns = nearest_steps(axes.width, values.shape[1])
    for y, row in enumerate(reversed(nearest_steps(axes.height, values.shape[0]))):
        cells = [scale.cell(value, look) for value in grid[row]]
        heat.rows[y] = [cells[column] for column in columns]
    edge = plot.draw([_boundary(growth, axes, look)], axes.width, axes.height, look)
    for y, line in enumerate(edge.rows):
        for x, cell in enumerate(line):
            if cell is not BLANK:
                shade = heat.rows[y][x][1].partition(" on ")[2]
                ink = "white" if shade in _DARK_SHADES else "black"
                heat.rows[y][x] = (cell[0], f"{ink} on {shade}" if shade else "text bold")
    axes.show(heat)


def _boundary(growth: Floats, axes: Axes, look: Look) -> plot.Trace:
    """The dots at which the growth, interpolated between the grid's points, changes sign."""
    fine = growth
    for dots in (axes.height * look.dots[1], axes.width * look.dots[0]):
        steps = np.arange(len(fine))
        positions = (np.arange(dots) + 0.5) / dots * steps[-1]
        fine = np.array([np.interp(positions, steps, line) for line in fine.T])
    fine = denoised(np.nan_to_num(fine))
    crossing = np.zeros(fine.shape, bool)
    crossing[:, 1:] |= fine[:, 1:] * fine[:, :-1] < 0
    crossing[1:] |= fine[1:] * fine[:-1] < 0
    rows, columns = np.nonzero(crossing)
    return plot.Trace(columns.astype(float), rows.astype(float), "text", "|", joined=False)
