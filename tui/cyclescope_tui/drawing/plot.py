"""The one module that calls plotext, which aborts the process on a NaN or a far-off point."""

import re
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope_tui.drawing.canvas import Canvas
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.rounding import floors

# plotext has one figure for the whole process.
_FIGURE = threading.Lock()
_FIRST_COLOR = 16
_RUN = re.compile(r"(?:\x1b\[(?:38;5;(\d+)|[\d;]*)m)+|([^\x1b]+)")
# The Linux console's fonts have half blocks, but no quadrants.
_HALF_BLOCKS = str.maketrans("▘▝▖▗▌▐▚▞▛▜▙▟", "▀▀▄▄████████")


class Trace(NamedTuple):
    """Points in dots from the bottom left corner."""

    x: Floats | Integers
    y: Floats
    ink: str
    #: The character that draws it where series are told apart by marker.
    marker: str
    joined: bool = True


def draw(traces: Sequence[Trace], width: int, height: int, look: Look) -> Canvas:
    """Later traces lie on top. Points are held inside the canvas, and non-finite ones dropped."""
    import plotext

    canvas, (across, down) = Canvas(width, height), look.dots
    if width < 1 or height < 1 or not traces:
        return canvas
    with _FIGURE:
        plotext.terminal.limit(False, False)
        figure = plotext.figure
        figure.clear.data()
        figure.plot_size(width, height)
        figure.axes(False)
        figure.canvas("default")
        for axis, dots in (("x", width * across), ("y", height * down)):
            ruler = figure.ruler(axis)
            ruler.lim(0, dots)
            ruler.frequency(0)
            ruler.alignment(lim="edge")
        for index, trace in enumerate(traces):
            points = _safe_points(trace, width * across, height * down)
            if len(points):
                symbol = trace.marker if look.by_marker else "braille" if across == 2 else "hd"
                marker = plotext.marker(symbol, plotext.pixel(foreground=_FIRST_COLOR + index))
                signal = figure.signal(*points.T.tolist(), marker=marker)
                figure.draw(signal.lines(trace.joined))
        text = figure.build().string().translate(_HALF_BLOCKS)
    for row, line in zip(canvas.rows, text.split("\n"), strict=False):
        x, ink = 0, "text"
        for color, run in _RUN.findall(line):
            ink = traces[int(color) - _FIRST_COLOR].ink if color else ink
            for character in run:
                if character not in " \u2800":
                    row[x] = (character, ink)
                x += 1
    return canvas


def _safe_points(trace: Trace, width: int, height: int) -> Floats:
    points = np.column_stack([trace.x, trace.y])
    points = points[np.isfinite(points).all(axis=1)]
    # Just off each dot's centre, so that no line passes exactly between two dots.
    dots: Floats = np.clip(floors(points), 0, [width - 1, height - 1]) + 0.5031
    # A point costs plotext some ten microseconds, so none is sent twice in a row.
    fresh = np.ones(len(dots), bool)
    fresh[1:] = (dots[1:] != dots[:-1]).any(axis=1)
    return dots[fresh]
