"""What a run is doing and why, as claims that can be checked."""

import dataclasses

from cyclescope.analyses.commentary import facts, topics
from cyclescope.analyses.commentary.claims import Claim, Remark, remark
from cyclescope.analyses.commentary.observation import (
    Observation,
    amplitude_window,
    is_cutting,
    last_change,
    standing_losses,
)
from cyclescope.analyses.commentary.situation import Situation
from cyclescope.analyses.forecast import Forecast
from cyclescope.analyses.lifetime import Lifetime
from cyclescope.runs.run import Run

__all__ = ["Claim", "Commentator", "Remark", "amplitude_window", "is_cutting", "standing_losses"]

#: A remark that still holds gives way only to one that has been due for this many calls.
PATIENCE = 20


class Commentator:
    """Speaks of one run, frame after frame. A new one says what is most telling just now."""

    def __init__(self) -> None:
        self._shown: tuple[topics.Topic, Remark] | None = None
        self._due: Remark | None = None
        self._calls_due = 0
        self._context: object = None
        self._generation = -1
        self._estimates = object()

    def remark(
        self, run: Run, forecast: Forecast | None, lifetime: Lifetime | None = None
    ) -> Remark:
        """``forecast`` and ``lifetime`` are those of ``run.scenario``, or None until known."""
        context = id(run), last_change(run)
        if context != self._context or run.generation < self._generation:
            self._shown = None
        # A paused screen has no later frames in which to catch up with a new estimate.
        news = run.generation == self._generation and (forecast, lifetime) != self._estimates
        self._context = context
        self._generation = run.generation
        self._estimates = forecast, lifetime
        if known := facts.decided(run):
            self._shown = None
            return known
        if forecast is None:
            return self._without_forecast(run)
        now = Situation(run, Observation.of(run, forecast.timescale), forecast, lifetime)
        listed = topics.WITHOUT_THEORY if forecast.outlook is None else topics.WITH_THEORY
        topic, best = next((topic, said) for topic in listed if (said := topic(now)))
        self._calls_due = self._calls_due + 1 if best == self._due else 1
        self._due = best
        due = news or self._calls_due >= PATIENCE
        if self._shown is None or due or not _holds(*self._shown, now):
            self._shown = topic, best
        return self._shown[1]

    def _without_forecast(self, run: Run) -> Remark:
        if cuts := facts.cutting(run):
            return cuts
        if self._shown is None:
            return remark(facts.set_in_motion(run), facts.early(run))
        # Only the theory has changed, so what was said of the players stands.
        topic, shown = self._shown
        self._shown = topic, Remark(shown.claims[:1], shown.advice)
        return self._shown[1]


def _holds(topic: topics.Topic, shown: Remark, now: Situation) -> bool:
    said = topic(dataclasses.replace(now, lenient=True))
    if said is None:
        return False
    before, after = shown.claims[0], said.claims[0]
    return (before.kind, before.subject) == (after.kind, after.subject)
