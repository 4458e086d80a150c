"""The Textual application: the keys that work in every view, and what they do.

A key becomes an action, the action a new scenario or painter, those a frame on the run's
thread, and the frame goes to the view's panels.
"""

import contextlib
import dataclasses
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual import events
from textual.binding import Binding, BindingType

from cyclescope.errors import InputError, check_count, quoted, suggestion
from cyclescope.files.scenario import Source, load
from cyclescope.notes import notes_to
from cyclescope.runs.run import Run
from cyclescope.runs.sources import open_source
from cyclescope.scenario import Scenario
from cyclescope.scenario.presets import OPENING_PRESET
from cyclescope_tui.host import Launch, ViewHost
from cyclescope_tui.state import settings
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.playback import SPEEDS, speed_label
from cyclescope_tui.views import VIEWS
from cyclescope_tui.views.base import View
from cyclescope_tui.widgets.parameters import ParameterPanel

MOST_GENERATIONS = 10_000_000
_TOUR_ACTIONS = ("change_scene", "loop", "take_over")


class CyclescopeApp(ViewHost, inherit_bindings=False):
    """The explorer, on a preset's name, a path, an array or a ``Scenario``.

    It first runs ``generations``. Paused and without a terminal, as under ``run_test``, it uses
    neither a clock nor a thread until it is resumed.
    """

    CSS_PATH = Path(__file__).with_name("app.tcss")
    TITLE = "cyclescope"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "pause(True)", "pause", tooltip="Stop the clock"),
        Binding("space", "pause(False)", "resume", tooltip="Start the clock"),
        Binding("h", "mix(False)", "equal rates", tooltip="Switch heterogeneity off"),
        Binding("h", "mix(True)", "mixed rates", tooltip="Switch heterogeneity on"),
        Binding("p", "presets", "presets", tooltip="Choose a scenario from the list"),
        Binding("slash", "parameters", "parameters", False, tooltip="All, each with its letter"),
        Binding("tab", "screen.move_focus(1)", "next panel", tooltip="Move the focus"),
        Binding("shift+tab", "screen.move_focus(-1)", show=False),
        Binding("z", "screen.enlarge", "enlarge", tooltip="Zoom the focused panel, or go back"),
        Binding("r", "edit('restart')", "restart", tooltip="Run again with this seed"),
        Binding("n", "edit('reseed')", "new seed", False, tooltip="Run again with another seed"),
        Binding("u", "edit('undo')", "undo", tooltip="Take back the last change"),
        Binding("plus,equals_sign", "change_speed(1)", "faster", tooltip="More speed"),
        Binding("minus,underscore", "change_speed(-1)", "slower", tooltip="Less speed"),
        Binding("full_stop", "step", "step", False, tooltip="One generation"),
        Binding(
            "t",
            "edit('toggle_units')",
            "paper's units",
            False,
            tooltip="Its βx, βy and G(0) for the theory, or back",
        ),
        Binding(
            "g",
            "edit('next_theory')",
            "next theory",
            tooltip="The ODE, with generations, with chance",
        ),
        Binding("d", "degrees(True)", "add hubs", tooltip="To the theory, on a network with hubs"),
        Binding("d", "degrees(False)", "no hubs", False, tooltip="A well-mixed theory again"),
        Binding("x", "edit_matrix", "edit matrix", False, tooltip="Type or paste the payoffs"),
        Binding(
            "i", "next_equilibrium", "equilibrium", False, tooltip="Describe the next equilibrium"
        ),
        Binding("o", "open", "open", False, tooltip="A scenario, matrix or saved run"),
        Binding("s", "save", "save", tooltip="The whole run, or the scenario"),
        Binding("e", "export", "export", False, tooltip="Series, screen, figure or command line"),
        Binding("b", "switch_theme", "background", False, tooltip="The dark or the light theme"),
        *(
            Binding(str(n), f"show_view({name!r})", f"{name.title()} view", False, tooltip=summary)
            for n, (name, summary) in enumerate(VIEWS.items(), 1)
        ),
        Binding("colon,ctrl+p", "command_palette", "commands"),
        Binding(
            "ctrl+l",
            "redraw",
            "redraw",
            False,
            priority=True,
            tooltip="Send the whole screen again",
        ),
        Binding("ctrl+z", "suspend", "suspend", False, priority=True, tooltip="Go to the shell"),
        Binding("question_mark", "help", "help", tooltip="The model and the keys"),
        Binding("q", "quit", "quit", tooltip="Leave the explorer"),
        Binding("ctrl+c,ctrl+q", "quit", show=False, priority=True),
        Binding("left", "change_scene(-1)", "back", priority=True),
        Binding("right", "change_scene(1)", "next", priority=True),
        Binding("l", "loop(True)", "loop", priority=True),
        Binding("l", "loop(False)", "stop looping", priority=True),
        Binding("escape,enter", "take_over", "take over", priority=True),
    ]

    def __init__(
        self,
        scenario: Source | None = None,
        *,
        generations: int = 0,
        paused: bool = False,
        view: str = "live",
        _launch: Launch = Launch(),  # noqa: B008
    ) -> None:
        check_count("generations", generations, 0, MOST_GENERATIONS)
        if view not in VIEWS:
            raise InputError(f"view: found {quoted(view)}; {suggestion(str(view), VIEWS)}")
        remarks = list(_launch.notes)
        with notes_to(remarks.append):
            opened, run = open_source(OPENING_PRESET if scenario is None else scenario, {})
        super().__init__(
            opened, dataclasses.replace(_launch, run=_launch.run or run), view, int(generations)
        )
        self.playback.paused = paused
        #: The command line that the user asked for, to print on leaving.
        self.command_line = ""
        if remarks:
            self.notify("; ".join(remarks), timeout=20)

    @contextlib.contextmanager
    def _acting(self) -> Iterator[None]:
        try:
            with notes_to(self.notify):
                yield
        except InputError as error:
            self.notify(str(error), severity="error")
        self.update_view()

    async def run_action(self, action: Any, *arguments: Any, **options: Any) -> bool:
        with self._acting():
            return await super().run_action(action, *arguments, **options)
        return True  # It was refused, with a message.

    def get_key_display(self, binding: Binding) -> str:
        return "enter" if binding.key == "enter" else super().get_key_display(binding)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        tour = self.playback.tour
        if action == "pause":
            return parameters != (self.playback.paused,)
        if action == "mix":
            return parameters != (self.session.is_mixed,)
        if action == "degrees":
            scenario = self.session.scenario
            return scenario.has_hubs and parameters != (scenario.theory.degrees,)
        if action in _TOUR_ACTIONS:
            looping = action == "loop" and tour and parameters == (tour.looping,)
            return tour is not None and self.screen is self.view and not looping
        return True

    def on_key(self, event: events.Key) -> None:
        if self.screen is self.view and event.key not in self.active_bindings:
            from cyclescope_tui.listings import where_it_works

            if words := where_it_works(event.key, self.view.NAME):
                self.notify(words)

    def on_view_opened(self, message: View.Opened) -> None:
        self.open_scenario(message.scenario)
        if message.view != self.view.NAME:
            self.call_next(self.run_action, f"show_view({message.view!r})")

    def on_view_requested(self, message: View.Requested) -> None:
        self.change_run(message.job)

    def on_parameter_panel_edited(self, message: ParameterPanel.Edited) -> None:
        setting, refusal = message.setting, ""
        with self._acting():
            try:
                if isinstance(message.entry, str):
                    settings.enter(setting, message.entry, self.session)
                else:
                    settings.nudge(setting, message.entry, self.session)
            except InputError as error:
                refusal = str(error).removeprefix(f"{setting.key}: ")
            self.view.parameters.conclude(refusal)

    def open_scenario(self, scenario: Scenario, run: Run | None = None) -> None:
        with self._acting():
            self.session.open(scenario, run)

    def action_pause(self, paused: bool) -> None:
        self.playback.paused = paused
        if self.launch.clock and not paused:
            self.playback.start_clock()

    def action_step(self) -> None:
        self.playback.paused = True
        self.playback.submit(lambda _: self.playback.step(1))

    def action_change_speed(self, direction: int) -> None:
        playback = self.playback
        playback.chosen_speed = SPEEDS[
            min(max(SPEEDS.index(playback.speed) + direction, 0), len(SPEEDS) - 1)
        ]
        # The status bar shows the speed only while the clock runs freely.
        if playback.tour or not playback.running:
            self.notify(f"The run will go at {speed_label(playback.speed)}.")

    def action_mix(self, _: bool) -> None:
        self.session.toggle_heterogeneity()

    def action_degrees(self, included: bool) -> None:
        self.session.change({"theory.degrees": included})

    def action_edit(self, name: str) -> None:
        getattr(self.session, name)()

    def action_next_equilibrium(self) -> None:
        self.playback.submit(LiveRun.choose_next)

    async def action_show_view(self, name: str) -> None:
        if self.playback.tour:
            self.action_take_over()
        await self.show_view(name)

    def action_switch_theme(self) -> None:
        theme = "light" if self.look.theme == "dark" else "dark"
        self.set_look(dataclasses.replace(self.look, theme=theme))

    def action_redraw(self) -> None:
        if link := getattr(self._driver, "link", None):
            link.redraw(*self.size)

    def action_suspend(self) -> None:
        suspend = getattr(self._driver, "suspend", lambda: "there is no terminal")
        if reason := suspend():
            self.notify(f"Cannot suspend: {reason}. Press q to quit.")

    def action_change_scene(self, direction: int) -> None:
        if tour := self.playback.tour:
            self.playback.submit(partial(tour.move, direction))

    def action_loop(self, looping: bool) -> None:
        if tour := self.playback.tour:
            tour.looping = looping

    def action_take_over(self) -> None:
        self.session.resynchronise()

    # Dialogs are imported when first opened, since the first paint waits for every import.

    def action_command_palette(self) -> None:
        from cyclescope_tui.dialogs.palette import Palette
        from cyclescope_tui.listings import commands

        self.push_screen(Palette(commands(self)))

    def action_help(self) -> None:
        from cyclescope_tui.dialogs.text import Help
        from cyclescope_tui.listings import help_keys

        self.push_screen(Help(help_keys(self)))

    def action_parameters(self) -> None:
        from cyclescope_tui.dialogs.parameters import ParameterIndex

        self.push_screen(ParameterIndex(self.view.settings), self.view.choose_parameter)

    def action_edit_matrix(self) -> None:
        from cyclescope_tui.dialogs.matrix import MatrixEditor

        self.push_screen(MatrixEditor(self.session, self.look.theme))

    def action_presets(self) -> None:
        from cyclescope_tui.dialogs import files

        files.choose_preset(self, self.open_scenario)

    def action_open(self) -> None:
        from cyclescope_tui.dialogs import files

        files.ask_to_open(self, self.open_scenario)

    def action_save(self) -> None:
        from cyclescope_tui.dialogs import files

        files.choose_to_write(self, self.playback, "Save", [files.WHOLE_RUN, files.SCENARIO])

    def action_export(self) -> None:
        from cyclescope_tui.dialogs import files
        from cyclescope_tui.drawing.svg import as_svg
        from cyclescope_tui.terminal.capture import capture

        screen, theme = capture(self), self.look.theme
        picture = files.text_file(
            "Screen", "as an SVG picture", ".svg", lambda _: as_svg(screen, theme)
        )
        kinds = [files.SERIES, picture, files.figure_file(self.view.painter)]
        command = ("Command line", "that opens this scenario", self._show_command_line)
        files.choose_to_write(self, self.playback, "Export", kinds, [command])

    def _show_command_line(self) -> None:
        from cyclescope.files.scenario import command_line
        from cyclescope_tui.dialogs.text import CommandLine

        with self._acting():
            self.command_line = command_line(self.session.scenario)
            self.copy_to_clipboard(self.command_line)
            self.push_screen(CommandLine(self.command_line))

    def action_open_preset(self, name: str) -> None:
        self.session.open(load(name))

    def action_set_parameter(self, key: str) -> None:
        self.view.choose_parameter(key)
        self.view.parameters.rows.action_select()
