"""The Map view's painter: it keeps the measurements coming, and paints them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from cyclescope.analyses.grid import Axis
from cyclescope.analyses.maps import Survey
from cyclescope.errors import InputError
from cyclescope.figures import plots
from cyclescope.figures.drawing import Drawing
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.scenario.effects import warning
from cyclescope.scenario.keys import numeric_keys
from cyclescope_tui.drawing.axes import Axes
from cyclescope_tui.drawing.bifurcation import paint_diagram, paint_growth
from cyclescope_tui.drawing.canvas import Canvas, Picture, clipped
from cyclescope_tui.drawing.heat import Scale, extremes, paint_heat
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.rounding import floor
from cyclescope_tui.state.frames import Display, Frame, Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.surveys import LAYERS, bifurcations, fill, new_survey

#: The panels of the view along one parameter.
CURVES = ("growth", "cycle")
#: Each has another title beside a network.
_TITLES = {
    "eigenvalue": ("Leading eigenvalue", "Well-mixed leading eigenvalue"),
    "amplitude": ("Amplitude of the theory", "Amplitude of the well-mixed theory"),
    "coexistence": ("Simulated coexistence", "Simulated coexistence"),
    "diagram": ("Bifurcation diagram", "Well-mixed bifurcations"),
    "line": ("line: edge of linear stability", "line: edge of well-mixed linear stability"),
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
    #: Keeps the latest surveys, finished or not.
    survey: Callable[..., Survey] = field(default_factory=lambda: lru_cache(12)(new_survey))

    @property
    def point(self) -> dict[str, float]:
        return {axis.key: axis.values[at] for axis, at in zip(self.axes, self.cursor, strict=True)}

    def paint(self, live: LiveRun, display: Display) -> Frame:
        # The run's thread may be a change of game behind the view, or ahead of it.
        if not self.axes or not all(key in _names(live.scenario) for key in self.point):
            return Frame({}, live.generation, "")
        scenario, surveys = self._surveys(live.scenario)
        if self.curves:
            pictures = self._curves(scenario, surveys["eigenvalue"], live, display)
        else:
            pictures = self._map((surveys["eigenvalue"], surveys[self.layer]), live, display)
        return Frame(pictures, live.generation, self._sentence(live.scenario, surveys))

    def figure(self, live: LiveRun) -> Drawing:
        (scenario, surveys), (columns, rows) = self._surveys(live.scenario), self.axes
        if self.curves:
            task = live.background.want(bifurcations, (scenario, columns))
            if task.done and task.latest:
                return plots.bifurcation(scenario, columns, task.latest)
        elif (survey := surveys[self.layer]).progress == 1:
            growth = surveys["eigenvalue"].values
            return plots.layer(scenario, columns, rows, self.layer, survey.values, growth)
        raise InputError("The map is still being measured. Try again when it is complete.")

    def _surveys(self, scenario: Scenario) -> tuple[Scenario, dict[str, Survey]]:
        """The scenario at the map's corner, and the layers that apply."""
        columns, rows = self.axes
        if self.curves:
            scenario = _anchored(scenario, columns, rows.key, self.point[rows.key])
            return scenario, {"eigenvalue": self.survey(scenario, columns, None)}
        scenario = _anchored(scenario, columns, rows.key, rows.low)
        efforts = ((), (self.horizon,), (self.horizon, self.runs))
        return scenario, {
            layer: self.survey(scenario, columns, rows, *effort)
            for layer, effort in zip(LAYERS, efforts, strict=True)
        }

    def _sentence(self, scenario: Scenario, surveys: dict[str, Survey]) -> str:
        cell = (0 if self.curves else self.cursor[1], self.cursor[0])
        found = {layer: s.values[cell] for layer, s in surveys.items() if s.measured[cell]}
        facts = []
        if (growth := found.get("eigenvalue")) is not None and math.isnan(growth):
            facts.append("no equilibrium")
        elif growth is not None:
            verdict = "unstable" if growth > 0 else "stable" if growth < 0 else "marginal"
            facts.append(f"{verdict} (growth {numbers.figure(growth)} a generation)")
        if math.isinf(amplitude := found.get("amplitude", math.nan)):
            facts.append("orbit hits the edge")
        elif not math.isnan(amplitude):
            facts.append(f"amplitude {numbers.fixed(amplitude, 3)}")
        if facts and scenario.theory_ignores_network:
            facts[-1] += " if well mixed"
        if not math.isnan(share := found.get("coexistence", math.nan)):
            facts.append(f"{round(share * self.runs)} of {self.runs} runs coexist")
        names = _names(scenario)
        place = ", ".join(f"{names[key]} = {numbers.plain(at)}" for key, at in self.point.items())
        return f"At {place}: {', '.join(facts) or 'measuring'}."

    def _map(
        self, surveys: tuple[Survey, Survey], live: LiveRun, display: Display
    ) -> dict[str, Picture]:
        task, scenario = live.background.want(fill, surveys), live.scenario
        if (size := display.sizes.get("map")) is None:
            return {}
        names = tuple(_names(scenario)[axis.key] for axis in self.axes)
        version = task.latest, task.done
        heat, axes, progress = _heat(
            surveys, version, self.layer, self.axes, names, size, display.look
        )
        canvas, (x, y) = Canvas(*size), self.point.values()
        canvas.paste(0, 0, heat)
        canvas.put(axes.column(x), axes.row(y), "◆", "text bold")
        if idle := _warning(scenario, self.axes):
            footer = idle, "caution"
        elif progress < 1:
            footer = f"measuring {progress:.0%}", "muted"
        else:
            footer = _title("line", scenario), "muted"
        return {
            "map": Picture(canvas, _title(self.layer, scenario), *footer, locate=axes.fractions_at)
        }

    def _curves(
        self, scenario: Scenario, growth: Survey, live: LiveRun, display: Display
    ) -> dict[str, Picture]:
        (columns, rows), (cursor, level), names = self.axes, self.point.values(), _names(scenario)
        live.background.want(fill, (growth, growth))
        task = live.background.want(bifurcations, (scenario, columns))
        crossings = task.latest.crossings if task.latest else ()
        span, name, pictures = (columns.low, columns.high), names[columns.key], {}

        def add(
            panel: str, canvas: Canvas, axes: Axes, title: str, warned: str | None, otherwise: str
        ) -> None:
            for crossing in crossings:
                axes.mark(crossing.value, "▲", "caution")
            axes.mark(cursor, "◆", "text bold")
            footer = (warned, "caution") if warned else (otherwise, "muted")
            pictures[panel] = Picture(canvas, title, *footer, locate=axes.fractions_at)

        if size := display.sizes.get("growth"):
            canvas, measured = Canvas(*size), growth.measured[0].copy()
            x = np.array(columns.values, dtype=float)[measured]
            axes = paint_growth(canvas, span, x, growth.values[0][measured], display.look)
            title = f"{_title('eigenvalue', scenario)} along {name}"
            title += f", {names[rows.key]} = {numbers.plain(level)}"
            found = "; ".join(
                f"▲ {'Hopf point' if c.hopf else 'stability changes'} at {name} = "
                f"{numbers.plain(round(c.value, 11), 7)}"
                for c in crossings
            )
            add("growth", canvas, axes, title, found, "no Hopf point found" if task.done else "")
        if size := display.sizes.get("cycle"):
            canvas = Canvas(*size)
            axes = paint_diagram(canvas, span, task.latest, display.look)
            title = (
                f"{_title('diagram', scenario)} · share of {clipped(scenario.strategies[0], 12)}"
            )
            idle = _warning(live.scenario, self.axes[:1])
            add("cycle", canvas, axes, title, idle, "" if task.done else "following the cycle")
        return pictures


def _title(name: str, scenario: Scenario) -> str:
    return _TITLES[name][scenario.theory_ignores_network]


@lru_cache(maxsize=4)
def _names(scenario: Scenario) -> dict[str, str]:
    return {key: p.symbol or p.label for key, p in numeric_keys(scenario).items()}


@lru_cache(maxsize=4)
def _anchored(scenario: Scenario, columns: Axis, key: str, level: float) -> Scenario:
    """Where the scenario stands on the axes makes no difference to the map."""
    for changes in ({columns.key: columns.low, key: level}, {key: level}):
        try:
            return scenario.replace(changes)
        except InputError:
            continue
    return scenario


def _warning(scenario: Scenario, axes: tuple[Axis, ...]) -> str | None:
    """Of an axis whose key has no effect, or moves only the simulation or the theory."""
    return next(filter(None, (warning(scenario, axis.key) for axis in axes)), None)


@lru_cache(maxsize=1)
def _heat(
    surveys: tuple[Survey, Survey],
    version: object,
    layer: str,
    along: tuple[Axis, ...],
    names: tuple[str, ...],
    size: tuple[int, int],
    look: Look,
) -> tuple[Canvas, Axes, float]:
    """The map without its cursor. It is painted again only for a new ``version``."""
    canvas, (growth, survey), (columns, rows) = Canvas(*size), surveys, along
    # Another thread is filling the layer, and the scale must cover all that is painted.
    progress, values = survey.progress, survey.values.copy()
    low, high = extremes(values)
    scale = {
        "eigenvalue": Scale(high, low),
        "amplitude": Scale(max(-floor(-high * 20), 1) / 20),
        "coexistence": Scale(1, percent=True),
    }[layer]
    axes = Axes(canvas, (columns.low, columns.high), (rows.low, rows.high), top=1)
    end = canvas.text(0, 0, names[1], "accent")
    canvas.text(max(axes.left, end + 1), 0, scale.legend(look, canvas.width))
    canvas.right(canvas.width, axes.baseline, f" {names[0]}", "accent")
    paint_heat(axes, values, scale, growth.values, look)
    return canvas, axes, progress
