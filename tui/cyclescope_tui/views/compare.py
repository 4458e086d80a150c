"""The same game and the same start at three spreads, and how long each lasts over many runs."""

from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType

from cyclescope.analyses.commentary import is_cutting
from cyclescope.analyses.leading import leading_strategy
from cyclescope.figures import plots
from cyclescope.figures.drawing import Drawing
from cyclescope.reports import numbers
from cyclescope.runs.history import SIMULATION
from cyclescope.runs.run import Run
from cyclescope.schema.parameters import Parameter
from cyclescope_tui.drawing.canvas import Canvas, Picture, first_fitting
from cyclescope_tui.drawing.survival import paint_survival
from cyclescope_tui.drawing.time_chart import Subject
from cyclescope_tui.state.analysis import analysis_of
from cyclescope_tui.state.comparison import ParallelRuns, Survival
from cyclescope_tui.state.frames import LOADING, Display, Frame
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.narration import fate_within
from cyclescope_tui.state.predictions import lifetime_words
from cyclescope_tui.state.settings import HORIZON, Setting, view_setting
from cyclescope_tui.state.wording import fate
from cyclescope_tui.views.charts import ChartPainter, ChartView
from cyclescope_tui.views.shares import progress

_CHARTS = ("first", "second", "third")
_RUNS = Parameter("runs", "Runs at each spread, when you press m.", limits=(1, 10_000), whole=True)


@dataclass(frozen=True)
class ComparePainter(ChartPainter):
    spreads: tuple[float, ...] = (0.0, 0.4, 0.8)
    runs: int = 100
    horizon: int = 20_000
    survival: Survival | None = None
    #: Set to get a frame, where only the survival's state has changed.
    cancelled: bool = False
    parallel: ParallelRuns = field(default_factory=ParallelRuns)

    def leading(self, live: LiveRun) -> list[int]:
        return [leading_strategy(live.scenario)]

    def step(self, live: LiveRun, generations: int) -> None:
        for run in self.parallel.following(live, self.spreads):
            run.advance(generations)

    def paint(self, live: LiveRun, display: Display) -> Frame:
        runs = self.parallel.following(live, self.spreads)
        if not runs:
            return Frame({}, 0, LOADING)
        subjects = {}
        for index, run in enumerate(runs):
            if size := display.sizes.get(_CHARTS[index]):
                equilibrium = analysis_of(run.scenario).interior.equilibrium
                subjects[index] = Subject(run, SIMULATION, equilibrium, Canvas(*size))
        if subjects:
            # A single curve is named in the title, which saves a row.
            labelled = len(self.curves(live)) > 1
            self.paint_charts(list(subjects.values()), live, display, labelled=labelled)
        pictures = {_CHARTS[n]: self._captioned(n, chart, live) for n, chart in subjects.items()}
        if survival := self.survival:
            live.background.keep(survival.task, survival.fill)
            if size := display.sizes.get("survival"):
                canvas = Canvas(*size)
                paint_survival(canvas, survival.spreads, survival.ensembles(), display.look)
                pictures["survival"] = Picture(
                    canvas, "No strategy lost yet", _measured(survival, runs)
                )
        return Frame(pictures, runs[0].generation, self._sentence(runs))

    def figure(self, live: LiveRun) -> Drawing:
        survival, runs = self.survival, self.parallel.following(live, self.spreads)
        current = survival and survival.scenarios == [run.scenario for run in runs]
        return plots.comparison(
            runs, survival.ensembles() if survival and current else [], self.spreads
        )

    def _sentence(self, runs: list[Run]) -> str:
        if not any(map(fate, runs)):
            opening = "One game and one start, at three spreads of adaptation rates."
            if not runs[0].scenario.losses_are_final:
                return f"{opening} A strategy that is lost can come back."
            return f"{opening} No strategy has died out yet."
        fates = [
            f"at {numbers.plain(spread)} {fate(run) or 'all persist'}"
            for spread, run in zip(self.spreads, runs, strict=True)
        ]
        return f"With the spread {'; '.join(fates)}."

    def _captioned(self, index: int, subject: Subject, live: LiveRun) -> Picture:
        run, canvas, curves = subject.run, subject.canvas, self.curves(live)
        result, timescale = analysis_of(run.scenario).interior, live.analysis.timescale
        title = [f"Spread {numbers.plain(self.spreads[index])}"]
        if not run.scenario.theory_ignores_network:
            title.append(result.verdict.replace("none", "no equilibrium"))
        if is_cutting(run):
            title.append("probabilities cut at 1" if canvas.width > 40 else "cut at 1")
        if len(curves) == 1 and canvas.width > 40 and not is_cutting(run):
            title.append(f"share of {curves[0].label}")
        room, lifetime = canvas.width - 2, lifetime_words(run.scenario, timescale, live.background)
        loss = fate_within(run, room - len(lifetime) - 3)
        now = loss or progress(run, SIMULATION, self.quoted(live), live)
        footer = first_fitting(room, " · ".join(filter(None, [now, lifetime])), now)
        return Picture(canvas, " · ".join(title), footer, "bad" if loss else "muted")


def _measured(survival: Survival, runs: list[Run]) -> str:
    if survival.scenarios != [run.scenario for run in runs]:
        return "for earlier settings"
    if survival.running:
        return f"{survival.finished_runs} of {survival.runs} runs"
    if survival.finished_runs < survival.runs:
        return f"cancelled at {survival.finished_runs} runs"
    return f"{survival.runs} runs each"


class CompareView(ChartView):
    NAME = "compare"
    PANELS = (*_CHARTS, "survival")
    PAINTER = ComparePainter
    MAIN_KEYS = ("space", "m")
    DEFAULT_CSS = """
    CompareView #panels { grid-size: 1 3; }
    CompareView #survival { dock: right; width: 50%; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "m", "many_runs", "many runs", tooltip="How long the strategies last, over many runs"
        ),
        Binding("m", "cancel_runs", "cancel", tooltip="Stop the many runs"),
        Binding("m", "close_runs", "close", tooltip="Hide the survival curves"),
    ]

    painter: ComparePainter

    def on_mount(self) -> None:
        self.panels["survival"].disabled = True

    def own_settings(self) -> list[Setting]:
        def assign(index: int, spread: float) -> None:
            spreads = self.painter.spreads
            self.revise(spreads=(*spreads[:index], float(spread), *spreads[index + 1 :]))

        row, spreads = partial(view_setting, "Compare"), []
        for index, name in enumerate(_CHARTS):
            words = f"{name} spread", f"The spread of rates in the {name} chart."
            parameter = Parameter(*words, limits=(0, 1), step=0.05)
            spreads.append(row(parameter, self.painter.spreads[index], partial(assign, index)))
        return [
            *spreads,
            row(_RUNS, self.painter.runs, lambda runs: self.revise(runs=runs)),
            row(HORIZON, self.painter.horizon, lambda end: self.revise(horizon=end)),
        ]

    def show_frame(self, frame: Frame, theme: str) -> None:
        super().show_frame(frame, theme)
        if (survival := self.painter.survival) and survival.task.done:
            self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action not in ("many_runs", "cancel_runs", "close_runs"):
            return super().check_action(action, parameters)
        if (survival := self.painter.survival) is None:
            return action == "many_runs"
        return action == ("cancel_runs" if survival.running else "close_runs")

    def action_many_runs(self) -> None:
        painter = self.painter
        survival = Survival(self.scenario, painter.spreads, painter.runs, painter.horizon)
        self.revise(survival=survival, cancelled=False)
        self.panels["survival"].disabled = False

    def action_cancel_runs(self) -> None:
        if self.painter.survival:
            self.painter.survival.task.cancel.set()
            self.revise(cancelled=True)

    def action_close_runs(self) -> None:
        if self.panels["survival"].has_focus:
            self.minimize()
            self.go_to(self.panels["first"])
        self.revise(survival=None)
        self.panels["survival"].disabled = True

    async def action_back(self) -> None:
        if self.check_action("cancel_runs", ()):
            self.action_cancel_runs()
        else:
            await super().action_back()
