"""Long computations, which go on for as long as the frames ask for them."""

import contextlib
import itertools
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")
#: Yields ever better results, and gives up once its event is set.
Work = Callable[[threading.Event], Iterable[Result]]

_UPDATE_TIME = 0.25
# A key that is held down should not start work at each of its steps.
_HESITATION = 0.1
_REMEMBERED = 16


@dataclass(eq=False)
class Task(Generic[Result]):
    latest: Result | None = None
    done: bool = False
    cancel: threading.Event = field(default_factory=threading.Event)


class Background:
    """Until ``threaded`` is set, a task is finished as soon as it is asked for."""

    def __init__(
        self, progressed: Callable[[], object], failed: Callable[[Exception], object]
    ) -> None:
        self._progressed, self._failed = progressed, failed
        self.threaded = False
        self._tasks: dict[Hashable, Task[Any]] = {}
        self._wanted: set[Hashable] = set()
        self._lasting: list[Task[Any]] = []

    def want(
        self, key: Hashable, work: Work[Result], *, snapshot: int | None = None
    ) -> Task[Result]:
        """The task for this frame. Without threads, it ends after ``snapshot`` results."""
        self._wanted.add(key)
        task = self._tasks.pop(key, None)
        if task is None:
            task = Task()
            self._begin(task, work, snapshot)
        self._tasks[key] = task
        return task

    def keep(self, task: Task[Result], work: Work[Result]) -> None:
        """Begin a task that goes on, seen or not, until it is cancelled."""
        if task not in self._lasting:
            # Only one at a time.
            self._cancel(self._lasting)
            self._lasting = [task]
            self._begin(task, work, None)

    def end_frame(self) -> None:
        """Cancel what the frame did not ask for, and remember the latest finished tasks."""
        for age, (key, task) in enumerate(reversed(list(self._tasks.items()))):
            if key not in self._wanted and (not task.done or age >= _REMEMBERED):
                self._cancel([self._tasks.pop(key)])
        self._wanted = set()

    def stop(self) -> None:
        self._cancel([*self._tasks.values(), *self._lasting])

    @staticmethod
    def _cancel(tasks: list[Task[Any]]) -> None:
        for task in tasks:
            task.cancel.set()

    def _begin(self, task: Task[Result], work: Work[Result], snapshot: int | None) -> None:
        if self.threaded:
            threading.Thread(
                target=self._run, args=(task, work), name="cyclescope-background", daemon=True
            ).start()
        else:
            for result in itertools.islice(work(task.cancel), snapshot):
                task.latest = result
            task.done = True

    def _run(self, task: Task[Result], work: Work[Result]) -> None:
        from cyclescope.experiments.workers import threads

        if task.cancel.wait(_HESITATION):
            return
        try:
            # On a worker's thread, the library notices the cancellation by itself.
            with contextlib.suppress(CancelledError), threads(1, task.cancel) as workers:
                workers.executor.submit(self._follow, task, work).result()
        except Exception as error:
            self._failed(error)

    def _follow(self, task: Task[Result], work: Work[Result]) -> None:
        result, shown = None, 0.0
        for result in work(task.cancel):
            if task.cancel.is_set():
                return
            if time.monotonic() - shown > _UPDATE_TIME:
                task.latest, shown = result, time.monotonic()
                self._progressed()
        task.latest, task.done = result, True
        self._progressed()
