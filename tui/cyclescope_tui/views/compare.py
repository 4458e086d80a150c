"""The same game and the same start at three spreads, and how long each lasts over many runs."""

import math
import threading
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from textual.geometry import Region

from cyclescope.experiments.ensemble import MOST_GENERATIONS, Ensemble, Outcome, outcomes
from cyclescope.experiments.workers import spare_cores, threads
from cyclescope.reports import numbers
from cyclescope.runs.history import SIMULATION
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import spread_of, with_spread
from cyclescope.schema.parameters import Parameter
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.axes import Axes
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.drawing.time_chart import ChartOptions, TimeChart
from cyclescope_tui.state.analysis import analysis_of
from cyclescope_tui.state.narration import fate, is_cutting, recent_amplitude
from cyclescope_tui.state.settings import Setting, view_setting
from cyclescope_tui.views.base import LOADING, Key, View, stacked
from cyclescope_tui.views.live import chart_keys

if TYPE_CHECKING:
    from cyclescope.runs.run import Run
    from cyclescope_tui.explorer import Explorer

_PANELS = ("first", "second", "third")
_RUNS = Parameter("runs", "Runs at each spread, when you press m.", limits=(1, 10_000), whole=True)
HORIZON = Parameter(
    "horizon",
    "Generations in each of those runs.",
    limits=(100, MOST_GENERATIONS // 100),
    whole=True,
)
_ROUND = 8


class _Survival:
    """Ensembles that fill in together, while the stage reads them."""

    def __init__(self, scenarios: list[Scenario], runs: int, horizon: int) -> None:
        self.scenarios, self.runs, self.horizon = scenarios, runs, horizon
        self.done: list[list[Outcome]] = [[] for _ in scenarios]
        self.cancel = threading.Event()

    def fill(self, cancel: threading.Event) -> Iterator[None]:
        with threads(spare_cores(), cancel) as workers:
            for start in range(0, self.runs, _ROUND):
                for scenario, done in zip(self.scenarios, self.done, strict=True):
                    for outcome in outcomes(
                        scenario, range(self.runs)[start : start + _ROUND], self.horizon, workers
                    ):
                        done.append(outcome)
                        yield

    @property
    def running(self) -> bool:
        return len(self.done[-1]) < self.runs and not self.cancel.is_set()

    def ensembles(self) -> list[Ensemble]:
        return [
            Ensemble(s.strategies, self.horizon, tuple(d))
            for s, d in zip(self.scenarios, self.done, strict=True)
        ]


class CompareView(View):
    name = "compare"

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self.options = ChartOptions(whole_run=True, strategy=0)
        self.spreads, self.runs, self.horizon = [0.0, 0.4, 0.8], 100, 20_000
        self._charts = [TimeChart(SIMULATION) for _ in _PANELS]
        self._runs: list[Run] = []
        #: The bench's run, scenario and spreads that ``_runs`` follow.
        self._following: tuple[object, object, object] = (None, None, None)
        self._survival: _Survival | None = None

    def layout(self, area: Region) -> dict[str, Region]:
        charts, side = area.split_vertical(area.width // 2) if self._survival else (area, None)
        return dict(zip(_PANELS, stacked(charts, 3), strict=True)) | (
            {"survival": side} if side else {}
        )

    def keys(self) -> list[Key]:
        label = (
            "many runs"
            if self._survival is None
            else "cancel"
            if self._survival.running
            else "close"
        )
        return [Key("m", label, self._toggle_survival), *chart_keys(self, self.options)]

    def settings(self) -> list[Setting]:
        def assign(index: int, spread: float) -> None:
            self.spreads = [*self.spreads[:index], float(spread), *self.spreads[index + 1 :]]

        rows = [
            (
                Parameter(
                    f"{panel} Δβ", f"The spread in the {panel} chart.", limits=(0, 1), step=0.05
                ),
                spread,
                partial(assign, index),
            )
            for index, (panel, spread) in enumerate(zip(_PANELS, self.spreads, strict=True))
        ]
        return [
            *(view_setting("Compare", *row) for row in rows),
            view_setting("Compare", _RUNS, self.runs, partial(setattr, self, "runs")),
            view_setting("Compare", HORIZON, self.horizon, partial(setattr, self, "horizon")),
        ]

    def _scenarios(self, scenario: Scenario) -> list[Scenario]:
        return [with_spread(scenario, spread) for spread in self.spreads]

    def _toggle_survival(self) -> None:
        if self._survival is None:
            survival = _Survival(
                self._scenarios(self.explorer.session.scenario), self.runs, self.horizon
            )
            survival.cancel = self.explorer.stage.background(survival.fill)
            self._survival = survival
        elif not self.cancel():
            self._survival = None

    def cancel(self) -> bool:
        running = self._survival is not None and self._survival.running
        if self._survival:
            self._survival.cancel.set()
        return running

    def _current_runs(self) -> list["Run"]:
        """Three runs that restart when the bench's does, and otherwise take up its changes."""
        from cyclescope.runs.run import Run

        wanted = (self.bench.run, self.bench.scenario, self.spreads)
        if wanted != self._following:
            scenarios = self._scenarios(self.bench.scenario)
            restarted, self._following = wanted[0] is not self._following[0], wanted
            if restarted or not self._runs:
                self._runs = []
                self._runs = [Run(scenario) for scenario in scenarios]
            for run, scenario in zip(self._runs, scenarios, strict=True):
                run.change(scenario)
        return self._runs

    def step(self, generations: int) -> None:
        for run in self._current_runs():
            run.advance(generations)

    @property
    def generation(self) -> int:
        return self._runs[0].generation if self._runs else 0

    def sentence(self) -> str:
        if not self._runs:
            return LOADING
        if not any(map(fate, self._runs)):
            return (
                "One game and one start, at three spreads of adaptation rates. "
                "No strategy has died out yet."
            )
        fates = [
            f"at {numbers.plain(spread)} {fate(run) or 'all persist'}"
            for spread, run in zip(self.spreads, self._runs, strict=True)
        ]
        return f"With the spread {'; '.join(fates)}."

    def paint(self, panel: str, width: int, height: int) -> Picture:
        canvas = Canvas(width, height)
        if panel == "survival":
            return self._paint_survival(canvas)
        index = _PANELS.index(panel)
        title = f"Δβ = {numbers.plain(self.spreads[index])}"
        if self.bench.run is None or not self._current_runs():
            return Picture(canvas, title)
        run, timescale = self._runs[index], self.bench.analysis.timescale
        result, curves = (
            analysis_of(run.scenario).interior,
            self.options.curves(run.scenario.strategies),
        )
        window = self.options.window(run.generation, timescale, self.explorer.speed, width)
        self._charts[index].paint(
            canvas,
            run,
            curves,
            window,
            result.equilibrium,
            self.explorer.look,
            labelled=len(curves) > 1 and (index == 0 or height > 7),
        )
        title += f" · {result.verdict.replace('none', 'no equilibrium')}"
        title += " · cut at 1" * is_cutting(run)
        title += f" · {curves[0].label}" * (len(curves) == 1 and width > 40)
        amplitude, loss = f"amplitude {recent_amplitude(run, timescale)[0]:.3f}", fate(run)
        footer = f"{amplitude} · {loss or 'all persist'}" if width > 48 else loss or amplitude
        return Picture(canvas, title, footer, "bad" if loss else "muted")

    def _paint_survival(self, canvas: Canvas) -> Picture:
        survival, look = self._survival, self.explorer.look
        if survival is None:
            return Picture(canvas)
        table = canvas.height - 4
        axes = Axes(
            canvas,
            (0, survival.horizon),
            (0, 1),
            bottom=table,
            y_label=lambda share: f"{share:.0%}",
        )
        wide, traces = canvas.width >= 42, []
        canvas.text(1, table, "  Δβ   coexist" + " 95% limits" * wide + "    median", "muted")
        for index, result in enumerate(survival.ensembles()):
            line = numbers.plain(round(spread_of(survival.scenarios[index]), 4)).ljust(6)
            if result.runs:
                times, alive = np.array(result.survival).T
                steps = np.repeat(times, 2)[1:], np.repeat(alive, 2)[:-1]
                traces.append(
                    plot.Trace(
                        axes.across(steps[0], look),
                        axes.up(steps[1], look),
                        f"series{index}",
                        look.marker(index),
                    )
                )
                share, median = result.coexisting, result.median_first_extinction.value
                limits = f"{share.low * 100:.0f}–{share.high:.0%}".rjust(11) * wide
                when = (
                    numbers.count(median)
                    if math.isfinite(median)
                    else f">{numbers.compact(survival.horizon)}"
                )
                line += f"{share.value:6.0%}{limits}{when:>10}"
            canvas.text(
                1, table + 1 + index, [(look.marker(index) + " ", f"series{index}"), (line, "text")]
            )
        axes.show(plot.draw(traces, axes.width, axes.height, look))
        done = min(map(len, survival.done))
        footer = f"{done} of {survival.runs} runs" if done < survival.runs else f"{done} runs each"
        if survival.scenarios != [run.scenario for run in self._runs]:
            footer = "for earlier settings"
        elif done < survival.runs and not survival.running:
            footer = f"cancelled at {done} runs"
        return Picture(canvas, "No strategy lost yet", footer)
