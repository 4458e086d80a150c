"""Along one parameter: the leading growth rate, and the bifurcation diagram."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from cyclescope.analyses.bifurcation import Diagram
from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.theory.attractors.attractor import Point
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes, Range
from cyclescope_tui.drawing.canvas import Canvas
from cyclescope_tui.drawing.heat import extremes
from cyclescope_tui.drawing.look import Look

_LABEL_WIDTH = 7
#: For the equilibrium and the cycle, stable and unstable: a name, an ink and a marker.
_STYLES = {
    (False, True): ("stable", "good", "="),
    (False, False): ("unstable", "bad", "."),
    (True, True): ("cycle", "series1", "o"),
    (True, False): ("unstable cycle", "series0", "x"),
}


def paint_growth(canvas: Canvas, span: Range, x: Floats, growth: Floats, look: Look) -> Axes:
    """A line that breaks where there is no equilibrium."""
    low, high = extremes(growth)
    limits = (low, high) if high > low else (0, 0.1)
    axes = Axes(
        canvas,
        span,
        limits,
        y_label=numbers.plain,
        label_width=_LABEL_WIDTH,
        inline_labels=canvas.height < 8,
    )
    axes.level(0, look)
    pieces = np.split(np.arange(len(x)), np.flatnonzero(np.isnan(growth)))
    traces = [
        plot.Trace(axes.across(x[piece], look), axes.up(growth[piece], look), "series1", "*")
        for piece in pieces
    ]
    axes.show(plot.draw(traces, axes.width, axes.height, look))
    return axes


def paint_diagram(canvas: Canvas, span: Range, diagram: Diagram | None, look: Look) -> Axes:
    """The first share at the equilibrium, and its lowest and highest on each cycle."""
    axes = Axes(canvas, span, (0, 1), top=1, label_width=_LABEL_WIDTH)
    if diagram is None:
        return axes
    traces, used = [], set()
    for is_cycle, branch in [
        *((True, cycle) for cycle in diagram.cycles),
        (False, diagram.equilibria),
    ]:
        for stable, points in _stretches(branch, span):
            used.add((is_cycle, stable))
            _, ink, marker = _STYLES[is_cycle, stable]
            x, *shares = np.array([(point.value, point.low, point.high) for point in points]).T
            # What is unstable is dotted, so that it needs no colour.
            traces += [
                plot.Trace(axes.across(x, look), axes.up(y, look), ink, marker, stable)
                for y in shares
            ]
    axes.show(plot.draw(traces, axes.width, axes.height, look))
    end = 0
    for key, (name, ink, marker) in _STYLES.items():
        if key in used:
            symbol = marker if look.by_marker else "━" if key[1] else "·"
            end = canvas.text(end, 0, [(symbol, ink), (f" {name}", "muted")]) + 2
    return axes


def _stretches(branch: Sequence[Point], span: Range) -> Iterator[tuple[bool, list[Point]]]:
    """Runs of points of one stability, which also end where the branch has a gap."""
    longest = 0.111 * (span[1] - span[0])
    for (stable, joined), steps in itertools.groupby(
        itertools.pairwise(branch),
        lambda step: (step[1].stable, abs(step[1].value - step[0].value) < longest),
    ):
        if joined:
            pairs = list(steps)
            yield stable, [pairs[0][0], *(second for _, second in pairs)]
