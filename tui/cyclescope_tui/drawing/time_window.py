"""Which generations a chart shows. Its axis moves seldom, since each move redraws it all."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from cyclescope.reports import numbers
from cyclescope.runs.run import Run

Zoom = Literal["overview", "recent", "whole run"]
# An axis grows through these lengths, so that at most a third of it is empty.
_LENGTHS = (1, 1.5, 2, 3, 4, 6, 8, 10)
# In timescales: the shortest axis, and how long a start or a change takes to play out.
_FOR_CYCLES, _FOR_REST = (6, 30), (1, 4)
_COLUMNS_TO_A_PERIOD = 8
# A long run's past is kept ever more coarsely. With fewer samples a curve is a staircase.
_FEWEST_SAMPLES = 20


class Stretch(NamedTuple):
    """The generations at the two ends of some columns."""

    start: int
    end: int
    columns: int


def stretches(
    zoom: Zoom, runs: Sequence[Run], timescale: float, cycles: bool, speed: int, columns: int
) -> list[Stretch]:
    """The overview begins at the start, or somewhat before the last change.

    Once what followed would shrink to a sliver, the axis breaks, and the present goes on beside it.
    """
    now = runs[0].generation
    shortest, aftermath = (timescale * n for n in (_FOR_CYCLES if cycles else _FOR_REST))
    if zoom == "recent":
        return [_recent(now, timescale, speed, columns)]
    if zoom == "whole run":
        return [Stretch(0, _round_length(max(now, shortest)), columns)]
    events = [event for run in runs for event in run.events]
    change = max((event.generation for event in events if event.kind == "change"), default=0)
    lead_in = round(numbers.round_up(max(1.5 * shortest, 10)))
    start = max(change // lead_in - 1, 0) * lead_in
    # A loss is shown with a tenth to spare.
    last = max((1.1 * (event.generation - start) for event in events), default=0)
    if not all(run.events and run.events[-1].kind == "fixation" for run in runs):
        last = max(last, change - start + aftermath)
    length, history = _round_length(max(last, shortest)), runs[0].history
    blurred = start < history.oldest_exact and length < _FEWEST_SAMPLES * history.span
    if now - start <= 1.5 * length or blurred:
        return [Stretch(start, start + _round_length(max(now - start, shortest)), columns)]
    present = columns // 3
    return [
        Stretch(start, start + length, columns - present - 1),
        _recent(now, timescale, speed, present),
    ]


def _recent(now: int, timescale: float, speed: int, columns: int) -> Stretch:
    """It turns half a page when it is full, and at speed no more than once a second."""
    legible = numbers.round_up(max(timescale * columns / _COLUMNS_TO_A_PERIOD, 20))
    half = round(max(legible, numbers.round_up(min(2 * speed, now / 4) + 1e-9)) / 2)
    start = max(now // half - 1, 0) * half
    return Stretch(start, start + 2 * half, columns)


def _round_length(generations: float) -> int:
    least = max(round(numbers.settled(generations)), 10)
    decade: int = 10 ** (len(str(least)) - 1)
    return next(round(step * decade) for step in _LENGTHS if step * decade >= least)
