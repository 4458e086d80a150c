"""Estimates and their intervals: survival curves, and values side by side."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cyclescope.figures import axes, style, text
from cyclescope.figures.types import Axes, Line2D
from cyclescope.reports import numbers

#: A value, and the ends of its interval.
Interval = tuple[float, float, float]
_DASHES = ("-", (0, (5, 1.5)), (0, (1.5, 1.2)))
_MARKERS = "osD^v<>p"


def survival(
    ax: Axes, generations: Sequence[int], fractions: Sequence[Interval], index: int
) -> Line2D:
    """Steps, in the band of their intervals. ``index`` chooses the look."""
    value, low, high = np.array(fractions).T
    look: dict[str, Any] = style.line(index) | {"linestyle": _DASHES[index % len(_DASHES)]}
    band = {"color": look["color"], "alpha": 0.17, "linewidth": 0, "label": "_nolegend_"}
    ax.fill_between(generations, low, high, step="post", **band)
    (curve,) = ax.step(generations, value, where="post", linewidth=1.2, **look)
    axes.time_axis(ax, 0, max(generations[-1], ax.dataLim.x1))
    ax.set(ylim=axes.SHARES, ylabel="runs with every strategy")
    return curve


def time_shares(
    ax: Axes, names: Sequence[str], shares: Sequence[Interval], index: int, count: int
) -> Line2D:
    """A row for each strategy. This is set ``index`` of ``count``, which lie side by side."""
    value, low, high = np.array(shares).T
    rows = np.arange(len(names)) + (index - (count - 1) / 2) * 0.5 / max(count, 2.5)
    color = style.line(index)["color"]
    ax.hlines(rows, low, high, color=color, linewidth=1, label="_nolegend_")
    (dots,) = ax.plot(value, rows, _MARKERS[index % len(_MARKERS)], color=color, markersize=4)
    _rows(ax, names)
    top = min(numbers.round_up(ax.dataLim.x1), 1)
    ax.set(xlim=top * np.array(axes.SHARES), xlabel="share of players' time")
    return dots


def bars(ax: Axes, values: dict[str, float | None], label: str, missing: str) -> None:
    """A bar for each value, with its figure. ``missing`` stands in for None."""
    drawn = ax.barh(range(len(values)), [v or 0 for v in values.values()], 0.6, color=style.BLUE)
    labels = [missing if value is None else numbers.fixed(value, 3) for value in values.values()]
    ax.bar_label(drawn, labels, padding=3)
    _rows(ax, list(values))
    ax.set_xlim(0, 1.25 * max(0.01, *(value or 0 for value in values.values())))
    text.write(ax.xaxis.label, label, 60)


def duration(ax: Axes, label: str, estimate: Interval, words: str) -> None:
    """A number of generations, on a new row of a logarithmic axis. A bound has no upper end."""
    value, low, high = estimate
    earlier = [tick.get_text() for tick in ax.get_yticklabels()] if ax.has_data() else []
    row = len(earlier)
    ax.set_xscale("log")
    if 0 < low < math.inf:
        ax.plot([low, high], [row, row], "|-", color=style.BLUE)
        ax.plot(value, row, "o" if math.isfinite(high) else ">", color=style.BLUE)
        ax.update_datalim([(low / 3, row), (3 * (high if math.isfinite(high) else low), row)])
        ax.autoscale_view()
        ax.annotate(words, (value, row), (0, 8), textcoords="offset points", ha="center")
    else:
        ax.plot([], [])  # So that the next row knows of this one.
        ax.text(0.5, row, words, transform=ax.get_yaxis_transform(), ha="center", va="center")
    _rows(ax, [*earlier, label])
    axes.plain_ticks(ax.xaxis)
    ax.set_xlabel("lifetime in generations, with 95% interval")


def _rows(ax: Axes, names: Sequence[str]) -> None:
    text.name_ticks(ax.yaxis, names)
    ax.set_ylim(len(names) - 0.5, -0.5)
