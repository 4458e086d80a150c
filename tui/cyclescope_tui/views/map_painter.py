"""The Map view's side of the stage: it keeps the measurements coming, and paints them."""

import math
import threading
from functools import partial

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import InputError
from cyclescope.reports import numbers
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.drawing.heat import Scale, paint_heat
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.state.run_thread import Stage
from cyclescope_tui.state.surveys import Atlas, Plan

#: The panels of the view along one parameter, and the layer that each shows.
CURVES = {"growth": "eigenvalue", "cycle": "amplitude"}
_TITLES = {
    "eigenvalue": "Leading eigenvalue",
    "amplitude": "Amplitude of the theory",
    "coexistence": "Simulated coexistence",
}


def _extremes(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return float(finite.min(initial=0)), float(finite.max(initial=0))


class MapPainter:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._atlases: dict[bool, Atlas] = {}
        self._filling: tuple[Atlas, str, threading.Event] | None = None
        #: The axes last painted, for placing a click.
        self.drawn: Axes | None = None

    def stop_filling(self) -> None:
        if self._filling:
            self._filling[2].set()
        self._filling = None

    def _atlas(self, plan: Plan) -> Atlas:
        """The atlas for the present settings, with its filling under way."""
        (columns, rows), point, curves = plan.axes, plan.point, plan.curves
        # Where the scenario stands on the axes makes no difference to the map.
        fixed = {columns.key: columns.low, rows.key: point[rows.key] if curves else rows.low}
        scenario = plan.scenario
        try:
            scenario = scenario.replace(fixed)
        except InputError:
            scenario = scenario.replace({rows.key: point[rows.key]}) if curves else scenario
        wanted = Atlas(scenario, columns, None if curves else rows, plan.runs, plan.horizon)
        if self._atlases.get(curves) != wanted:
            self._atlases[curves] = wanted
        atlas, layer = self._atlases[curves], "amplitude" if curves else plan.layer
        if not (self._filling and self._filling[0] is atlas and self._filling[1] == layer):
            self.stop_filling()
            self._filling = atlas, layer, self._stage.background(partial(atlas.fill, layer))
        return atlas

    def sentence(self, plan: Plan) -> str:
        atlas = self._atlas(plan)
        cell = (0 if atlas.rows is None else plan.cursor[1], plan.cursor[0])
        growth, amplitude, share = (
            s.values[cell] if s.measured[cell] else None for s in atlas.layers.values()
        )
        facts = []
        if growth is not None:
            verdict = "unstable" if growth > 0 else "stable" if growth < 0 else "marginal"
            facts.append(
                "no equilibrium"
                if math.isnan(growth)
                else f"{verdict} (growth {numbers.figure(growth)} a generation)"
            )
        if amplitude is not None and not math.isnan(amplitude):
            facts.append(
                "orbit hits the edge" if math.isinf(amplitude) else f"amplitude {amplitude:.3f}"
            )
        if share is not None and not math.isnan(share):
            facts.append(f"{round(share * plan.runs)} of {plan.runs} runs coexist")
        place = ", ".join(
            f"{plan.name(key)} = {numbers.plain(value)}" for key, value in plan.point.items()
        )
        return f"At {place}: {', '.join(facts) or 'measuring'}."

    def paint(self, plan: Plan, panel: str, width: int, height: int, look: Look) -> Picture:
        canvas, atlas = Canvas(width, height), self._atlas(plan)
        if atlas.rows is None:
            return self._paint_curve(canvas, plan, atlas, CURVES.get(panel, "eigenvalue"), look)
        layer, columns, rows = plan.layer, atlas.columns, atlas.rows
        # Another thread is filling the layer, and the scale must cover all that is painted.
        progress, values = atlas.layers[layer].progress, atlas.layers[layer].values.copy()
        low, high = _extremes(values)
        scale = {
            "eigenvalue": Scale(high, low),
            "amplitude": Scale(max(math.ceil(high * 20), 1) / 20),
            "coexistence": Scale(1, percent=True),
        }[layer]
        axes = self.drawn = Axes(canvas, (columns.low, columns.high), (rows.low, rows.high), top=1)
        canvas.text(0, 0, plan.name(rows.key), "accent")
        canvas.text(max(axes.left, len(plan.name(rows.key)) + 1), 0, scale.legend(look, width))
        canvas.right(width, axes.baseline, f" {plan.name(columns.key)}", "accent")
        paint_heat(axes, values, scale, atlas.layers["eigenvalue"].values, look)
        x, y = plan.point.values()
        canvas.put(axes.column(x), axes.row(y), "◆", "text bold")
        footer = f"measuring {progress:.0%}" if progress < 1 else "line: edge of linear stability"
        return Picture(canvas, _TITLES[layer], footer)

    def _paint_curve(
        self, canvas: Canvas, plan: Plan, atlas: Atlas, layer: str, look: Look
    ) -> Picture:
        columns, survey = atlas.columns, atlas.layers[layer]
        low, high = _extremes(survey.values.copy())
        limits = (low, high) if high - low > (1e-3 if layer == "amplitude" else 0) else (0, 0.1)
        axes = self.drawn = Axes(
            canvas, (columns.low, columns.high), limits, y_label=numbers.plain, label_width=7
        )
        axes.level(0, look)
        measured = survey.measured[0].copy()
        x, y = np.array(columns.values, dtype=float)[measured], survey.values[0][measured]
        pieces = np.split(np.arange(len(x)), np.flatnonzero(~np.isfinite(y)))
        traces = [
            plot.Trace(axes.across(x[p], look), axes.up(y[p], look), "series1", "*")
            for p in pieces
            if len(p) > 1
        ]
        axes.show(plot.draw(traces, axes.width, axes.height, look))
        for value in x[np.isinf(y)]:
            canvas.put(axes.column(value), axes.top, "×", "faint")
        name, (cursor, level) = plan.name(columns.key), plan.point.values()
        for crossing in atlas.crossings:
            axes.mark(crossing.value, "▲", "caution")
        axes.mark(cursor, "◆", "text bold")
        title = (
            f"{_TITLES[layer]} along {name}, {plan.name(plan.axes[1].key)} = {numbers.plain(level)}"
        )
        if survey.progress < 1:
            return Picture(canvas, title, f"measuring {survey.progress:.0%}")
        if layer == "amplitude":
            return Picture(canvas, title, "× hits the edge" * bool(np.isinf(y).any()))
        found = [
            f"{'Hopf point' if c.hopf else 'stability changes'} at {name} = "
            f"{numbers.plain(round(c.value, 11), 7)}"
            for c in atlas.crossings
        ]
        return Picture(
            canvas,
            title,
            "▲ " + "; ".join(found) if found else "no Hopf point found",
            "caution" if found else "muted",
        )
