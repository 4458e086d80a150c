"""What happens as one or two keys vary."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from cyclescope.analyses.bifurcation import Diagram
from cyclescope.analyses.grid import Axis
from cyclescope.arrays import Floats
from cyclescope.figures import axes, grids, style, text
from cyclescope.figures.drawing import Drawing
from cyclescope.figures.grids import Dimension, Quantity
from cyclescope.figures.plots import captions
from cyclescope.figures.sweeps import QUANTITIES
from cyclescope.figures.types import Axes, Figure
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.theory.attractors.attractor import Point

_CROSSING: dict[str, Any] = {"color": style.GREY, "linewidth": 0.6, "linestyle": ":"}
_LAYERS = {
    "eigenvalue": Quantity("leading growth rate, per generation", "signed", absent="no value"),
    "amplitude": Quantity("amplitude", "size", "the orbit hits the edge"),
    "coexistence": QUANTITIES["coexisting"],
}


def layer(
    scenario: Scenario, columns: Axis, rows: Axis, name: str, values: Floats, growth: Floats
) -> Drawing:
    """One of the Map's layers, with the edge of stability. Both grids are [row, column]."""
    x, y = _dimension(scenario, columns), _dimension(scenario, rows)
    order = np.ix_(np.argsort(rows.values), np.argsort(columns.values))
    quantity, values, growth = _LAYERS[name], values[order], growth[order]

    def draw(figure: Figure) -> text.Key:
        ax, scale = figure.subplots(), grids.color_scale(values, quantity)
        ax.set_title("Simulation" if name == "coexistence" else captions.theory(scenario))
        key = grids.heat_map(ax, x, y, values, quantity, scale)
        grids.color_bar([ax], quantity, scale)
        return [*grids.boundary(ax, x, y, growth), *key]

    return Drawing(scenario.title, draw, style.COLUMN, 74)


def bifurcation(scenario: Scenario, axis: Axis, diagram: Diagram) -> Drawing:
    """The first share at the equilibrium, and its extremes on each cycle."""
    x = _dimension(scenario, axis)

    def draw(figure: Figure) -> text.Key:
        ax, key = figure.subplots(), text.Key()
        for stretch in _unbroken(diagram.equilibria, axis):
            key += _branch(ax, stretch, "equilibrium", style.BLACK)
        for cycle in diagram.cycles:
            key += _branch(ax, cycle, "cycle", style.RED)
        for crossing in diagram.crossings:
            what = "Hopf point" if crossing.hopf else "stability changes"
            where = numbers.plain(round(crossing.value, 11), 4)
            ax.axvline(crossing.value, **_CROSSING)
            key.append((axes.sample(**_CROSSING), f"{what} at {where}"))
        ax.set(ylim=axes.SHARES, title=captions.theory(scenario.replace({"theory.noise": None})))
        if axis.low != axis.high:
            ax.set_xlim(x.values[0], x.values[-1])
        grids.label_axis(ax, "x", x)
        text.write(ax.yaxis.label, f"share of {scenario.strategies[0]}")
        return text.distinct(key)

    return Drawing(scenario.title, draw, style.COLUMN, 66)


def _branch(ax: Axes, points: Sequence[Point], name: str, color: str) -> text.Key:
    """Solid where it attracts, and dashed elsewhere."""
    key = {}
    for stable, steps in groupby(pairwise(points), key=lambda step: step[1].stable):
        first, *rest = steps
        value, low, high, _ = np.array([*first, *(end for _, end in rest)], float).T
        look: dict[str, Any] = {"color": color, "linestyle": "-" if stable else (0, (3, 2))}
        for shares in (low,) if np.array_equal(low, high) else (low, high):
            (key[stable],) = ax.plot(value, shares, linewidth=1.2, **look)
    labels = {True: f"stable {name}", False: f"{name}, not stable"}
    return [(key[stable], label) for stable, label in labels.items() if stable in key]


def _dimension(scenario: Scenario, axis: Axis) -> Dimension:
    return Dimension(grids.key_label(axis.key, scenario), sorted(axis.values))


def _unbroken(points: tuple[Point, ...], axis: Axis) -> Iterator[list[Point]]:
    """Stretches of the axis that have an equilibrium throughout."""
    found = {point.value: point for point in points}
    for present, values in groupby(axis.values, key=found.__contains__):
        if present:
            yield [found[value] for value in values]
