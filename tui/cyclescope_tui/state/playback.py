"""The clock: it steps the live run or the tour, and publishes frames."""

import dataclasses
import gc
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

from cyclescope.errors import InputError
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope_tui.state.background import Background
from cyclescope_tui.state.frames import Display, Frame, Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.run_thread import RunThread

if TYPE_CHECKING:
    from cyclescope_tui.state.tour import Tour

#: Generations a second. The last is as fast as the machine goes.
SPEEDS = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 20_000, 2_000_000)
_FASTEST_UNASKED = 500
_LONGEST_STEP = 10_000
Result = TypeVar("Result")


def speed_label(speed: int) -> str:
    return "top speed" if speed == SPEEDS[-1] else f"{speed:,} gen/s"


class Painted(NamedTuple):
    painter: Painter
    frame: Frame
    #: The tour's scene, and the scenario that it has come to.
    scene: tuple[int, Scenario] | None


class Receiver(Protocol):
    @property
    def keeping_up(self) -> bool:
        """Whether another frame would be shown at once."""

    def deliver(self, outcome: Painted | Exception) -> None:
        """Called from any thread."""


class Playback:
    def __init__(self, receiver: Receiver, scenario: Scenario, tour: "Tour | None") -> None:
        self._receiver, self.tour = receiver, tour
        self.thread = RunThread(self)
        self._background = Background(self.thread.repaint, self.fail)
        self.live = LiveRun(scenario, self._background)
        self.paused = False
        self.chosen_speed: int | None = None
        self._request: tuple[Painter, Display] | None = None
        self._held = self._loaded = False
        self._progress_shown: float | None = None

    def start_clock(self) -> None:
        if self.tour and not self.thread.started:
            self.tour.ready = 1
        self._background.threaded = True
        self.thread.start()

    def load(self, run: Run | None, generations: int) -> None:
        """Paint the readouts, which need no engine, then load it and run to a generation."""
        if self.thread.started:
            self.thread.submit(partial(self.paint, True))
        self.thread.submit(partial(self._load, run, generations))

    def _load(self, run: Run | None, generations: int) -> None:
        if self.tour:
            self.tour.begin(self.live, 0)
        else:
            self.live.restart(self.live.scenario, run=run)
        # Before the first chart is painted, which loads more libraries.
        self._watch_compiler()
        self.advance(generations)
        self._loaded = True
        if not gc.isenabled():
            # A full collection over all that SciPy and Numba bring would hold up a key for 0.1 s.
            gc.freeze()
            gc.enable()

    def stop(self) -> None:
        self.thread.stop()
        self._background.stop()

    def finish(self) -> Run | None:
        """Stop for good. Returns the run, if it is in a state fit to save."""
        return self.live.run if self._loaded and self.thread.finish() else None

    def show(self, painter: Painter, display: Display, *, held: bool) -> None:
        """Paint this from now on. A dialog holds the run."""
        changed = (painter, display) != self._request
        resumed = self.thread.started and not self.paused and not held
        self._request, self._held = (painter, display), held
        if changed or resumed:
            self.thread.repaint()

    def submit(self, job: Callable[[LiveRun], object]) -> None:
        """Change the run, in its turn."""

        def guarded() -> None:
            with self.thread.stepping:
                job(self.live)

        self.thread.submit(guarded)

    def call(self, job: Callable[[LiveRun], Result]) -> Future[Result]:
        """The same, for a job whose result or refusal someone waits for."""
        future = Future[Result]()
        future.set_running_or_notify_cancel()

        def answer(live: LiveRun) -> None:
            try:
                future.set_result(job(live))
            except Exception as error:
                future.set_exception(error)

        self.submit(answer)
        return future

    def advance(self, generations: int) -> None:
        """On the run's thread. It waits for the compiler."""
        for done in range(0, generations, _LONGEST_STEP):
            if not self.thread.stopped:
                self._step(min(generations - done, _LONGEST_STEP))

    @property
    def speed(self) -> int:
        """Until the user chooses one, about a period a second."""
        if self.chosen_speed:
            return self.chosen_speed
        period = min(self.live.first_timescale, _FASTEST_UNASKED)
        return next(speed for speed in SPEEDS if speed * 1.111 >= period)

    @property
    def running(self) -> bool:
        animated = self._request is not None and self._request[0].animated
        return animated and not self.paused and not self._held

    @property
    def pace(self) -> int:
        return self.speed if self.running and self._loaded and not self.waiting else 0

    @property
    def waiting(self) -> bool:
        """Whether the view on show waits for the compiler."""
        animated = self._request is not None and self._request[0].animated
        return animated and self.live.compiling is not None

    def _watch_compiler(self) -> None:
        """What the run needs is compiled first: all background work waits for it."""
        if self.thread.started and self._request and self._request[0].animated:
            self.live.watch_compiler()
        self._background.hold(self.waiting)

    def step(self, generations: int) -> None:
        """It does nothing while the code is being compiled, so that keys are still answered."""
        self._watch_compiler()
        if not self.waiting:
            self._step(generations)

    def _step(self, generations: int) -> None:
        with self.thread.stepping:
            if tour := self.tour:
                tour.step(self.live, generations)
            elif self._request:
                self._request[0].step(self.live, generations)

    def paint(self, asked: bool) -> None:
        if self._request is None or not (asked or self._receiver.keeping_up):
            return
        if not (self._loaded or self.thread.started):
            return
        self._watch_compiler()
        if self.waiting and self.live.compiling == self._progress_shown and not asked:
            return
        self._progress_shown = self.live.compiling
        (painter, display), tour = self._request, self.tour
        if tour and self.thread.started:
            self._background.want(type(tour).rehearse, tour)
            tour.go_on(self.live)
        frame = painter.paint(self.live, dataclasses.replace(display, speed=self.speed))
        self._background.end_frame()
        scene = None
        if tour and self._loaded:
            frame = dataclasses.replace(frame, sentence=tour.caption, hint="")
            scene = (tour.index, self.live.scenario)
        self._receiver.deliver(Painted(painter, frame, scene))

    def fail(self, error: Exception) -> None:
        """Bad input stops the clock and says why. Anything else is a bug, and must be seen."""
        self.paused = self.paused or isinstance(error, InputError)
        self._receiver.deliver(error)
