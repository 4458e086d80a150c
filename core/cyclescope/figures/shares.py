"""Shares over time."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.figures import axes, style, text
from cyclescope.figures.types import Axes
from cyclescope.reports import numbers

_FEW, _MOST_NAMED_CHANGES = 6, 6


class Course(NamedTuple):
    generations: Integers
    #: [generation, strategy]
    shares: Floats
    #: If given, each row stands for a span, and ``shares`` holds the span's lowest.
    highest: Floats | None = None


def ceiling(courses: Iterable[Course]) -> float:
    """The top of the axis: 1, unless the shares are those of many strategies and all small."""
    peaks = [each.shares if each.highest is None else each.highest for each in courses]
    if peaks[0].shape[1] <= _FEW:
        return 1.0
    return numbers.round_up(max(each.max(initial=0.01) for each in peaks))


def draw(
    ax: Axes, course: Course, names: Sequence[str], top: float = 1, part: slice = slice(None)
) -> text.Key:
    """``part`` picks one population's strategies, which keep their own colours."""
    generations, shown = course.generations, range(len(names))[part]
    width = 0.9 if len(shown) <= _FEW else 0.6
    for index in shown:
        look, shares = style.line(index), course.shares[:, index]
        if course.highest is None:
            marker = "o" if len(generations) == 1 else ""
            ax.plot(generations, shares, linewidth=width, marker=marker, clip_on=False, **look)
        else:
            edges = np.column_stack([shares, course.highest[:, index]])
            ax.fill_between(generations, *edges.T, color=look["color"], alpha=0.15, linewidth=0)
            ax.plot(generations, edges, linewidth=0.5, **look)
    share_axes(ax, generations, top)
    return [(axes.sample(linewidth=1.5, **style.line(i)), names[i]) for i in shown]


def draw_pale(ax: Axes, course: Course, label: str) -> text.Key:
    """Behind the lines of ``draw``, in their colours."""
    look: dict[str, Any] = {"linewidth": 2, "alpha": 0.25}
    for index, shares in enumerate(course.shares.T):
        ax.plot(course.generations, shares, color=style.line(index)["color"], **look)
    return [(axes.sample(color=style.BLACK, **look), label)]


def share_axes(ax: Axes, generations: Integers, top: float = 1) -> None:
    axes.time_axis(ax, *(generations[[0, -1]] if len(generations) else (0, 1)))
    ax.set(ylim=top * np.array(axes.SHARES), ylabel="share", yticks=(0, top / 2, top))
    ax.set_yticks((top / 4, 3 * top / 4), minor=True)


def mark_changes(ax: Axes, changes: Sequence[tuple[int, str]], *, named: bool) -> text.Key:
    """A line at each change. A few are numbered, and the legend says what changed."""
    if not changes:
        return []
    look: dict[str, Any] = {"color": style.GREY, "linewidth": 0.7, "linestyle": (0, (3, 2))}
    for generation, _ in changes:
        ax.axvline(generation, clip_on=False, **look)
    if len(changes) > _MOST_NAMED_CHANGES:
        return [(axes.sample(**look), "a change")]
    if named:
        _number(ax, [generation for generation, _ in changes])
    return [(axes.sample(**look), f"{n}: {what}") for n, (_, what) in enumerate(changes, 1)]


def _number(ax: Axes, generations: list[int]) -> None:
    """Changes that lie close together share a label."""
    labels: list[tuple[int, list[str]]] = []
    for number, generation in enumerate(generations, 1):
        if not labels or generation - labels[-1][0] > np.ptp(ax.get_xlim()) / 20:
            labels.append((generation, []))
        labels[-1][1].append(str(number))
    for generation, together in labels:
        ax.text(
            generation, 0.95, ", ".join(together), ha="center", va="center", fontsize=7,
            bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": style.GREY, "lw": 0.5},
        )  # fmt: skip
