"""The explorer's state, and the two threads' views of it.

The interface's thread handles keys and paints what must answer at once: the parameters, the
bars and dialogs. The stage's thread steps the run, paints the view, and sends it over as a frame.
"""

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from textual.geometry import Region, Size

from cyclescope.errors import InputError
from cyclescope.scenario import Scenario
from cyclescope_tui import layout
from cyclescope_tui.dialogs.base import Dialog
from cyclescope_tui.drawing.canvas import Picture
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.svg import Screen
from cyclescope_tui.parameter_panel import ParameterPanel
from cyclescope_tui.state.live_run import LiveRun, warm_up
from cyclescope_tui.state.run_thread import DEFAULT_SPEED, LiveStage, Stage
from cyclescope_tui.state.session import Session
from cyclescope_tui.state.settings import Setting, scenario_settings
from cyclescope_tui.state.tour import SCENES, Tour
from cyclescope_tui.views.base import LOADING, View
from cyclescope_tui.views.compare import CompareView
from cyclescope_tui.views.live import LiveView
from cyclescope_tui.views.map import MapView
from cyclescope_tui.views.phase import PhaseView
from cyclescope_tui.views.players import PlayersView

if TYPE_CHECKING:
    from cyclescope.runs.run import Run

VIEWS: tuple[type[View], ...] = (LiveView, CompareView, MapView, PhaseView, PlayersView)
Result = TypeVar("Result")
_NOTICE_TIME = 4.0


class Host(Protocol):
    """What the explorer needs from the application around it."""

    @property
    def keeping_up(self) -> bool: ...

    def post(self, callback: Callable[[], object], *, frame: bool = False) -> None:
        """Call back on the interface's thread, and redraw. Any thread may ask."""

    def capture(self) -> Screen: ...

    def copy_to_clipboard(self, text: str) -> None: ...

    def exit(self) -> None: ...


@dataclass(frozen=True)
class Frame:
    pictures: dict[str, Picture]
    generation: int
    sentence: str


class Explorer:
    host: Host
    started = False

    def __init__(
        self,
        scenario: Scenario,
        look: Look,
        *,
        live: bool,
        run: "Run | None" = None,
        view: str = "live",
        tour: Tour | None = None,
    ) -> None:
        self.look, self.tour, self._live = look, tour, live
        self.stage = LiveStage(self) if live else Stage(self)
        self.bench = LiveRun(scenario, run)
        self.session = Session(scenario, self.bench, self.stage)
        self.parameters = ParameterPanel(self.settings)
        self.views = {kind.name: kind(self) for kind in VIEWS}
        self.view = self.views[view]
        self.parameters.go_to_top_of(self.view.settings())
        self.focus, self.enlarged = self.view.first_focus, False
        self.paused, self.speed, self.size = False, DEFAULT_SPEED, Size(80, 24)
        self.dialog: Dialog | None = None
        self.frame = Frame({}, 0, LOADING)
        #: Words that stand in for the sentence, their ink, and when they appeared.
        self.notice: tuple[str, str, float] | None = None
        #: The command line that the user asked for, to print on leaving.
        self.command = ""
        #: The tour's scene on screen.
        self.scene: int | None = None
        self._listed: tuple[Scenario, list[Setting]] | None = None
        #: The view and the sizes of its panels, as one value for the stage to read.
        self._wanted: tuple[View, dict[str, Size]] = (self.view, {})

    def start(self) -> None:
        """Paint the readouts, which need no engine, and then load it."""
        self.stage.submit(partial(self.paint, True))
        self.stage.submit(self._load_engine)
        self.stage.start()
        self.started = True

    def _load_engine(self) -> None:
        warm_up(self.bench.scenario)
        if self.tour:
            self.tour.begin(self.bench, 0)
        elif self.bench.run is None:
            self.bench.restart(self.bench.scenario)
        if self._live:
            # A full collection over all that SciPy and Numba bring would hold up a key for 0.1 s.
            gc.freeze()
            gc.enable()

    def settings(self) -> list[Setting]:
        scenario = self.session.scenario
        if self._listed is None or self._listed[0] is not scenario:
            self._listed = (
                scenario,
                scenario_settings(scenario, self.change, self.session.toggle_units),
            )
        return self.view.settings() + self._listed[1]

    def change(self, changes: dict[str, Any]) -> None:
        if self.session.change(changes):
            self.notify(
                "That change needs a new population, so the run has restarted. "
                "Press u to get the old run back."
            )

    def show(self, name: str) -> None:
        if self.view is not self.views[name]:
            self.view.leave()
            self.view = self.views[name]
            self.parameters.go_to_top_of(self.view.settings())
        self.focus, self.enlarged = self.view.first_focus, False

    def notify(self, text: str, ink: str = "caution") -> None:
        self.notice = text, ink, time.monotonic()

    def request(
        self,
        job: Callable[[], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object],
    ) -> None:
        """Do a job on the stage, and hear back on the interface's thread."""

        def attempt() -> None:
            try:
                self.host.post(partial(done, job()))
            except InputError as error:
                self.host.post(partial(failed, str(error)))

        self.stage.submit(attempt)

    def arrange(self) -> dict[str, Region]:
        """The region of everything on screen, back to front."""
        if not layout.fits(self.size):
            self._wanted = self.view, {}
            return {"too-small": self.size.region}
        panels = layout.panels(self.size, self.view)
        visible = {name: region for name, region in panels.items() if region.area}
        if self.focus not in (panels if self.enlarged else visible):
            self.focus = next(name for name in visible if name != "parameters")
        if self.enlarged:
            visible = {self.focus: layout.body(self.size)}
        inner = {
            name: Size(r.width - 2, r.height - 2)
            for name, r in visible.items()
            if name != "parameters"
        }
        self._wanted = self.view, inner
        overlay = {"dialog": layout.centred(self.size, self.dialog)} if self.dialog else {}
        return layout.bars(self.size) | visible | overlay

    @property
    def loaded(self) -> bool:
        return self.bench.run is not None

    @property
    def pace(self) -> int:
        running = self.view.animated and not self.paused and self.dialog is None
        return self.speed if running and self.loaded and self._wanted[0] is self.view else 0

    def step(self, generations: int) -> None:
        with self.stage.stepping:
            if tour := self.tour:
                tour.step(self.bench, generations)
            else:
                self.view.step(generations)

    def paint(self, asked: bool) -> None:
        if not (asked or self.host.keeping_up):
            return
        (view, sizes), tour = self._wanted, self.tour
        pictures = {name: view.paint(name, *size) for name, size in sizes.items()}
        caption = tour.caption if tour and self.loaded else ""
        frame = Frame(pictures, view.generation, caption or view.sentence())
        scene = (tour.index, self.bench.scenario) if tour else None
        self.host.post(partial(self._receive, frame, scene), frame=True)

    def _receive(self, frame: Frame, scene: tuple[int, Scenario] | None) -> None:
        self.frame = frame
        if (
            self._live
            and self.pace
            and self.notice
            and time.monotonic() - self.notice[2] > _NOTICE_TIME
        ):
            self.notice = None
        if scene and self.tour:
            if scene[0] != self.scene:
                self.speed, self.focus = SCENES[scene[0]].speed, SCENES[scene[0]].focus
            self.scene, self.session.scenario = scene

    def fail(self, error: Exception) -> None:
        """Bad input stops the clock and says why. Anything else is a bug, and must be seen."""

        def report() -> None:
            if not isinstance(error, InputError):
                raise error
            self.notify(str(error), "bad")

        self.paused = True
        # Not as input, which would ask for a frame and could meet the same error again.
        self.host.post(report, frame=True)
