"""How many runs have lost no strategy, by generation, at each of some spreads."""

import math
from collections.abc import Sequence

import numpy as np

from cyclescope.analyses.ensemble import Ensemble
from cyclescope.reports import numbers
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes
from cyclescope_tui.drawing.canvas import Canvas
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import series_ink


def paint_survival(
    canvas: Canvas, spreads: Sequence[float], results: Sequence[Ensemble], look: Look
) -> None:
    horizon, table = results[0].generations, canvas.height - len(results) - 1
    axes = Axes(canvas, (0, horizon), (0, 1), bottom=table, y_label=lambda share: f"{share:.0%}")
    wide, traces = canvas.width >= 40, []
    heading = "  Δβ   coexist 95% limits    median" if wide else "  Δβ   coexist    median"
    if results[0].time_coexisting:
        heading = heading.replace("  coexist", "% of time")
    canvas.text(0, table, heading, "muted")
    for index, (spread, result) in enumerate(zip(spreads, results, strict=True)):
        line, ink, marker = numbers.plain(spread, 4).ljust(6), series_ink(index), look.marker(index)
        if result.runs:
            times, alive = np.array(result.survival).T
            x, y = np.repeat(times, 2)[1:], np.repeat(alive, 2)[:-1]
            traces.append(plot.Trace(axes.across(x, look), axes.up(y, look), ink, marker))
            # Under mutation no loss is final, so it is the share of the time that counts.
            share = result.time_coexisting or result.coexisting
            median = result.median_first_extinction.value
            line += f"{share.value:6.0%}"
            if wide:
                line += f"{share.low * 100:.0f}–{share.high:.0%}".rjust(11)
            beyond = f">{numbers.compact(horizon)}"
            line += (numbers.count(median) if math.isfinite(median) else beyond).rjust(10)
        canvas.text(0, table + 1 + index, [(f"{marker} ", ink), (line, "text")])
    axes.show(plot.draw(traces, axes.width, axes.height, look))
