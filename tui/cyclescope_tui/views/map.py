"""Stability, amplitude and coexistence over two parameters, or along one."""

import dataclasses
import math
import threading
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from textual.geometry import Region

from cyclescope.errors import InputError
from cyclescope.experiments.grid import Axis
from cyclescope.keys import matters, numeric_keys, value_of
from cyclescope.parameters import Parameter
from cyclescope.scenario import Scenario
from cyclescope_tui.drawing import numbers, plot
from cyclescope_tui.drawing.axes import Axes
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.settings import Setting, view_setting
from cyclescope_tui.views.atlas import LAYERS, Atlas
from cyclescope_tui.views.base import DIRECTIONS, Key, View, stacked
from cyclescope_tui.views.compare import HORIZON
from cyclescope_tui.views.heat import Scale, nearest_steps, paint_heat

if TYPE_CHECKING:
    from cyclescope_tui.explorer import Explorer

_RUNS = Parameter("runs", "Simulations at each point of the map.", limits=(1, 1000), whole=True)
_TITLES = {
    "eigenvalue": "Leading eigenvalue",
    "amplitude": "Amplitude of the theory",
    "coexistence": "Simulated coexistence",
}
_CURVES = {"growth": "eigenvalue", "cycle": "amplitude"}
_STEPS = (41, 21)


def _choices(scenario: Scenario) -> dict[str, Parameter]:
    """The keys that an axis can vary."""
    return {
        key: parameter
        for key, parameter in numeric_keys(scenario).items()
        if key != "seed" and matters(scenario, ".".join(key.split(".")[:2]))
    }


class MapView(View):
    name = "map"
    first_focus = "map"
    animated = False

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self.layer, self.curves, self.runs, self.horizon = LAYERS[0], False, 5, 20_000
        self._axes: list[Axis] = []
        self._axes_for: Scenario | None = None
        self._cursor = [0, 0]
        self._atlases: dict[bool, Atlas] = {}
        self._filling: tuple[Atlas, str, threading.Event] | None = None
        self._drawn: Axes | None = None

    def layout(self, area: Region) -> dict[str, Region]:
        self._fit_axes()
        return dict(zip(_CURVES, stacked(area, 2), strict=True)) if self.curves else {"map": area}

    def _fit_axes(self) -> None:
        """Keep the axes while the scenario has their keys, and put the cursor on the scenario."""
        scenario, before = self.explorer.session.scenario, self._axes_for
        if scenario is before:
            return
        choices = _choices(scenario)
        same_game = before is not None and before.game.kind == scenario.game.kind
        if not same_game or any(axis.key not in choices for axis in self._axes):
            upward = ("theory.rates.2", "rates.spread", "rates.values.1")
            keys = (scenario.game.leading_key, next(key for key in upward if key in choices))
            self._axes = [
                Axis.around(scenario, key, steps) for key, steps in zip(keys, _STEPS, strict=True)
            ]
        self._axes_for = scenario
        self._cursor = [axis.nearest(value_of(scenario, axis.key)) for axis in self._axes]

    def keys(self) -> list[Key]:
        def next_layer() -> None:
            self.layer, self.curves = LAYERS[(LAYERS.index(self.layer) + 1) % len(LAYERS)], False

        def toggle_curves() -> None:
            self.curves = not self.curves

        return [
            Key("enter", "open", self._open),
            Key("l", "layer", next_layer),
            Key("d", "map" if self.curves else "curves", toggle_curves),
        ]

    def settings(self) -> list[Setting]:
        self._fit_axes()
        choices, rows = _choices(self.explorer.session.scenario), []
        for index, (name, axis) in enumerate(zip("xy", self._axes, strict=True)):
            free = {
                key.partition(".")[2]: key for key in choices if key != self._axes[1 - index].key
            }
            choice = Parameter(
                f"{name} axis",
                f"The parameter along {name}.",
                choices=tuple(free),
                form="any single number",
            )
            rows.append(
                view_setting(
                    "Map",
                    choice,
                    axis.key.partition(".")[2],
                    partial(self._set_key, index, free),
                )
            )
            for end, label in (("low", "from"), ("high", "to")):
                bound = dataclasses.replace(
                    choices[axis.key],
                    label=f"{name} {label}",
                    symbol="",
                    help=f"An end of the {name} axis.",
                    restarts=False,
                )
                rows.append(
                    view_setting(
                        "Map", bound, getattr(axis, end), partial(self._set_end, index, end)
                    )
                )
        return [
            *rows,
            view_setting("Map", _RUNS, self.runs, partial(setattr, self, "runs")),
            view_setting("Map", HORIZON, self.horizon, partial(setattr, self, "horizon")),
        ]

    def _set_key(self, index: int, keys: dict[str, str], name: str) -> None:
        scenario, key = self.explorer.session.scenario, keys[name]
        self._axes[index] = Axis.around(scenario, key, _STEPS[index])
        self._cursor[index] = self._axes[index].nearest(value_of(scenario, key))

    def _set_end(self, index: int, end: str, value: float) -> None:
        ends = {"low": self._axes[index].low, "high": self._axes[index].high, end: value}
        if ends["high"] - ends["low"] <= 1e-9 * max(abs(ends["low"]), 1e-3):
            raise InputError("an axis must end above where it begins")
        self._axes[index] = dataclasses.replace(
            self._axes[index], low=ends["low"], high=ends["high"]
        )

    def steer(self, panel: str, key: str) -> bool:
        if key == "enter":
            self._open()
        else:
            moved = zip(self._cursor, DIRECTIONS[key], _STEPS, strict=True)
            self._cursor = [min(max(at + by, 0), steps - 1) for at, by, steps in moved]
        return True

    def click(self, panel: str, x: int, y: int) -> None:
        axes = self._drawn
        if axes and 0 <= x - axes.left < axes.width:
            self._cursor[0] = nearest_steps(axes.width, _STEPS[0])[x - axes.left]
            if panel == "map" and 0 <= y - axes.top < axes.height:
                self._cursor[1] = nearest_steps(axes.height, _STEPS[1])[axes.baseline - 1 - y]

    def _point(self) -> dict[str, float]:
        return {
            axis.key: axis.values[at] for axis, at in zip(self._axes, self._cursor, strict=True)
        }

    def _open(self) -> None:
        self.explorer.session.open(self.explorer.session.scenario.replace(self._point()))
        self.explorer.show("live")

    def leave(self) -> None:
        self.explorer.stage.submit(self._stop_filling)

    def _stop_filling(self) -> None:
        if self._filling:
            self._filling[2].set()
        self._filling = None

    def _atlas(self) -> Atlas:
        """The atlas for the present settings, with its filling under way."""
        (columns, rows), point, curves = self._axes, self._point(), self.curves
        # Where the scenario stands on the axes makes no difference to the map.
        fixed = {columns.key: columns.low, rows.key: point[rows.key] if curves else rows.low}
        scenario = self._axes_for or self.bench.scenario
        try:
            scenario = scenario.replace(fixed)
        except InputError:
            scenario = scenario.replace({rows.key: point[rows.key]}) if curves else scenario
        wanted = Atlas(scenario, columns, None if curves else rows, self.runs, self.horizon)
        if self._atlases.get(curves) != wanted:
            self._atlases[curves] = wanted
        atlas, layer = self._atlases[curves], "amplitude" if curves else self.layer
        if not (self._filling and self._filling[0] is atlas and self._filling[1] == layer):
            self._stop_filling()
            self._filling = atlas, layer, self.explorer.stage.background(partial(atlas.fill, layer))
        return atlas

    def _name(self, key: str) -> str:
        parameter = numeric_keys(self._axes_for or self.bench.scenario)[key]
        return parameter.symbol or parameter.label

    def sentence(self) -> str:
        atlas = self._atlas()
        cell = (0 if atlas.rows is None else self._cursor[1], self._cursor[0])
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
            facts.append(f"{round(share * self.runs)} of {self.runs} runs coexist")
        place = ", ".join(
            f"{self._name(key)} = {numbers.plain(value)}" for key, value in self._point().items()
        )
        return f"At {place}: {', '.join(facts) or 'measuring'}."

    def paint(self, panel: str, width: int, height: int) -> Picture:
        canvas, atlas = Canvas(width, height), self._atlas()
        if atlas.rows is None:
            return self._paint_curve(canvas, atlas, _CURVES.get(panel, "eigenvalue"))
        layer, look, columns, rows = self.layer, self.explorer.look, atlas.columns, atlas.rows
        low, high = atlas.extremes(layer)
        scale = {
            "eigenvalue": Scale(high, low),
            "amplitude": Scale(max(math.ceil(high * 20), 1) / 20),
            "coexistence": Scale(1, percent=True),
        }[layer]
        axes = self._drawn = Axes(canvas, (columns.low, columns.high), (rows.low, rows.high), top=1)
        canvas.text(0, 0, self._name(rows.key), "accent")
        canvas.text(max(axes.left, len(self._name(rows.key)) + 1), 0, scale.legend(look, width))
        canvas.right(width, axes.baseline, f" {self._name(columns.key)}", "accent")
        paint_heat(axes, atlas.layers[layer].values, scale, atlas.layers["eigenvalue"].values, look)
        x, y = self._point().values()
        canvas.put(axes.column(x), axes.row(y), "◆", "text bold")
        progress = atlas.layers[layer].progress
        footer = f"measuring {progress:.0%}" if progress < 1 else "line: edge of linear stability"
        return Picture(canvas, _TITLES[layer], footer)

    def _paint_curve(self, canvas: Canvas, atlas: Atlas, layer: str) -> Picture:
        look, columns, survey = self.explorer.look, atlas.columns, atlas.layers[layer]
        low, high = atlas.extremes(layer)
        limits = (low, high) if high - low > (1e-3 if layer == "amplitude" else 0) else (0, 0.1)
        axes = self._drawn = Axes(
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
        name, (cursor, level) = self._name(columns.key), self._point().values()
        for crossing in atlas.crossings:
            axes.mark(crossing.value, "▲", "caution")
        axes.mark(cursor, "◆", "text bold")
        title = (
            f"{_TITLES[layer]} along {name}, "
            f"{self._name(self._axes[1].key)} = {numbers.plain(level)}"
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
