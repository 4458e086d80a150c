"""What a run has been doing, in the terms of the figures under its charts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cyclescope.analyses.leading import leading_strategy
from cyclescope.arrays import Floats
from cyclescope.runs.events import Event
from cyclescope.runs.history import EVERYONE, RECENT, SIMULATION, THEORY
from cyclescope.runs.run import Run

_MOST_SAMPLES = 200
_SHORTEST_WINDOW = 20
#: In generations: how long a cut is worth mentioning.
CUT_MEMORY = 500
# After so many windows, nobody remembers the swings before a change.
_REMEMBERED_WINDOWS = 20


def amplitude_window(timescale: float) -> int:
    """Two whole periods, so that an amplitude does not swing with the cycle."""
    return min(max(round(2 * timescale), _SHORTEST_WINDOW), RECENT)


def last_change(run: Run) -> Event | None:
    """The last that the players could feel."""
    return next((event for event in _changes(run) if not _is_theory_only(event)), None)


def _changes(run: Run) -> Iterator[Event]:
    return (event for event in reversed(run.events) if event.kind == "change")


def _is_theory_only(change: Event) -> bool:
    return all(key.startswith("theory.") for key in change.subject.split(", "))


def is_cutting(run: Run, memory: float = CUT_MEMORY) -> bool:
    """Whether a copying probability has been cut at 1 of late, and since the last change."""
    change = last_change(run)
    return run.simulation.last_cut > max(
        run.generation - memory, change.generation if change else 0
    )


def standing_losses(run: Run) -> list[Event] | None:
    """The extinctions and any fixation, oldest first. None unless a strategy is gone for good."""
    if not run.scenario.losses_are_final or run.shares.all():
        return None
    return [event for event in run.events if event.kind != "change"]


class Summary(NamedTuple):
    """The shares over some generations, in the simulation or the theory."""

    #: The leading strategy's.
    amplitude: float
    means: Floats
    lows: Floats


@dataclass(frozen=True)
class Observation:
    #: The strategy whose amplitude is meant.
    leader: int
    #: Generations in an amplitude's window.
    window: int
    #: Whether the window still reaches back to the last change, or to the first period.
    young: bool
    #: Whether it reaches back to a change of the theory alone.
    new_theory: bool
    #: Over the window.
    simulation: Summary
    theory: Summary
    #: The simulation over the last half of the window.
    latest: Summary
    #: The simulation in its first period or before the last change, if that is still recent.
    before: Summary | None
    #: The simulation's shares at the start or the last change, or as long ago as is known.
    origin: Floats

    @classmethod
    def of(cls, run: Run, timescale: float) -> "Observation":
        leader = leading_strategy(run.scenario)
        window = amplitude_window(timescale)
        now = run.generation
        change = last_change(run)
        since = change.generation if change else 0
        first, last = (since - window, since) if since >= window else (0, max(since, window // 2))
        before = None
        remembered = now < since + _REMEMBERED_WINDOWS * window
        if remembered and run.history.oldest_exact <= first and last <= now:
            before = _summary(_shares(run, first, last)[:, SIMULATION], leader)
        recent = _shares(run, now - window, now)
        newest = next(_changes(run), None)
        origin = np.array([max(since, run.history.oldest_exact)])
        return cls(
            leader=leader,
            window=window,
            young=now - window < last,
            new_theory=newest is not None and newest != change and now - window < newest.generation,
            simulation=_summary(recent[:, SIMULATION], leader),
            theory=_summary(recent[:, THEORY], leader),
            latest=_summary(recent[len(recent) // 2 :, SIMULATION], leader),
            before=before,
            origin=run.history.at(origin)[0, SIMULATION, EVERYONE],
        )


def _shares(run: Run, after: int, last: int) -> Floats:
    """[sample, simulation or theory, strategy]"""
    stride = -(-(last - after) // _MOST_SAMPLES)
    # Multiples of the stride, so that successive frames share their samples.
    generations = np.arange(last - last % stride, max(after, -1), -stride)[::-1]
    return run.history.at(generations)[:, :, EVERYONE]


def _summary(shares: Floats, leader: int) -> Summary:
    return Summary(float(shares[:, leader].std()), shares.mean(axis=0), shares.min(axis=0))
