"""Where runs are carried out: on local threads, or on a Dask cluster."""

import contextlib
import logging
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from typing import TypeVar

from cyclescope.compiled import waiting_for_kernels
from cyclescope.errors import InputError, check_count

MOST_JOBS = 1024
Task = TypeVar("Task")
Result = TypeVar("Result")

_this_thread = threading.local()


def stop_requested() -> bool:
    """Whether the pool that runs this thread wants it to give up."""
    return any(event.is_set() for event in getattr(_this_thread, "stops", ()))


@dataclass(frozen=True)
class Workers:
    executor: Executor
    #: How many tasks to keep under way. Bounding them bounds memory.
    window: int

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Results in the order of the tasks, so that none depends on who ran what."""
        under_way: deque[Future[Result]] = deque()
        for task in tasks:
            under_way.append(self.executor.submit(function, task))
            while under_way and (len(under_way) >= self.window or under_way[0].done()):
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def spare_cores() -> int:
    """For background work, which leaves one core to the interface."""
    return max(available_cores() - 1, 1)


@contextlib.contextmanager
def threads(jobs: int | None = None, cancel: threading.Event | None = None) -> Iterator[Workers]:
    """Threads suffice, since the engine releases the GIL. The default is one for each core."""
    jobs = available_cores() if jobs is None else jobs
    check_count("jobs", jobs, 1, MOST_JOBS)
    leaving = threading.Event()
    stops = (leaving, cancel or leaving)
    # The threads take over this context, and with it whoever listens to notes.
    with waiting_for_kernels(stop_requested):
        context = copy_context()

    def prepare_thread() -> None:
        for variable, value in context.items():
            variable.set(value)
        _this_thread.stops = stops

    executor = ThreadPoolExecutor(jobs, initializer=prepare_thread)
    try:
        yield Workers(executor, 8 * jobs)
    finally:
        leaving.set()
        executor.shutdown(cancel_futures=True)


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """The workers of a Dask scheduler, which hands a lost worker's tasks to the others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: install the extra, with pip install ".[cluster]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"--scheduler {address}: cannot connect: {error}") from None
    try:
        window = max(64, 8 * sum(client.nthreads().values()))
        yield Workers(client.get_executor(pure=False), window)
    except InputError:
        raise
    except (CancelledError, KilledWorker, ImportError, RuntimeError, OSError) as error:
        raise InputError(
            f"--scheduler {address}: the cluster failed ({type(error).__name__}); its machines "
            "need this same cyclescope, and the same command resumes"
        ) from None
    finally:
        client.close()
