"""The Map view's painter: it keeps the measurements coming, and paints them."""

import math
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from cyclescope.errors import InputError
from cyclescope.experiments.grid import Axis
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import numeric_keys
from cyclescope_tui.drawing.axes import Axes
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.drawing.heat import Scale, extremes, paint_heat
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.map_curves import paint_curve
from cyclescope_tui.drawing.rounding import floor
from cyclescope_tui.state.frames import Display, Frame, Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.surveys import LAYERS, Surveys

#: The panels of the view along one parameter, and the layer that each shows.
CURVES = {"growth": "eigenvalue", "cycle": "amplitude"}
_TITLES = {
    "eigenvalue": "Leading eigenvalue",
    "amplitude": "Amplitude of the theory",
    "coexistence": "Simulated coexistence",
}


@dataclass(frozen=True)
class MapPainter(Painter):
    animated = False

    axes: tuple[Axis, ...] = ()
    cursor: tuple[int, ...] = ()
    layer: str = LAYERS[0]
    curves: bool = False
    runs: int = 5
    horizon: int = 20_000
    #: The latest over two axes, and along one.
    measured: dict[bool, Surveys] = field(default_factory=dict, compare=False)

    @property
    def point(self) -> dict[str, float]:
        return {axis.key: axis.values[at] for axis, at in zip(self.axes, self.cursor, strict=True)}

    def paint(self, live: LiveRun, display: Display) -> Frame:
        # The run's thread may be a change of game behind the view, or ahead of it.
        if not self.axes or not all(key in _names(live.scenario) for key in self.point):
            return Frame({}, live.generation, "")
        surveys, layer = self._surveys(live.scenario), "amplitude" if self.curves else self.layer
        task = live.background.want((id(surveys), surveys, layer), partial(surveys.fill, layer))
        pictures = {}
        for name, size in display.sizes.items():
            if self.curves and name in CURVES:
                pictures[name] = self._curve(Canvas(*size), surveys, CURVES[name], display.look)
            elif not self.curves and name == "map":
                pictures[name] = self._map(size, surveys, (task.latest, task.done), display.look)
        return Frame(pictures, live.generation, self._sentence(surveys))

    def _surveys(self, scenario: Scenario) -> Surveys:
        (columns, rows), level = self.axes, self.point[self.axes[1].key]
        # Where the scenario stands on the axes makes no difference to the map.
        try:
            scenario = scenario.replace(
                {columns.key: columns.low, rows.key: level if self.curves else rows.low}
            )
        except InputError:
            scenario = scenario.replace({rows.key: level}) if self.curves else scenario
        wanted = Surveys(scenario, columns, None if self.curves else rows, self.runs, self.horizon)
        if self.measured.get(self.curves) != wanted:
            self.measured[self.curves] = wanted
        return self.measured[self.curves]

    def _sentence(self, surveys: Surveys) -> str:
        cell = (0 if self.curves else self.cursor[1], self.cursor[0])
        growth, amplitude, share = (
            s.values[cell] if s.measured[cell] else None for s in surveys.layers.values()
        )
        facts = []
        if growth is not None and math.isnan(growth):
            facts.append("no equilibrium")
        elif growth is not None:
            verdict = "unstable" if growth > 0 else "stable" if growth < 0 else "marginal"
            facts.append(f"{verdict} (growth {numbers.figure(growth)} a generation)")
        if amplitude is not None and math.isinf(amplitude):
            facts.append("orbit hits the edge")
        elif amplitude is not None and not math.isnan(amplitude):
            facts.append(f"amplitude {numbers.fixed(amplitude, 3)}")
        if share is not None and not math.isnan(share):
            facts.append(f"{round(share * self.runs)} of {self.runs} runs coexist")
        names = _names(surveys.scenario)
        place = ", ".join(f"{names[key]} = {numbers.plain(at)}" for key, at in self.point.items())
        return f"At {place}: {', '.join(facts) or 'measuring'}."

    def _map(self, size: tuple[int, int], surveys: Surveys, version: object, look: Look) -> Picture:
        heat, axes, progress = _heat(surveys, self.layer, (id(surveys), version), size, look)
        canvas, (x, y) = Canvas(*size), self.point.values()
        canvas.paste(0, 0, heat)
        canvas.put(axes.column(x), axes.row(y), "◆", "text bold")
        footer = f"measuring {progress:.0%}" if progress < 1 else "line: edge of linear stability"
        return Picture(canvas, _TITLES[self.layer], footer, locate=axes.fractions_at)

    def _curve(self, canvas: Canvas, surveys: Surveys, layer: str, look: Look) -> Picture:
        columns, survey, names = surveys.columns, surveys.layers[layer], _names(surveys.scenario)
        measured = survey.measured[0].copy()
        x, y = np.array(columns.values, dtype=float)[measured], survey.values[0][measured]
        least = 1e-3 if layer == "amplitude" else 0
        axes = paint_curve(canvas, (columns.low, columns.high), x, y, least, look)
        name, (cursor, level) = names[columns.key], self.point.values()
        for crossing in surveys.crossings:
            axes.mark(crossing.value, "▲", "caution")
        axes.mark(cursor, "◆", "text bold")
        title = f"{_TITLES[layer]} along {name}, {names[self.axes[1].key]} = {numbers.plain(level)}"
        found = [
            f"{'Hopf point' if c.hopf else 'stability changes'} at {name} = "
            f"{numbers.plain(round(c.value, 11), 7)}"
            for c in surveys.crossings
        ]
        if survey.progress < 1:
            footer = f"measuring {survey.progress:.0%}", "muted"
        elif layer == "amplitude":
            footer = "× hits the edge" if np.isinf(y).any() else "", "muted"
        else:
            footer = (
                ("▲ " + "; ".join(found), "caution") if found else ("no Hopf point found", "muted")
            )
        return Picture(canvas, title, *footer, locate=axes.fractions_at)


@lru_cache(maxsize=4)
def _names(scenario: Scenario) -> dict[str, str]:
    return {key: p.symbol or p.label for key, p in numeric_keys(scenario).items()}


@lru_cache(maxsize=1)
def _heat(
    surveys: Surveys, layer: str, version: object, size: tuple[int, int], look: Look
) -> tuple[Canvas, Axes, float]:
    """The map without its cursor. It is painted again only for a new ``version``."""
    canvas, columns, rows, names = (
        Canvas(*size),
        surveys.columns,
        surveys.rows,
        _names(surveys.scenario),
    )
    assert rows is not None
    # Another thread is filling the layer, and the scale must cover all that is painted.
    progress, values = surveys.layers[layer].progress, surveys.layers[layer].values.copy()
    low, high = extremes(values)
    scale = {
        "eigenvalue": Scale(high, low),
        "amplitude": Scale(max(-floor(-high * 20), 1) / 20),
        "coexistence": Scale(1, percent=True),
    }[layer]
    axes = Axes(canvas, (columns.low, columns.high), (rows.low, rows.high), top=1)
    end = canvas.text(0, 0, names[rows.key], "accent")
    canvas.text(max(axes.left, end + 1), 0, scale.legend(look, canvas.width))
    canvas.right(canvas.width, axes.baseline, f" {names[columns.key]}", "accent")
    paint_heat(axes, values, scale, surveys.layers["eigenvalue"].values, look)
    return canvas, axes, progress
