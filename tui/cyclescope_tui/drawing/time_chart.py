"""Shares against time. The axes stand still and the trace advances, as on an oscilloscope.

So a frame redraws only the newest columns.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.reports import numbers
from cyclescope.runs.history import SIMULATION, History
from cyclescope.runs.run import Run
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes, Range
from cyclescope_tui.drawing.canvas import BLANK, Canvas
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.rounding import floor, floors
from cyclescope_tui.drawing.time_window import Stretch

#: The columns left of the curves.
GUTTER = 4
# A column's line depends on the two before it.
_OVERLAP = 2
# With fewer dots than this to a period, swings run into each other.
_LEGIBLE_PERIOD = 4.5
# Dots a second, beyond which a curve grows by whole cells. Each step costs a call of plotext.
_FASTEST_BY_DOTS = 8
# A peak may pass the end of the axis by this part of its length, which is less than a dot.
_OVERSHOOT = 0.01234


class Curve(NamedTuple):
    group: int
    strategy: int
    label: str
    ink: str
    marker: str


class Subject(NamedTuple):
    """What one chart shows."""

    run: Run
    source: int
    equilibrium: Floats | None
    canvas: Canvas
    curves: tuple[Curve, ...] = ()
    #: The canvas's rows that it takes. Only a chart that reaches the last has a time axis.
    rows: slice = slice(None)
    #: The generations of a swing, if the shares swing.
    period: float | None = None


class TimeCharts:
    """Charts with the same axes, which fit what they show."""

    def __init__(self) -> None:
        self._traces: dict[object, _Trace] = {}

    def paint(
        self, subjects: Sequence[Subject], stretches: Sequence[Stretch], look: Look, speed: int = 0
    ) -> None:
        known, self._traces = self._traces, {}
        charts = []
        for run, source, _, _, curves, _, period in subjects:
            keys = [(run.history, source, curves, stretch, period, look) for stretch in stretches]
            self._traces |= {key: known.get(key) or _Trace(*key) for key in keys}
            charts.append([self._traces[key] for key in keys])
        shares = [share for trace in self._traces.values() for share in trace.follow(speed)]
        for subject in subjects:
            if subject.equilibrium is not None:
                shares += [subject.equilibrium[curve.strategy] for curve in subject.curves]
        limits = _fitted(min(shares), max(shares))
        for subject, traces in zip(subjects, charts, strict=True):
            left, rows = 0, subject.canvas.rows[subject.rows]
            marks = tuple(subject.run.events), np.asarray(subject.equilibrium).tolist()
            wanted = limits, len(rows), marks
            for trace in traces:
                if trace.shown is None or trace.shown[0] != wanted:
                    trace.shown = wanted, _with_axes(subject, trace, limits, first=not left)
                part = trace.shown[1]
                for row, cells in zip(rows, part.rows, strict=True):
                    row[left : left + part.width] = cells[: max(len(row) - left, 0)]
                left += part.width


def _fitted(low: float, high: float) -> Range:
    """In whole tenths."""
    slack = _OVERSHOOT * (high - low) + 1e-6
    bottom = min(math.floor(10 * (low + slack)), 9)
    return bottom / 10, max(math.ceil(10 * (high - slack)), bottom + 1) / 10


def _with_axes(subject: Subject, trace: "_Trace", limits: Range, *, first: bool) -> Canvas:
    def label(share: float) -> str:
        return numbers.plain(share) if first and share == round(share, 1) else ""

    start, end, columns = trace.stretch
    rows = range(subject.canvas.height)[subject.rows]
    gutter, height = GUTTER if first else 1, len(rows)
    canvas = Canvas(gutter + columns, height)
    # With no row to spare, the time axis falls just below the canvas.
    timed = rows.stop == subject.canvas.height and height >= 5
    axes = Axes(
        canvas,
        (start, end),
        limits,
        bottom=height if timed else height + 1,
        y_label=label,
        label_width=gutter - 1,
        inline_labels=True,
    )
    # Unless the first tick's label has taken the corner.
    if first and timed and canvas.rows[-1][GUTTER - 1][0] == "└":
        canvas.text(0, axes.baseline, "gen", "muted")
    if subject.equilibrium is not None:
        for curve in trace.curves:
            axes.level(subject.equilibrium[curve.strategy], trace.look)
    axes.show(trace.drawn(axes, limits))
    for event in subject.run.events:
        if start <= event.generation <= end:
            if event.kind == "change":
                axes.mark(event.generation, "▲", "accent")
            elif subject.source == SIMULATION:
                axes.mark(event.generation, "×", "bad bold")
    return canvas


class _Trace:
    """The curves over one stretch. It keeps the columns that it has finished."""

    def __init__(
        self,
        history: History,
        source: int,
        curves: tuple[Curve, ...],
        stretch: Stretch,
        period: float | None,
        look: Look,
    ) -> None:
        self._history, self._source = history, source
        self.curves, self.stretch, self.look = curves, stretch, look
        dots, length = max(stretch.columns, 1) * look.dots[0], stretch.end - stretch.start
        self._edges = stretch.start + np.arange(dots + 1) * length // dots
        self._edges[-1] += 1  # The axis includes its end.
        # Swings that cannot be told apart give way to their envelope, as in a sound editor.
        swing = (period or math.inf) / length * dots
        self._memory = floor(swing) if swing < _LEGIBLE_PERIOD * len(curves) ** 0.5 else None
        self._coarseness = 0
        #: [curve, lowest or highest, column of dots]
        self._bounds = np.zeros((len(curves), 2, 0))
        #: The same in dots, as it was last drawn.
        self._heights = self._bounds
        self._canvas, self._drawn_for = Canvas(0, 0), object()
        #: What it was last shown with and the result, until it has grown.
        self.shown: tuple[object, Canvas] | None = None

    def follow(self, speed: int) -> Range:
        """Catch up with the run. Returns the lowest share and the highest."""
        history = self._history
        coarseness = history.span if self.stretch.start < history.oldest_exact else 0
        done = self._bounds.shape[2] if coarseness == self._coarseness else 0
        # A column of dots is drawn once it is complete, so most frames have nothing to draw.
        complete = int(np.searchsorted(self._edges[1:], history.length, side="right"))
        if speed * len(self._edges) > _FASTEST_BY_DOTS * (self.stretch.end - self.stretch.start):
            complete -= complete % self.look.dots[0]
        if 1 < done >= complete:
            return self._bounds.min(), self._bounds.max()
        self._coarseness, self.shown = coarseness, None
        done = max(done - 1, 0)
        edges = self._edges[done : max(complete, 1) + 1]
        groups = {
            group: np.array(history.envelope(edges, self._source, group))
            for group in {curve.group for curve in self.curves}
        }
        fresh = [groups[curve.group][:, :, curve.strategy] for curve in self.curves]
        self._bounds = np.concatenate([self._bounds[:, :, :done], fresh], axis=2)
        return self._bounds.min(), self._bounds.max()

    def drawn(self, axes: Axes, limits: Range) -> Canvas:
        heights, before = floors(axes.up(self._bounds, self.look)), self._heights
        self._heights = heights
        if (limits, axes.height) != self._drawn_for:
            self._drawn_for, self._canvas = (limits, axes.height), Canvas(axes.width, axes.height)
            before = before[:, :, :0]
        count = before.shape[2]
        moved = np.flatnonzero((heights[:, :, :count] != before).any(axis=(0, 1)))
        if len(moved) or heights.shape[2] > count:
            self._redraw(max(min([count, *moved]) // self.look.dots[0] - 1, 0))
        return self._canvas

    def _redraw(self, column: int) -> None:
        """From this column on."""
        across, canvas, curves = self.look.dots[0], self._canvas, self.curves
        first = max(column - _OVERLAP, 0)
        heights = self._heights if self._memory is None else _envelope(self._heights, self._memory)
        traces, turns = [], []
        for place, (lows, highs) in enumerate(heights[:, :, first * across :]):
            style, dots = (curves[place].ink, curves[place].marker), np.arange(len(lows))
            # Several filled envelopes would hide each other.
            outlined = self._memory is not None and len(curves) > 1
            lines = [(dots, lows), (dots, highs)] if outlined else [_zigzag(lows, highs)]
            traces += [plot.Trace(x, y, *style) for x, y in lines]
            if place < len(curves) - 1:
                # A cell has one colour, so where curves coincide they take turns on top.
                x, y = map(np.concatenate, zip(*lines, strict=True))
                own = (x // across + first) % len(curves) == place
                turns.append(plot.Trace(x[own], y[own], *style, joined=False))
        width = -(-heights.shape[2] // across) - first
        fresh = plot.draw(traces + turns, width, canvas.height, self.look)
        for row, cells in zip(canvas.rows, fresh.rows, strict=True):
            row[column:] = (cells[column - first :] + [BLANK] * len(row))[: len(row) - column]


def _zigzag(lows: Floats, highs: Floats) -> tuple[Integers, Floats]:
    """Through the lowest and the highest point of each dot's column, so that peaks survive."""
    rising = np.diff(lows + highs, prepend=0) >= 0
    heights = np.column_stack([np.where(rising, lows, highs), np.where(rising, highs, lows)])
    return np.repeat(np.arange(len(lows)), 2), heights.ravel()


def _envelope(bounds: Floats, memory: int) -> Floats:
    """The lowest and the highest of each column and of the ``memory`` before it."""
    recent = np.maximum(np.arange(bounds.shape[2])[:, None] - np.arange(memory + 1), 0)
    return np.stack([bounds[:, 0, recent].min(axis=2), bounds[:, 1, recent].max(axis=2)], axis=1)
