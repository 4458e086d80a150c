"""A map's layer along one parameter."""

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes, Range
from cyclescope_tui.drawing.canvas import Canvas
from cyclescope_tui.drawing.heat import extremes
from cyclescope_tui.drawing.look import Look


def paint_curve(
    canvas: Canvas, span: Range, x: Floats, y: Floats, least: float, look: Look
) -> Axes:
    """A line that breaks where ``y`` is not finite. A range below ``least`` is not magnified."""
    low, high = extremes(y)
    limits = (low, high) if high - low > least else (0, 0.1)
    axes = Axes(canvas, span, limits, y_label=numbers.plain, label_width=7)
    axes.level(0, look)
    pieces = np.split(np.arange(len(x)), np.flatnonzero(~np.isfinite(y)))
    traces = [
        plot.Trace(axes.across(x[piece], look), axes.up(y[piece], look), "series1", "*")
        for piece in pieces
        if len(piece) > 1
    ]
    axes.show(plot.draw(traces, axes.width, axes.height, look))
    for value in x[np.isinf(y)]:
        canvas.put(axes.column(value), axes.top, "×", "faint")
    return axes
