"""Players by place, by degree and by rate."""

import math
from collections.abc import Sequence

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.figures import axes, style, text
from cyclescope.figures.types import Axes
from cyclescope.reports import numbers

RATE = "adaptation rate β"
_BANDS = 10


def strategy_key(names: Sequence[str]) -> text.Key:
    return [(axes.swatch(style.fill(index)), name) for index, name in enumerate(names)]


def by_place(ax: Axes, values: Integers | Floats, side: int | None, strategies: int) -> None:
    """A cell for each player: its strategy, or its rate if there are no ``strategies``.

    Without a lattice's ``side``, the places run on from row to row, like text.
    """
    from matplotlib.colors import ListedColormap

    columns = side or int(numbers.round_up(math.sqrt(len(values))))
    cells = np.full(math.ceil(len(values) / columns) * columns, np.nan)
    cells[: len(values)] = values
    grid = cells.reshape(-1, columns)
    if strategies:
        colors = ListedColormap([style.fill(index) for index in range(strategies)])
        ax.imshow(grid, colors, vmin=-0.5, vmax=strategies - 0.5, interpolation="none")
    else:
        image = ax.imshow(grid, style.RAMP, vmin=0, vmax=values.max() or 1, interpolation="none")
        bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.045, 1)), label=RATE)
        axes.plain_ticks(bar.ax.yaxis)
    ax.set(xlabel="column" if side else f"place, in rows of {columns:,}", ylabel="row")
    ax.spines[:].set_visible(True)
    for axis in (ax.xaxis, ax.yaxis):
        axes.plain_ticks(axis, whole=True)


def by_degree(ax: Axes, degrees: Integers, strategies: Integers, count: int) -> None:
    """The shares among players of like degree, with their number above."""
    groups, labels = _degree_groups(degrees)
    _stack(ax, [strategies[group] for group in groups], count)
    _degree_axis(ax, groups, labels)


def rates_by_degree(ax: Axes, degrees: Integers, rates: Floats) -> None:
    groups, labels = _degree_groups(degrees)
    low, mean, high = np.array([[f(rates[g]) for g in groups] for f in (np.min, np.mean, np.max)])
    ax.vlines(range(len(groups)), low, high, color=style.BLUE, linewidth=0.8)
    ax.plot(mean, "o", color=style.BLUE, markersize=4)
    ax.set(ylabel=f"{RATE}: mean and range", ylim=(0, None))
    axes.plain_ticks(ax.yaxis)
    _degree_axis(ax, groups, labels)


def by_rate(ax: Axes, rates: Floats, strategies: Integers, count: int) -> None:
    """Both arrays run from the slowest player to the fastest."""
    _stack(ax, _bands(strategies), count)
    _rate_axis(ax, rates)


def earnings(ax: Axes, rates: Floats, earned: Floats) -> None:
    """``earned`` is each player's payoff a generation."""
    gains = np.array([band.mean() for band in _bands(earned)]) - earned.mean()
    gains[abs(gains) < 1e-12 * abs(earned).max()] = 0
    ax.bar(range(len(gains)), gains, 0.85, color=style.GREY)
    axes.zero_line(ax)
    ax.set_ylabel("payoff above the mean")
    axes.plain_ticks(ax.yaxis)
    _rate_axis(ax, rates)


def _bands(values: Integers | Floats) -> list[Floats]:
    return np.array_split(values.astype(float), min(_BANDS, len(values)))


def _rate_axis(ax: Axes, rates: Floats) -> None:
    labels = [numbers.plain(band.mean(), 2) for band in _bands(rates)]
    ax.set_xticks(range(0, len(labels), 3), labels[::3])
    ax.set_xlabel(f"{RATE}, in equal groups of players")


def _stack(ax: Axes, groups: Sequence[Integers | Floats], count: int) -> None:
    shares = np.array([np.bincount(g.astype(int), minlength=count) / len(g) for g in groups]).T
    for index, (share, top) in enumerate(zip(shares, shares.cumsum(axis=0), strict=True)):
        ax.bar(range(len(groups)), share, 0.85, top - share, color=style.fill(index))
    ax.set(ylim=(0, 1), ylabel="share")


def _degree_groups(degrees: Integers) -> tuple[list[Integers], list[str]]:
    """A group for each degree, or where there are many, for each doubling."""
    classes = degrees
    if len(np.unique(degrees)) > 8:
        doublings = np.frexp(degrees)[1]
        classes = doublings // math.ceil(len(np.unique(doublings)) / 8)
    groups: list[Integers] = [np.flatnonzero(classes == value) for value in np.unique(classes)]
    ranges = [dict.fromkeys((degrees[group].min(), degrees[group].max())) for group in groups]
    return groups, ["–\n".join(map(str, ends)) for ends in ranges]


def _degree_axis(ax: Axes, groups: list[Integers], labels: list[str]) -> None:
    ax.set_xticks(range(len(groups)), labels)
    ax.set_xlabel("degree, with the number of players above")
    above = ax.secondary_xaxis("top")
    above.set_xticks(range(len(groups)), [numbers.plain(len(group)) for group in groups])
    above.tick_params(length=0)
    above.spines[:].set_visible(False)
