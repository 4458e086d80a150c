"""What the views with charts of shares over time have in common."""

import dataclasses
from dataclasses import dataclass, field
from typing import ClassVar

from textual.binding import Binding, BindingType

from cyclescope_tui.drawing.time_chart import ChartOptions
from cyclescope_tui.state.frames import Painter
from cyclescope_tui.views.base import View


@dataclass(frozen=True)
class ChartPainter(Painter):
    options: ChartOptions = field(default_factory=ChartOptions)


class ChartView(View):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("w", "whole_run(True)", "whole run", tooltip="Chart every generation so far"),
        Binding("w", "whole_run(False)", "recent", tooltip="Chart the latest generations"),
        Binding("a", "next_strategy", "strategy", tooltip="Chart all strategies, or each in turn"),
        Binding("c", "toggle_classes", "classes", tooltip="Chart the slow and the fast players"),
    ]

    painter: ChartPainter

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "whole_run":
            return parameters != (self.painter.options.whole_run,)
        return super().check_action(action, parameters)

    def action_whole_run(self, whole: bool) -> None:
        self.revise(options=dataclasses.replace(self.painter.options, whole_run=whole))

    def action_next_strategy(self) -> None:
        self.revise(options=self.painter.options.with_next_strategy(len(self.scenario.strategies)))

    def action_toggle_classes(self) -> None:
        options = self.painter.options
        self.revise(options=dataclasses.replace(options, classes=not options.classes))
