"""Shares against time. The axes stand still and the trace advances, as on an oscilloscope.

So a frame redraws only the newest columns, and a window that fills up turns half a page.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.runs.history import EVERYONE, FAST, SIMULATION, SLOW, History
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes, legend
from cyclescope_tui.drawing.canvas import BLANK, Canvas, clipped
from cyclescope_tui.drawing.look import Look

if TYPE_CHECKING:
    from cyclescope.runs.run import Run

# A column's line depends on the two before it.
_OVERLAP = 2


@dataclass
class ChartOptions:
    whole_run: bool = False
    #: None shows every strategy.
    strategy: int | None = None
    classes: bool = False

    def next_strategy(self, count: int) -> None:
        following = 0 if self.strategy is None else self.strategy + 1
        self.strategy = following if following < count else None

    def curves(self, names: tuple[str, ...]) -> list["Curve"]:
        one = min(self.strategy or 0, len(names) - 1)
        if self.classes:
            return [
                Curve(SLOW, one, 1, f"slow {clipped(names[one], 12)}"),
                Curve(FAST, one, 0, "fast"),
            ]
        shown = range(len(names)) if self.strategy is None else [one]
        return [Curve(EVERYONE, index, index, names[index]) for index in shown]

    def window(self, generation: int, timescale: float, speed: int, width: int) -> tuple[int, int]:
        """The generations at the two ends of a chart."""
        length = numbers.round_up(max(timescale * width / 14, 20))
        everything = numbers.round_up(generation + 1)
        if self.whole_run:
            return 0, round(max(length, everything))
        # At speed, a page still lasts about a second.
        half = round(max(length, min(numbers.round_up(2 * speed), everything)) / 2)
        start = max(math.floor(generation / half) - 1, 0) * half
        return start, start + 2 * half


@dataclass(frozen=True)
class Curve:
    group: int
    strategy: int
    series: int
    label: str


class TimeChart:
    def __init__(self, source: int) -> None:
        self._source = source
        self._drawn_for: object = None
        self._traces = Canvas(0, 0)
        self._finished_columns = 0

    def paint(
        self,
        canvas: Canvas,
        run: "Run | None",
        curves: list[Curve],
        window: tuple[int, int],
        equilibrium: Floats | None,
        look: Look,
        *,
        labelled: bool = True,
    ) -> None:
        entries = [(curve.series, curve.label) for curve in curves] if labelled else []
        names = legend(entries, canvas.width - 1, look)[: canvas.height // 4]
        top = canvas.lines(1, 0, names)
        # An odd number of rows puts the tick at 0.5 in the middle of its row.
        even = (canvas.height - top) % 2 == 0
        inline = canvas.height < 8 or (even and canvas.height < 14)
        top += even and not inline
        # With no row to spare, the time axis falls just below the canvas.
        bottom = canvas.height + (canvas.height < 5)
        axes = Axes(
            canvas, window, (0, 1), top=top, bottom=bottom, inline_labels=inline, label_width=3
        )
        if equilibrium is not None:
            for curve in curves:
                axes.level(equilibrium[curve.strategy], look)
        if run is None:
            return
        axes.show(self._trace(run.history, curves, window, axes, look))
        for event in run.events:
            if window[0] <= event.generation <= window[1]:
                if event.kind == "change":
                    axes.mark(event.generation, "▲", "accent")
                elif self._source == SIMULATION:
                    axes.mark(event.generation, "×", "bad bold")

    def _trace(
        self, history: History, curves: list[Curve], window: tuple[int, int], axes: Axes, look: Look
    ) -> Canvas:
        coarse = history.span if window[0] < history.oldest_exact else 0
        drawn_for = (history, curves, window, axes.width, axes.height, look, coarse)
        if drawn_for != self._drawn_for:
            self._drawn_for, self._finished_columns = drawn_for, 0
            self._traces = Canvas(axes.width, axes.height)
        across, length = look.dots[0], window[1] - window[0]
        keep = max(self._finished_columns - 1, 0)
        first = max(keep - _OVERLAP, 0)
        edges = window[0] + np.arange(first * across, axes.width * across + 1) * length // (
            axes.width * across
        )
        traces = []
        envelopes = {
            group: history.envelope(edges, self._source, group)
            for group in {c.group for c in curves}
        }
        for curve in reversed(curves):
            lows, highs = (
                axes.up(bound[:, curve.strategy], look) for bound in envelopes[curve.group]
            )
            rising = np.diff(lows + highs, prepend=0) >= 0
            heights = np.column_stack(
                [np.where(rising, lows, highs), np.where(rising, highs, lows)]
            )
            columns = np.repeat(np.arange(len(lows), dtype=float), 2)
            traces.append(
                plot.Trace(
                    columns, heights.ravel(), f"series{curve.series}", look.marker(curve.series)
                )
            )
        dots = len(traces[0].x) // 2
        width = -(-dots // across)
        for row, fresh in zip(
            self._traces.rows, plot.draw(traces, width, axes.height, look).rows, strict=True
        ):
            row[keep:] = (fresh[keep - first :] + [BLANK] * axes.width)[: axes.width - keep]
        self._finished_columns = first + max(dots - 1, 0) // across
        return self._traces
