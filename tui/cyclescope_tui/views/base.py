"""What every view has: the bars, the parameters, and panels that its painter fills."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid, Horizontal
from textual.message import Message
from textual.screen import Screen
from textual.widget import Widget

from cyclescope.scenario import Scenario
from cyclescope_tui.state.frames import Frame, Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.settings import Setting, scenario_settings
from cyclescope_tui.widgets.bars import KeyFooter, StatusBar, TitleBar
from cyclescope_tui.widgets.panel import Panel
from cyclescope_tui.widgets.parameters import ParameterPanel
from cyclescope_tui.widgets.sizes import SizeNotice

#: For a view with a cursor, in place of the arrow that adjusts a parameter.
MOVE = Binding("left", "steer(-1, 0)", "move", key_display="←↑↓→")


class View(Screen[None], inherit_bindings=False):
    """A subclass names its panels and lays them out, and binds keys that revise its painter."""

    NAME: ClassVar[str]
    #: The ids of its panels, in the order of the tab key.
    PANELS: ClassVar[tuple[str, ...]]
    PAINTER: ClassVar[type[Painter]]
    #: Whether its first panel has the arrow keys at first.
    HAS_CURSOR: ClassVar[bool] = False
    #: The keys that a narrow footer keeps before any other.
    MAIN_KEYS: ClassVar[tuple[str, ...]] = ("space", "h")

    AUTO_FOCUS = ""
    ALLOW_IN_MAXIMIZED_VIEW = "TitleBar, StatusBar, KeyFooter, SizeNotice"
    ESCAPE_TO_MINIMIZE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "steer(-1, 0)", "adjust", key_display="←→"),
        Binding("right", "steer(1, 0)", show=False),
        Binding("up,k", "steer(0, 1)", show=False),
        Binding("down,j", "steer(0, -1)", show=False),
        Binding("enter", "steer(0, 0)", show=False),
        Binding("escape", "minimize", "back"),
        Binding("escape", "back", "back", False, tooltip="Stop what runs, or go to the Live view"),
    ]

    class Changed(Message):
        """It needs another frame, or has come into sight or gone out of it."""

    @dataclass
    class Opened(Message):
        """The user has chosen a scenario to start, here or in another view."""

        scenario: Scenario
        view: str

    @dataclass
    class Requested(Message):
        """Something to do on the run's thread."""

        job: Callable[[LiveRun], object]

    painter: Painter

    def __init__(self, scenario: Scenario, names: Sequence[str], chosen_key: str) -> None:
        super().__init__()
        self.scenario, self.painter = scenario, self.PAINTER()
        self.title_bar, self.status_bar = TitleBar(names, self.NAME), StatusBar()
        self._chosen_key = chosen_key
        self.parameters = ParameterPanel()
        self.panels = {name: Panel(name) for name in self.PANELS}

    def compose(self) -> ComposeResult:
        yield self.title_bar
        yield self.arrange_panels()
        yield from (self.status_bar, KeyFooter(self.MAIN_KEYS), SizeNotice())

    def arrange_panels(self) -> Widget:
        return Horizontal(self.parameters, Grid(*self.panels.values(), id="panels"))

    def on_mount(self) -> None:
        self.begin(self.scenario, self._chosen_key)
        self.reset_focus()

    def begin(self, scenario: Scenario, chosen_key: str) -> None:
        """Choose the view's first row, or else a row of the scenario's."""
        self.show_scenario(scenario)
        own = self.own_settings()
        self.parameters.select(own[0].key if own else chosen_key)

    def reset_focus(self) -> None:
        """Leave nothing enlarged, and go where the view begins, if there is room for that."""
        self.minimize()
        shown = [panel for panel in self.panels.values() if panel.display]
        steered = self.HAS_CURSOR or not self.parameters.display
        self.go_to(shown[0] if steered else self.parameters)

    def own_settings(self) -> list[Setting]:
        """Rows above the scenario's parameters."""
        return []

    def revise(self, **options: Any) -> None:
        self.painter = dataclasses.replace(self.painter, **options)  # type: ignore[type-var]

    def show_scenario(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.parameters.show(self.settings)

    @property
    def settings(self) -> list[Setting]:
        return self.own_settings() + scenario_settings(self.scenario)

    def show_frame(self, frame: Frame, theme: str) -> None:
        for name, picture in frame.pictures.items():
            self.panels[name].show(picture, theme)

    @property
    def sizes(self) -> dict[str, tuple[int, int]]:
        """The inside of each panel that shows."""
        if self.has_class("-too-narrow") or self.has_class("-too-short"):
            return {}
        return {
            name: (panel.size.width, panel.size.height)
            for name, panel in self.panels.items()
            if panel.display and self.maximized in (None, panel) and panel.size.area
        }

    def on_panel_resized(self) -> None:
        self.post_message(self.Changed())

    def on_screen_resume(self) -> None:
        self.post_message(self.Changed())

    def on_screen_suspend(self) -> None:
        self.post_message(self.Changed())

    def on_option_list_option_selected(self) -> None:
        """The parameter panel lets only a matrix's row through."""
        self.app.call_later(self.app.run_action, "edit_matrix")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self.maximized is not None if action == "minimize" else True

    def action_steer(self, across: int, up: int) -> None:
        """Arrows and enter that a panel has no use for go to the parameters."""
        was_hidden = self.go_to(self.parameters)
        rows = self.parameters.rows
        if was_hidden:
            return
        if across:
            rows.action_nudge(across)
        elif up > 0:
            rows.action_cursor_up()
        elif up < 0:
            rows.action_cursor_down()
        else:
            rows.action_select()

    def action_move_focus(self, direction: int) -> None:
        order = [self.parameters, *(p for p in self.panels.values() if not p.disabled)]
        self.go_to(order[(order.index(self._focused_panel) + direction) % len(order)])

    def action_enlarge(self) -> None:
        if self.maximized:
            self.action_minimize()
        else:
            self.maximize(self._focused_panel, container=False)

    def action_minimize(self) -> None:
        self.minimize()
        if not self._focused_panel.display:
            self.reset_focus()

    async def action_back(self) -> None:
        await self.app.run_action("show_view('live')")

    def choose_parameter(self, key: str | None) -> None:
        if key is not None:
            self.go_to(self.parameters)
            self.parameters.select(key)
            self.parameters.explain()

    def go_to(self, panel: Widget) -> bool:
        """Focus a panel. Returns whether it had no room, and so was enlarged."""
        hidden = not panel.display
        if hidden or self.maximized:
            self.maximize(panel, container=False)
        self.set_focus(self.parameters.rows if panel is self.parameters else panel)
        return hidden

    @property
    def _focused_panel(self) -> Widget:
        return self.focused if isinstance(self.focused, Panel) else self.parameters
