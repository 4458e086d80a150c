"""The part of the application that holds the state, and passes it to the view on screen."""

import dataclasses
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from textual import events
from textual.driver import Driver
from textual.message import Message
from textual.screen import Screen

from cyclescope import compiled
from cyclescope.errors import InputError, printable
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.state.frames import LOADING, Display, Frame
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.playback import Painted, Playback, speed_label
from cyclescope_tui.state.session import Session
from cyclescope_tui.terminal.appearance import LookApp
from cyclescope_tui.terminal.choice import choose_driver
from cyclescope_tui.terminal.detection import detected_look
from cyclescope_tui.terminal.keys import OrderedInputApp
from cyclescope_tui.views import VIEWS, view_class
from cyclescope_tui.views.base import View
from cyclescope_tui.widgets.bars import Status
from cyclescope_tui.widgets.sizes import HEIGHTS, WIDTHS, size_classes

if TYPE_CHECKING:
    from cyclescope_tui.state.scenes import Scene
    from cyclescope_tui.state.tour import Tour

_NOTICE_TIME = 5.0


@dataclass(frozen=True)
class Launch:
    """What the command line and snapshots add to the app's public arguments."""

    look: Look | None = None
    run: Run | None = None
    tour: "Tour | None" = None
    #: To show in the status bar at first.
    notes: tuple[str, ...] = ()
    #: Without it, the run moves only when it is told to.
    clock: bool = True


@dataclass
class _Delivered(Message):
    outcome: Painted | Exception


class ViewHost(OrderedInputApp, LookApp, inherit_bindings=False):
    ALLOW_SELECT = False
    HORIZONTAL_BREAKPOINTS = WIDTHS
    VERTICAL_BREAKPOINTS = HEIGHTS

    def __init__(self, scenario: Scenario, launch: Launch, view: str, generations: int) -> None:
        self.DEFAULT_MODE = view  # type: ignore[misc]
        super().__init__()
        for name in VIEWS:
            self.add_mode(name, partial(self._make_view, name))
        self.playback = Playback(self, scenario, launch.tour)
        self.session = Session(scenario, self.change_run)
        self.launch, self._generations = launch, generations
        self._frame, self._scene = Frame({}, 0, LOADING), -1
        #: An entry for each frame on its way. Two threads may change a list without a lock.
        self._undelivered: list[None] = []
        self._own_thread: threading.Thread | None = None
        #: Words that stand in for the sentence, their colour, and when they give way to it.
        self._notice: tuple[str, str, float] | None = None
        #: The scenario's row that was chosen last.
        self._chosen_key = "rates.spread"

    def get_driver_class(self) -> type[Driver]:
        return choose_driver(super().get_driver_class())

    def clear_selection(self) -> None:
        """There is no selection to clear. An input asks for this as it is mounted, which from
        Python 3.12 can be before there is a screen for Textual's own method to ask."""

    def on_load(self) -> None:
        self._own_thread = threading.current_thread()
        self.set_look(self.launch.look or Look())

    def _make_view(self, name: str) -> View:
        view = view_class(name)(self.session.scenario, list(VIEWS), self._chosen_key)
        view.add_class(*size_classes(self.size))
        self.mark_as_styled(view)
        return view

    def on_ready(self) -> None:
        in_terminal = not (self.is_headless or self.is_web)
        if in_terminal and self.launch.look is None:
            self.set_look(detected_look())
        if not self.is_headless:
            compiled.compile_in_background()
        if self.launch.clock and not (self.is_headless and self.playback.paused):
            self.playback.start_clock()
        self.update_view()
        self.playback.load(self.launch.run, self._generations)

    def on_unmount(self) -> None:
        self.playback.stop()

    def on_wide_characters(self) -> None:
        self.set_look(dataclasses.replace(self.look, charts="ascii"))
        self.notify(
            "This terminal draws Greek letters and frames two cells wide, so ASCII is used."
        )
        self.update_view()

    @property
    def view(self) -> View:
        view = self.screen_stack[0]
        assert isinstance(view, View)
        return view

    @property
    def default_screen(self) -> Screen[Any]:
        """So that ``query_one`` searches the view on show."""
        return self.screen_stack[0]

    @property
    def keeping_up(self) -> bool:
        link = getattr(self._driver, "link", None)
        return not self._undelivered and (link is None or link.keeping_up)

    def deliver(self, outcome: Painted | Exception) -> None:
        if threading.current_thread() is self._own_thread:
            self._receive(outcome)
        else:
            self._undelivered.append(None)
            self.post_message(_Delivered(outcome))

    def on__delivered(self, message: _Delivered) -> None:
        self._undelivered.pop()
        self._receive(message.outcome)

    def _receive(self, outcome: Painted | Exception) -> None:
        if isinstance(outcome, InputError):
            self.notify(str(outcome), severity="error")
        elif isinstance(outcome, Exception):
            raise outcome
        elif self.screen_stack and type(outcome.painter) is type(self.view.painter):
            self._frame = outcome.frame
            self.view.show_frame(outcome.frame, self.look.theme)
            ticking = self.playback.pace and self.playback.thread.started
            if self._notice and ticking and time.monotonic() > self._notice[2]:
                self._notice = None
            if outcome.scene and self.playback.tour:
                self._follow_tour(self.playback.tour, *outcome.scene)
            self._show_status()

    def _follow_tour(self, tour: "Tour", index: int, scenario: Scenario) -> None:
        if (index, scenario) == (self._scene, self.session.scenario):
            return
        self.session.scenario, scene = scenario, tour.scenes[index]
        if index != self._scene:
            self._scene, self.playback.chosen_speed = index, scene.speed
            self.call_later(self._show_scene, scene)
        else:
            self.call_later(self.update_view)

    async def _show_scene(self, scene: "Scene") -> None:
        await self.show_view(scene.view)
        self.view.go_to(self.view.panels[scene.focus])
        self.update_view()

    def update_view(self) -> None:
        """After anything that the user did."""
        if not self.screen_stack or not self.view.is_mounted:
            return
        view, playback = self.view, self.playback
        view.show_scenario(self.session.scenario)
        tour = playback.tour
        shown = tour.scenes[max(self._scene, 0)] if tour else self.session.scenario
        view.title_bar.title = shown.title
        display = Display(view.sizes, self.look, view.maximized is not None)
        playback.show(view.painter, display, held=self.screen is not view)
        self._show_status()
        view.refresh_bindings()

    def _show_status(self) -> None:
        playback = self.playback
        if playback.paused:
            state = "paused", "$caution"
        elif not playback.running:
            state = "waiting", "$muted"
        elif (progress := playback.live.compiling) is not None:
            state = f"compiling {progress:.0%}" if playback.live.run else "loading", "$caution"
        elif playback.tour:
            state = f"tour {max(self._scene, 0) + 1} of {len(playback.tour.scenes)}", "$accent"
        else:
            state = speed_label(playback.speed), "$muted"
        frame = self._frame
        status = Status(frame.generation, state, (frame.sentence, ""), frame.hint)
        if self._notice:
            status = Status(frame.generation, state, self._notice[:2])
        self.view.status_bar.status = status

    def notify(
        self, message: str, *, severity: str = "information", timeout: float | None = None, **_: Any
    ) -> None:
        """In the status bar, where it hides no chart, until the next key."""
        color = "$bad" if severity == "error" else "$caution"
        self._notice = printable(message), color, time.monotonic() + (timeout or _NOTICE_TIME)
        if self.screen_stack:
            self._show_status()

    def before_input(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.MouseDown):
            self.playback.thread.give_way()
            self._notice = None
            self._show_status()

    def change_run(self, job: Callable[[LiveRun], object]) -> None:
        """It takes over from the tour."""
        if self.playback.tour:
            self.playback.tour = None
            self.view.go_to(self.view.parameters)
            self.notify("The tour has stopped, and the run is yours. Press ? for the keys.")
        self.playback.submit(job)

    async def show_view(self, name: str) -> None:
        before = self.view
        if not before.own_settings() and (chosen := before.parameters.selected):
            self._chosen_key = chosen.key
        await self.switch_mode(name)
        if self.view is not before:
            self.view.begin(self.session.scenario, self._chosen_key)
        self.view.reset_focus()

    def on_view_changed(self) -> None:
        self.update_view()
