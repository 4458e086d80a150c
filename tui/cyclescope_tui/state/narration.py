"""What the screen says of a run."""

from weakref import WeakKeyDictionary

from cyclescope.analyses.commentary import Commentator
from cyclescope.runs.run import Run
from cyclescope_tui.drawing.canvas import first_fitting
from cyclescope_tui.state.frames import LOADING
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.predictions import forecast_of, lifetime_of
from cyclescope_tui.state.wording import fate, worded

_COMMENTATORS = WeakKeyDictionary[Run, Commentator]()
_HINTS = {
    "mix": "Press h to mix the rates.",
    "level": "Press h for equal rates.",
    "restart": "Press r to restart.",
}


def sentence(live: LiveRun) -> tuple[str, str]:
    """What is happening and why, and the key to try, for where there is room."""
    if live.run is None:
        return LOADING, ""
    scenario, background = live.scenario, live.background
    forecast, lifetime = forecast_of(scenario, background), lifetime_of(scenario, background)
    commentator = _COMMENTATORS.setdefault(live.run, Commentator())
    said = commentator.remark(live.run, forecast, lifetime.latest)
    return worded(said.claims, live.run.scenario), _HINTS.get(said.advice or "", "")


def fate_within(run: Run, width: int) -> str | None:
    """The loss that stands, with its generation if that fits."""
    words = fate(run)
    return words and first_fitting(width, words, words.rpartition(" at ")[0] or words)
