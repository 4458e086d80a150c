"""The forecast and the lifetime, as far as the background has got with them."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from functools import lru_cache

from cyclescope.analyses.forecast import Forecast, forecasts
from cyclescope.analyses.lifetime import Lifetime, estimates, screen_effort
from cyclescope.cancelling import stopping_when
from cyclescope.errors import InputError
from cyclescope.scenario import Scenario
from cyclescope_tui.state.analysis import analysis_of
from cyclescope_tui.state.background import Background, Task

# Several lifetimes take turns on one core, and leave the others to the keys and the charts.
_TURN = threading.Lock()
# A lifetime takes hundreds of runs to converge, and a bound of fewer cycles tells nobody anything.
_MANY_CYCLES = 100
# Estimates, of about half a second each, in which a lifetime nobody asked for must show a value.
_TRIALS = 2
# The ratio of an interval's ends at which the two digits on screen are as good as they get.
_NARROW = 1.15
# Refining a forecast seldom moves the digits on screen, so it rests this many times as it works.
_REST = 40


def forecast_of(scenario: Scenario, background: Background) -> Forecast | None:
    return background.want(_forecasts, scenario, first_suffices=True).latest


def lifetime_of(scenario: Scenario, background: Background) -> Task[Lifetime]:
    subject = _without_theory(scenario)
    if background.is_insisted_on(subject):
        return background.want(_lifetimes, subject)
    return background.want(_converging_lifetimes, subject, first_suffices=True)


def lifetime_words(scenario: Scenario, timescale: float, background: Background) -> str:
    """In at most 21 cells. Nothing, unless there is a value or the user has asked."""
    task = lifetime_of(scenario, background)
    found = task.latest
    if found and found.lifetime is not None:
        return f"lifetime {found.short}"
    if not background.is_insisted_on(_without_theory(scenario)):
        return ""
    if found and found.low > _MANY_CYCLES * timescale:
        return f"lifetime {found.short}"
    return "lifetime out of reach" if task.done else "lifetime: measuring"


@lru_cache(maxsize=8)
def _without_theory(scenario: Scenario) -> Scenario:
    """The lifetime is the simulation's, so a change of theory does not start it again."""
    return scenario.replace({"theory": {}})


def _forecasts(scenario: Scenario) -> Iterator[Forecast]:
    # Where the theory cannot be followed, there is simply nothing to show.
    with contextlib.suppress(InputError):
        remaining = forecasts(scenario)
        yield next(remaining)
        with stopping_when(_resting()):
            refined = list(remaining)
        yield from refined


def _resting() -> Callable[[], bool]:
    """Never a reason to stop, but each time that it is asked it rests after the work done."""
    worked = time.thread_time()

    def rest() -> bool:
        nonlocal worked
        time.sleep(_REST * (time.thread_time() - worked))
        worked = time.thread_time()
        return False

    return rest


def _converging_lifetimes(scenario: Scenario) -> Iterator[Lifetime]:
    """It gives up early where no value is in sight, since the host may be shared."""
    if screen_effort(scenario) <= _MANY_CYCLES**2 * analysis_of(scenario).timescale:
        return
    for trial, found in enumerate(_lifetimes(scenario), 1):
        yield found
        if found.lifetime is None and trial >= _TRIALS:
            return
        if found.high <= _NARROW * found.low:
            return


def _lifetimes(scenario: Scenario) -> Iterator[Lifetime]:
    remaining = estimates(scenario, screen_effort(scenario))
    while True:
        with _TURN:
            estimate = next(remaining, None)
        if estimate is None:
            return
        yield estimate
        # A lock is not fair. This lets a thread that waits take it.
        time.sleep(0.001)
