"""The triangle of three shares, the line of two, and the square of two pairs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.figures import axes, style, text
from cyclescope.figures.types import Axes

#: The first strategy is on top, as in the paper's Figure 4.
CORNERS = np.array([[0.5, 0.75**0.5], [0, 0], [1, 0]])
_TO_SHARES = np.linalg.inv(np.vstack([CORNERS.T, np.ones(3)]))
WITHOUT_MUTATION = "at rest without mutation"
_MARKERS: dict[str, dict[str, Any]] = {
    "stable": {"marker": "o", "markerfacecolor": style.BLACK},
    "unstable": {"marker": "o", "markerfacecolor": "white"},
    "marginal": {"marker": "D", "markerfacecolor": style.FAINT, "markersize": 4.5},
    WITHOUT_MUTATION: {"marker": "x", "markersize": 4},
}
_CONTINUUM: dict[str, Any] = {"color": style.RED, "linewidth": 2.2, "solid_capstyle": "round"}
_STREAM = "#a0a0a0"
_GRID = 44


class Mark(NamedTuple):
    #: Of the strategies shown.
    shares: Floats
    #: A verdict, or ``WITHOUT_MUTATION``.
    kind: str
    #: The extreme points of a continuum of rest points, one to a row.
    ends: Floats | None = None


class Field(NamedTuple):
    """A velocity in the plane, on a grid [y, x] that covers the triangle."""

    x: Floats
    y: Floats
    across: Floats
    up: Floats


def place(shares: Floats) -> Floats:
    """[…, x or y] for shares […, 3], rescaled to sum to 1. NaN where all are zero."""
    total = shares.sum(axis=-1, keepdims=True)
    positions: Floats = shares / np.where(total > 0, total, np.nan) @ CORNERS
    return positions


def field(velocity: Callable[[Floats], Floats]) -> Field:
    """The grid reaches a little past the edges, so that streamlines can run up to them."""
    x, y = (np.arange(-1, reach * _GRID + 2, dtype=np.float64) / _GRID for reach in (1, 0.87))
    planar = np.full((len(y), len(x), 2), np.nan)
    for row, column in np.ndindex(len(y), len(x)):
        shares = _TO_SHARES @ (x[column], y[row], 1)
        if shares.min() > -1.7 / _GRID:
            planar[row, column] = velocity(shares) @ CORNERS
    return Field(x, y, planar[..., 0], planar[..., 1])


def square_field(velocity: Callable[[Floats], Floats]) -> Field:
    steps = np.linspace(0, 1, _GRID + 1)
    rows = [[velocity(np.array([x, 1 - x, y, 1 - y])) for x in steps] for y in steps]
    planar = _position(np.array(rows))
    return Field(steps, steps, planar[..., 0], planar[..., 1])


def square(ax: Axes, names: Sequence[str]) -> None:
    """Each population's first share is an axis."""
    ax.fill((0, 1, 1, 0), (0, 0, 1, 1), facecolor="none", edgecolor=style.BLACK, linewidth=0.8)
    ticks = (0, 0.5, 1)
    ax.set(xlim=axes.SHARES, ylim=axes.SHARES, xticks=ticks, yticks=ticks, aspect="equal")
    ax.spines[:].set_visible(False)
    text.write(ax.xaxis.label, f"share of {names[0]}", 40)
    text.write(ax.yaxis.label, f"share of {names[2]}", 40)


def triangle(ax: Axes, names: Sequence[str]) -> None:
    ax.fill(*CORNERS.T, facecolor="none", edgecolor=style.BLACK, linewidth=0.8, zorder=2.5)
    short = max(map(len, names)) <= 4
    sides = ("center",) * 3 if short else ("center", "left", "right")
    for name, corner, side, rise in zip(names, CORNERS, sides, (6, -6, -6), strict=True):
        label = ax.annotate(
            "", corner, (0, rise), textcoords="offset points", annotation_clip=False,
            ha=side, va="bottom" if rise > 0 else "top",
        )  # fmt: skip
        text.write(label, name, 20)
    ax.set(xlim=(-0.04, 1.04), ylim=(-0.03, 0.89), aspect="equal")
    ax.set_axis_off()


def streamlines(ax: Axes, flow: Field, label: str, *, in_triangle: bool) -> text.Key:
    from matplotlib.patches import Polygon

    fastest = np.nanmax(np.hypot(flow.across, flow.up))
    if not fastest:
        return []
    before = len(ax.patches)
    stream = ax.streamplot(
        flow.x, flow.y, flow.across / fastest, flow.up / fastest,
        density=1.1, minlength=0.2, color=_STREAM, linewidth=0.45, arrowsize=0.7, zorder=1,
    )  # fmt: skip
    if in_triangle:
        stream.lines.set_clip_path(Polygon(CORNERS, transform=ax.transData))
        for head in ax.patches[before:]:
            x, y = np.asarray(head.get_path().vertices)[0]
            if (_TO_SHARES @ (x, y, 1)).min() < 0.015:  # The edge would cut it.
                head.remove()
    return [(axes.sample(color=_STREAM, linewidth=0.8), label)]


def orbit(ax: Axes, shares: Floats, **look: Any) -> None:
    """``shares`` is [generation, strategy]."""
    ax.plot(*_position(shares).T, zorder=2, solid_joinstyle="round", **look)


def arrow(ax: Axes, step: Floats, color: str) -> None:
    """An arrowhead from the first of two rows of shares towards the second."""
    tail, head = place(step)
    look = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 11}
    ax.annotate("", head, tail, arrowprops=look)


def start(ax: Axes, shares: Floats) -> text.Key:
    look = _marker({"marker": "s", "markerfacecolor": style.GOLD, "markersize": 4})
    ax.plot(*_position(shares), zorder=3, **look)
    return [(axes.sample(**look), "start")]


def rest_points(ax: Axes, marks: Sequence[Mark]) -> text.Key:
    """On a phase line, a triangle or a square, as the marks have two, three or four shares."""
    for mark in marks:
        if mark.ends is not None:
            ends = _position(mark.ends)
            around = np.arctan2(*(ends - ends.mean(axis=0)).T).argsort()
            ax.fill(*ends[around].T, color=style.RED, alpha=0.12, linewidth=0)
            ax.plot(*ends[[*around, around[0]]].T, zorder=2.6, clip_on=False, **_CONTINUUM)
        ax.plot(*_position(mark.shares), zorder=4, clip_on=False, **_marker(_MARKERS[mark.kind]))
    kinds = {mark.kind for mark in marks}
    key = [(axes.sample(**_marker(look)), kind) for kind, look in _MARKERS.items() if kind in kinds]
    if any(mark.ends is not None for mark in marks):
        key.append((axes.sample(**_CONTINUUM), "continuum"))
    return key


def phase_line(ax: Axes, name: str, shares: Floats, speeds: Floats, label: str) -> text.Key:
    """The first share's change in a generation, with an arrow between each two rest points."""
    axes.zero_line(ax)
    (curve,) = ax.plot(shares, speeds, color=style.BLUE, linewidth=1.2)
    for stretch in np.split(np.arange(len(shares)), np.flatnonzero(np.diff(np.sign(speeds))) + 1):
        middle = stretch[len(stretch) // 2]
        if speeds[middle] and len(stretch) > len(shares) / 15:
            marker = ">" if speeds[middle] > 0 else "<"
            ax.plot(shares[middle], 0, marker=marker, color=style.GREY, markersize=4)
    ax.set(xlim=(-0.03, 1.03), ylabel="change in a generation")
    ax.margins(y=0.12)
    axes.plain_ticks(ax.yaxis)
    text.write(ax.xaxis.label, f"share of {name}", 40)
    return [(curve, label)]


def _position(shares: Floats) -> Floats:
    if shares.shape[-1] == 4:
        return shares[..., [0, 2]]
    return place(shares) if shares.shape[-1] == 3 else shares * np.array([1.0, 0.0])


def _marker(look: dict[str, Any]) -> dict[str, Any]:
    edge = {"markeredgecolor": style.BLACK, "markeredgewidth": 0.8}
    return {"linestyle": "none", "markersize": 5.5} | edge | look
