"""A bifurcation diagram."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from cyclescope.figures import axes, style, text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The parameter's value, the lowest and the highest share, and whether the state attracts.
Point = tuple[float, float, float, bool]


def branch(ax: "Axes", points: Sequence[Point], name: str, color: str) -> text.Key:
    """Solid where it attracts, and dashed elsewhere."""
    key = {}
    for stable, steps in groupby(pairwise(points), key=lambda step: step[1][3]):
        first, *rest = steps
        value, low, high, _ = np.array([*first, *(end for _, end in rest)], float).T
        look: dict[str, Any] = {"color": color, "linestyle": "-" if stable else (0, (3, 2))}
        for shares in (low,) if np.array_equal(low, high) else (low, high):
            (key[stable],) = ax.plot(value, shares, linewidth=1.2, **look)
    labels = {True: f"stable {name}", False: f"{name}, not stable"}
    return [(key[stable], label) for stable, label in labels.items() if stable in key]


def crossing(ax: "Axes", value: float, label: str) -> text.Key:
    look: dict[str, Any] = {"color": style.GREY, "linewidth": 0.6, "linestyle": ":"}
    ax.axvline(value, **look)
    return [(axes.sample(**look), label)]
