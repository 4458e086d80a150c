"""A quantity over one or two parameters."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.figures import axes, style, text
from cyclescope.figures.types import Axes
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.scenario.games import GAMES
from cyclescope.scenario.keys import numeric_keys
from cyclescope.schema.parameters import Parameter

if TYPE_CHECKING:
    from matplotlib.colors import Normalize

# Past this many cells a vector file holds them as one picture.
_MOST_SHAPES = 2500
_HATCHED, _HATCH = "#eeeeee", "/////"


class Quantity(NamedTuple):
    label: str
    #: ``fraction``, ``size`` from 0, ``signed`` about 0, or ``time`` on a logarithmic scale.
    scale: str
    #: What an infinite value stands for, and what NaN does.
    beyond: str = "no value"
    absent: str = "not measured"


class Dimension(NamedTuple):
    label: str
    values: Sequence[float]


def key_label(key: str, scenario: Scenario | None = None) -> str:
    """A key in words, with its symbol, where the scenario or some game declares it."""
    parameter = (numeric_keys(scenario) if scenario else _usual_keys()).get(key)
    if parameter is None or not parameter.symbol:
        return key
    return f"{parameter.label} {parameter.symbol}"


@cache
def _usual_keys() -> dict[str, Parameter]:
    scenarios = (Scenario(game={"kind": kind}) for kind in GAMES)
    return {key: each for scenario in scenarios for key, each in numeric_keys(scenario).items()}


def color_scale(values: Floats, quantity: Quantity) -> "Normalize":
    from matplotlib.colors import LogNorm, Normalize, TwoSlopeNorm

    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    if quantity.scale == "fraction":
        return Normalize(0, 1)
    if quantity.scale == "time":
        return LogNorm(max(low, 1), max(high, 2 * low, 2), clip=True)
    if quantity.scale == "signed":
        reach = max(-low, high) or 1
        return TwoSlopeNorm(0, min(low, -reach / 10), max(high, reach / 10))
    return Normalize(0, high or 0.5)


def heat_map(
    ax: Axes, x: Dimension, y: Dimension, values: Floats, quantity: Quantity, scale: "Normalize"
) -> text.Key:
    """``values`` is [y, x]."""
    across, up = _edges(ax, "x", x), _edges(ax, "y", y)
    ax.pcolormesh(
        across, up, np.ma.masked_invalid(values), norm=scale, cmap=ramp(quantity),
        rasterized=values.size > _MOST_SHAPES, edgecolors="face", linewidth=0.1,
    )  # fmt: skip
    ax.spines[:].set_visible(True)
    key = []
    if np.isinf(values).any():
        _hatch(ax, across, up, np.isinf(values))
        key.append((axes.swatch(_HATCHED, hatch=_HATCH), quantity.beyond))
    if np.isnan(values).any():
        key.append((axes.swatch("white"), quantity.absent))
    return key


def _hatch(ax: Axes, across: Floats, up: Floats, chosen: Any) -> None:
    """The cells are one shape, so that no seam shows between them."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    rows, columns = np.nonzero(chosen)
    x, y = across[columns[:, None] + (0, 1, 1, 0)], up[rows[:, None] + (0, 0, 1, 1)]
    cells = Path.make_compound_path_from_polys(np.dstack([x, y]))
    ax.add_artist(PathPatch(cells, fc=_HATCHED, ec=style.GREY, hatch=_HATCH, lw=0))


def color_bar(panels: Sequence[Axes], quantity: Quantity, scale: "Normalize") -> None:
    from matplotlib.cm import ScalarMappable

    colors = ScalarMappable(scale, ramp(quantity))
    bar = panels[0].figure.colorbar(colors, ax=panels, label=quantity.label, aspect=24, pad=0.03)
    if quantity.scale == "signed":
        bar.ax.set_yscale("linear")
    axes.plain_ticks(bar.ax.yaxis)


def boundary(ax: Axes, x: Dimension, y: Dimension, growth: Floats) -> text.Key:
    """The line at which ``growth`` [y, x] turns positive, with ticks on that side."""
    from matplotlib.patheffects import Normal, Stroke, withTickedStroke

    known = np.ma.masked_invalid(growth)
    if min(growth.shape) < 2 or not known.count() or not known.min() <= 0 < known.max():
        return []
    # A hair above zero, so that a marginal cell lies on one side of the line.
    level = 1e-9 * known.max()
    limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    halo = Stroke(linewidth=2.2, foreground="white")
    ticks = withTickedStroke(angle=90, spacing=5, length=1)
    line = ax.contour(x.values, y.values, known, [level], colors=style.RED, linewidths=1)
    line.set(path_effects=[halo, Normal(), ticks])
    ax.set(**limits)
    sample = axes.sample(color=style.RED, path_effects=[ticks])
    return [(sample, "edge of stability, ticked on the unstable side")]


def curve(
    ax: Axes, x: Dimension, values: Floats, quantity: Quantity, band: Floats | None = None
) -> text.Key:
    """``band`` holds the 95% intervals [low or high, x]."""
    key: list[Any] = []
    places, finite = np.array(x.values), np.where(np.isfinite(values), values, np.nan)
    marker = "o" if len(places) <= 40 else ""
    ax.plot(places, finite, color=style.BLUE, marker=marker, markersize=3.5, linewidth=1.2)
    if band is not None and len(places) > 1:
        area = ax.fill_between(places, *band, color=style.BLUE, alpha=0.17, linewidth=0)
        key.append((area, "95% interval"))
    elif band is not None:
        key.append((ax.vlines(places, *band, color=style.BLUE), "95% interval"))
    for chosen, height, symbol, label in (
        (np.isinf(values), 1, "^", quantity.beyond),
        (np.isnan(values), 0, "x", quantity.absent),
    ):
        if chosen.any():
            (marks,) = ax.plot(
                places[chosen], np.full(chosen.sum(), height), symbol, color=style.GREY,
                markersize=4, transform=ax.get_xaxis_transform(), clip_on=False,
            )  # fmt: skip
            key.append((marks, label))
    if quantity.scale == "fraction":
        ax.set_ylim(axes.SHARES)
    elif quantity.scale == "signed":
        axes.zero_line(ax)
    elif quantity.scale == "time" and np.nanmin(finite, initial=np.inf) < np.inf and finite.all():
        ax.set_yscale("log")
    else:
        ax.set_ylim(bottom=0)
    ax.set_ylabel(quantity.label)
    axes.plain_ticks(ax.yaxis)
    label_axis(ax, "x", x)
    return key


def label_axis(ax: Axes, name: str, dimension: Dimension) -> None:
    axis, values = getattr(ax, f"{name}axis"), np.array(dimension.values, float)
    if _is_geometric(values):
        ax.set(**{f"{name}scale": "log"})
    text.write(axis.label, dimension.label, 48)
    axes.plain_ticks(axis, whole=bool((values % 1 == 0).all()))
    if len(values) <= 6 and all(numbers.settled(value, 3) == value for value in values):
        axis.set_ticks(values)
        axis.set_ticks([], minor=True)
    elif not _is_geometric(values):
        axis.get_major_locator().set_params(nbins=6)


def _edges(ax: Axes, name: str, dimension: Dimension) -> Floats:
    """Cells meet halfway between their values, as the axis is scaled."""
    values = np.array(dimension.values, float)
    places = np.log(values) if _is_geometric(values) else values
    gaps = np.diff(places) if len(places) > 1 else np.array([abs(places[0]) or 1])
    edges: Floats = np.append(
        places[0] - gaps[0] / 2, places + np.append(gaps, gaps[-1])[: len(places)] / 2
    )
    edges = np.exp(edges) if _is_geometric(values) else edges
    ax.set(**{f"{name}lim": (edges[0], edges[-1])})
    label_axis(ax, name, dimension)
    return edges


def _is_geometric(values: Floats) -> bool:
    """Whether they lie much more evenly on a logarithmic axis, as 100, 300 and 1,000 do."""
    if len(values) < 3 or values.min() <= 0 or values.max() < 8 * values.min():
        return False
    linear, logarithmic = abs(np.diff(values)), abs(np.diff(np.log(values)))
    return bool(linear.max() / linear.min() > 1.5 * logarithmic.max() / logarithmic.min())


def ramp(quantity: Quantity) -> str:
    """Cividis runs from blue through grey to yellow, and still rises in lightness."""
    return "cividis" if quantity.scale == "signed" else style.RAMP
