"""What the views with charts of shares over time have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import ClassVar

from textual.binding import Binding, BindingType

from cyclescope.analyses.leading import leading_strategy
from cyclescope.runs.history import EVERYONE, FAST, SIMULATION, SLOW
from cyclescope.scenario import Scenario
from cyclescope_tui.drawing.axes import legend
from cyclescope_tui.drawing.canvas import first_fitting
from cyclescope_tui.drawing.look import MARKERS
from cyclescope_tui.drawing.palette import series_ink
from cyclescope_tui.drawing.time_chart import GUTTER, Curve, Subject, TimeCharts
from cyclescope_tui.drawing.time_window import Zoom, stretches
from cyclescope_tui.state.frames import Display, Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.views.base import View

_ZOOMS: dict[Zoom, str] = {
    "overview": "The charts show the start or the last change, and the present.",
    "recent": "The charts show the latest generations.",
    "whole run": "The charts show the whole run.",
}
# From this height, each of two populations has a chart of its own.
_ROOM_TO_STACK = 9


@dataclass(frozen=True)
class ChartPainter(Painter):
    zoom: Zoom = "overview"
    #: How often the user has asked for other strategies.
    turns: int = 0
    classes: bool = False
    charts: TimeCharts = field(default_factory=TimeCharts)

    def leading(self, live: LiveRun) -> list[int]:
        """A strategy to stand for each population, where all of them would share cells."""
        one, parts = leading_strategy(live.scenario), live.scenario.game.shape.parts
        return [one if part.start <= one < part.stop else part.start for part in parts]

    def curves(self, live: LiveRun) -> tuple[Curve, ...]:
        names, leaders = live.scenario.strategies, self.leading(live)
        everyone = list(range(len(names)))
        # Curves that come to rest leave each other room.
        both = [leaders, everyone] if live.analysis.cycles else [everyone, leaders]
        choices = both + [[index] for index in everyone if [index] != leaders]
        shown = choices[self.turns % len(choices)]
        if self.classes:
            one = shown[0] if len(shown) == 1 else leaders[0]
            return (
                Curve(SLOW, one, f"{names[one]} among the slow", "muted", "."),
                Curve(FAST, one, "the fast", series_ink(one), MARKERS[one]),
            )
        return tuple(Curve(EVERYONE, n, names[n], series_ink(n), MARKERS[n]) for n in shown)

    def quoted(self, live: LiveRun) -> list[int]:
        """The strategies whose figures stand beside the charts."""
        shown = [curve.strategy for curve in self.curves(live)]
        return [index for index in self.leading(live) if index in shown] or shown[:1]

    def paint_charts(
        self, subjects: Sequence[Subject], live: LiveRun, display: Display, *, labelled: bool = True
    ) -> None:
        """Fill each subject's canvas with a legend and a chart."""
        curves, look = self.curves(live), display.look
        width = min(subject.canvas.width for subject in subjects)
        height = min(subject.canvas.height for subject in subjects)
        entries = [(c.marker if look.by_marker else "━", c.ink, c.label) for c in curves]
        if len(entries) == 1:
            symbol, ink, name = entries[0]
            entries = [(symbol, ink, first_fitting(width - 2, f"share of {name}", name))]
        lines = legend(entries, width, height // 4) if labelled else []
        roles = live.scenario.game.shape.role_of
        sides = [tuple(side) for _, side in groupby(curves, lambda curve: roles[curve.strategy])]
        if height - len(lines) < _ROOM_TO_STACK:
            sides = [curves]
        charts, timescale, cycles = [], live.analysis.timescale, live.analysis.cycles
        for subject in subjects:
            # A theory that ignores the network swings faster than the players on it.
            period = timescale if subject.source == SIMULATION else live.analysis.period
            top = subject.canvas.lines(0, 0, lines)
            for left, side in zip(range(len(sides), 0, -1), sides, strict=True):
                bottom = top + (subject.canvas.height - top) // left
                chart = subject._replace(curves=side, rows=slice(top, bottom))
                charts.append(chart._replace(period=period if cycles else None))
                top = bottom
        runs = [subject.run for subject in subjects]
        shown = stretches(self.zoom, runs, timescale, cycles, display.speed, width - GUTTER)
        self.charts.paint(charts, shown, look, display.speed)


class ChartView(View):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("w", "next_zoom", "time span", tooltip="Overview, latest, or the whole run"),
        Binding("a", "next_strategy", "strategies", tooltip="Chart them all, or each in turn"),
        Binding("c", "toggle_classes", "slow, fast", tooltip="Chart the two halves of the players"),
        Binding("l", "lifetime", "lifetime", False, tooltip="Measure how long all strategies last"),
    ]

    painter: ChartPainter

    def show_scenario(self, scenario: Scenario) -> None:
        if scenario.strategies != self.scenario.strategies:
            self.revise(turns=0)
        super().show_scenario(scenario)

    def action_next_zoom(self) -> None:
        zooms = list(_ZOOMS)
        self.revise(zoom=zooms[(zooms.index(self.painter.zoom) + 1) % len(zooms)])
        self.notify(_ZOOMS[self.painter.zoom])

    def action_next_strategy(self) -> None:
        self.revise(turns=self.painter.turns + 1)

    def action_lifetime(self) -> None:
        self.post_message(self.Requested(lambda live: live.background.insist()))

    def action_toggle_classes(self) -> None:
        self.revise(classes=not self.painter.classes)
