"""The thread on which runs are stepped and charts painted, so that no key waits for them."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Protocol

FRAME_TIME = 1 / 20
#: Generations a second. The last is as fast as the machine goes.
SPEEDS = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 20_000, 1_000_000)
DEFAULT_SPEED = 200
_STEPPING_TIME = 0.04
_SLICE_TIME = 0.004
_HEAD_START = 0.02

Job = Callable[[], object]
#: Work that yields whenever it has more to show, and gives up once its event is set.
Errand = Callable[[threading.Event], Iterator[object]]


def speed_label(speed: int) -> str:
    return "top speed" if speed == SPEEDS[-1] else f"{speed:,} gen/s"


class Performer(Protocol):
    @property
    def pace(self) -> int:
        """Generations a second, or 0 while there is nothing to step."""

    @property
    def loaded(self) -> bool: ...

    def step(self, generations: int) -> None: ...

    def paint(self, asked: bool) -> None:
        """Publish a frame. One that no key asked for may be dropped."""

    def fail(self, error: Exception) -> None: ...


class Stage:
    """Does everything at once, on the caller's thread, and has no clock: for snapshots."""

    def __init__(self, performer: Performer) -> None:
        self._performer = performer
        #: Held while a run is between two valid states.
        self.stepping = threading.RLock()

    def submit(self, job: Job) -> None:
        """Do a job in turn. ``flush`` paints its effect."""
        self._attempt(job)

    def flush(self) -> None:
        self._attempt(lambda: self._performer.paint(True))

    def background(self, errand: Errand) -> threading.Event:
        """Start an errand. Setting the event cancels it."""
        cancel = threading.Event()
        self._attempt(lambda: list(errand(cancel)))
        return cancel

    def start(self) -> None:
        self.flush()

    def stop(self) -> None:
        pass

    def finish(self) -> bool:
        """Stop for good. Returns whether the run is in a state fit to save."""
        self.stop()
        return self.stepping.acquire(timeout=10)

    def _attempt(self, job: Job) -> None:
        try:
            job()
        except CancelledError:
            pass
        except Exception as error:
            self._performer.fail(error)


class LiveStage(Stage):
    def __init__(self, performer: Performer) -> None:
        super().__init__(performer)
        self._jobs: deque[Job] = deque()
        self._wake = threading.Event()
        self._errands: set[threading.Event] = set()
        self._asked = self._stopped = False
        self._owed, self._slice = 0.0, 1
        self._thread = threading.Thread(target=self._perform, name="cyclescope-stage", daemon=True)

    def submit(self, job: Job) -> None:
        self._jobs.append(job)

    def flush(self) -> None:
        self._asked = True
        self._wake.set()

    def background(self, errand: Errand) -> threading.Event:
        cancel = threading.Event()

        def work() -> None:
            shown = 0.0
            for _ in errand(cancel):
                if cancel.is_set():
                    return
                if time.monotonic() - shown > 0.25:
                    shown = time.monotonic()
                    self.flush()

        def run() -> None:
            self._attempt(work)
            self._errands.discard(cancel)
            self.flush()

        self._errands.add(cancel)
        threading.Thread(target=run, name="cyclescope-errand", daemon=True).start()
        return cancel

    def start(self) -> None:
        self.flush()
        self._thread.start()

    def stop(self) -> None:
        self._stopped = True
        self._wake.set()
        for cancel in list(self._errands):
            cancel.set()

    def finish(self) -> bool:
        # A change or a save asked for just before quitting is still carried out.
        self.stop()
        if self._thread.is_alive() and self._performer.loaded:
            self._thread.join(10 if self._jobs else 0)
        return super().finish()

    def _perform(self) -> None:
        due = time.monotonic()
        while True:
            self._wake.wait(max(due - time.monotonic(), 0) if self._performer.pace else None)
            self._wake.clear()
            if self._jobs:
                # The key's own effect goes to the screen before the work competes for the GIL.
                time.sleep(_HEAD_START)
            asked, self._asked = self._asked, False
            while self._jobs:
                self._attempt(self._jobs[0])
                self._jobs.popleft()
            if self._stopped:
                return
            if asked:
                super().flush()
            if self._performer.pace and (now := time.monotonic()) >= due:
                due = max(due + FRAME_TIME, now + FRAME_TIME / 2)
                self._attempt(self._frame)

    def _frame(self) -> None:
        """Step in slices short enough for a key to get in. Time that runs out is not made up."""
        self._owed += self._performer.pace * FRAME_TIME
        left, self._owed = divmod(round(self._owed, 9), 1)
        deadline = time.monotonic() + _STEPPING_TIME
        while left and (began := time.monotonic()) < deadline and not self._wake.is_set():
            count = int(min(left, self._slice))
            self._performer.step(count)
            left -= count
            fitting = count * _SLICE_TIME / max(time.monotonic() - began, 1e-6)
            self._slice = int(min(max(fitting, 1), 2 * self._slice))
        # A paint that a key asked for comes next, and shows these generations too.
        if not self._asked:
            self._performer.paint(False)
