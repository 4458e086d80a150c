"""What happened in a run, and when."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cyclescope.arrays import Integers

#: The subject of a change that set players' strategies.
PAINTED = "painted"


@dataclass(frozen=True)
class Event:
    generation: int
    kind: Literal["change", "extinction", "fixation"]
    #: The strategy concerned, the keys that changed, or ``PAINTED``.
    subject: str


def standing(events: Iterable[Event], names: tuple[str, ...], counts: Integers) -> list[Event]:
    """The events, less the losses that later ``counts`` [generation, strategy] have undone."""
    present = {names[strategy] for strategy in np.flatnonzero(counts.any(axis=0))}

    def is_undone(event: Event) -> bool:
        if event.kind == "extinction":
            return event.subject in present
        return event.kind == "fixation" and present != {event.subject}

    return [event for event in events if not is_undone(event)]


def renamed(events: Iterable[Event], old: tuple[str, ...], new: tuple[str, ...]) -> list[Event]:
    """The events, with their strategies under new names."""
    names = dict(zip(old, new, strict=True))
    return [
        replace(event, subject=names.get(event.subject, event.subject))
        if event.kind != "change"
        else event
        for event in events
    ]


def losses(names: tuple[str, ...], before: Integers, counts: Integers, first: int) -> list[Event]:
    """The losses in ``counts`` [generation from ``first`` on, strategy], without mutation."""
    events = [
        Event(first + int(counts[:, strategy].argmin()), "extinction", names[strategy])
        for strategy in np.flatnonzero((before > 0) & (counts[-1] == 0))
    ]
    events.sort(key=lambda event: event.generation)
    if events and np.count_nonzero(counts[-1]) == 1:
        events.append(Event(events[-1].generation, "fixation", names[counts[-1].argmax()]))
    return events
