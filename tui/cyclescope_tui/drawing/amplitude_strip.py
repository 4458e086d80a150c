"""The amplitude over the whole run, as a slim strip of bars."""

from typing import TYPE_CHECKING

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.runs.history import EVERYONE
from cyclescope_tui.drawing.canvas import Canvas
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.rounding import nearest

if TYPE_CHECKING:
    from cyclescope.runs.run import Run

_EIGHTHS = " ▁▂▃▄▅▆▇█"
# The Linux console has no eighths.
_HALVES = " ▄▄▄▄▄███"
_LENGTHS = (1, 1.5, 2, 3, 4, 6, 8, 10)
_TOPS = (0.1, 0.2, 0.3, 0.4, 0.5)
_LEAST_WINDOWS = 6


class AmplitudeStrip:
    """Serves the simulation and the theory, on one scale. It keeps the bars that are finished."""

    def __init__(self) -> None:
        self._measured_for: object = None
        self._finished: list[Floats] = []

    def paint(
        self, canvas: Canvas, left: int, run: "Run", source: int, window: int, look: Look
    ) -> None:
        """Each bar is the amplitude over the ``window`` generations up to its own, or more."""
        columns, length = canvas.width - left, _length(run.generation, window)
        bars = self._bars(run, window, length, columns)
        top = next((top for top in _TOPS if top * 1.00003 > bars.max()), _TOPS[-1])
        canvas.right(left - 1, canvas.height - 1, "0", "muted")
        canvas.right(left - 1, 0, numbers.plain(top)[1 - left :], "muted")
        blocks = _HALVES if look.charts == "block" else _EIGHTHS
        for y in range(canvas.height):
            canvas.put(left - 1, y, "│", "border")
        for x, amplitude in enumerate(bars[:, source].tolist(), left):
            eighths = max(nearest(amplitude / top * 8 * canvas.height), 1)
            for row in range(-(-eighths // 8)):
                canvas.put(x, canvas.height - 1 - row, blocks[min(eighths - 8 * row, 8)], "accent")
        for event in run.events:
            if event.kind == "change":
                _mark(canvas, left + min(event.generation * columns // length, columns - 1))
        for label in (f"whole run, to {numbers.compact(length)}", "whole run"):
            if canvas.is_blank(canvas.width - len(label) - 1, 0, len(label) + 1):
                canvas.right(canvas.width, 0, label, "faint")
                break

    def _bars(self, run: "Run", window: int, length: int, columns: int) -> Floats:
        """[column, simulation or theory]"""
        if (wanted := (run.history, window, length, columns)) != self._measured_for:
            self._measured_for, self._finished = wanted, []
        width = max(window, length // columns)
        # The first bars share the first whole window, since part of a swing understates it.
        ends = [max((column + 1) * length // columns, width) for column in range(columns)]
        if due := [end for end in ends[len(self._finished) :] if end <= run.generation]:
            generations, rows = run.history.samples()
            for end in due:
                first, last = np.searchsorted(generations, [end - width, end], side="right")
                self._finished.append(rows[min(first, last - 1) : last, :, EVERYONE, 0].std(axis=0))
        begun = min(run.generation * columns // length + 1, columns)
        return np.array(self._finished + [run.amplitude(window)] * (begun - len(self._finished)))


def _length(generation: int, window: int) -> int:
    """A round number of generations that holds the run with little to spare."""
    least = max(generation + 1, _LEAST_WINDOWS * window)
    decade: int = 10 ** (len(str(least)) - 1)
    return next(round(step * decade) for step in _LENGTHS if step * decade >= least)


def _mark(canvas: Canvas, x: int) -> None:
    """Above the bar if there is room, and otherwise in its foot."""
    if canvas.is_blank(x, 0):
        canvas.put(x, 0, "▼", "caution")
    elif canvas.rows[0][x][0] != "▼":
        canvas.put(x, canvas.height - 1, "▼", "accent reverse")
