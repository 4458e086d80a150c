"""Eigenvalues in the complex plane, and a matrix of probabilities."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cyclescope.arrays import Complexes, Floats
from cyclescope.figures import axes, grids, style, text
from cyclescope.figures.types import Axes
from cyclescope.reports import numbers

_ADVANTAGE = grids.Quantity("log₁₀ of fixation probability over neutral", "signed")
_MOST_LABELLED = 6


def eigenvalues(ax: Axes, values: Complexes, unit: str, step: float | None) -> None:
    """With the edge of stability: Re λ = 0, or |1 + λ·step| = 1 on a clock that has steps."""
    ax.set(xlabel=f"Re λ, {unit}", ylabel=f"Im λ, {unit}")
    if not len(values):
        axes.remark(ax, "no interior equilibrium")
        ax.set(xticks=(), yticks=())
        return
    axes.zero_line(ax)
    ax.plot(values.real, values.imag, "o", color=style.BLUE, markersize=5)
    ax.update_datalim([(0, 0)])
    ax.margins(0.15)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    look: dict[str, Any] = {"color": style.GREY, "linewidth": 0.8, "linestyle": "--"}
    text.legend_under(ax, [(axes.sample(**look), "edge of stability")])
    if step is None:
        ax.axvline(0, **look)
    else:
        # Cubing crowds the points near the origin, which is often all that is in view.
        circle = (np.exp(1j * np.pi * np.linspace(-1, 1, 801) ** 3) - 1) / step
        ax.plot(circle.real, circle.imag, **look)
    for axis in (ax.xaxis, ax.yaxis):
        axes.plain_ticks(axis)
    ax.locator_params(axis="x", nbins=5)


def invasions(ax: Axes, names: Sequence[str], log_chances: Floats, players: int) -> None:
    """``log_chances`` holds natural logarithms [invader, resident], with NaN on the diagonal."""
    powers = log_chances / math.log(10)
    advantage = powers + math.log10(players)
    scale = grids.color_scale(advantage, _ADVANTAGE)
    # A probability of 0 gets the darkest colour, where its logarithm would get none.
    ax.imshow(np.maximum(advantage, scale.vmin or 0), grids.ramp(_ADVANTAGE), scale)
    grids.color_bar([ax], _ADVANTAGE, scale)
    few = len(names) <= _MOST_LABELLED
    text.name_ticks(ax.xaxis, names, rotation=0 if len(names) <= 3 else 90, fontsize="small")
    text.name_ticks(ax.yaxis, names, fontsize="small")
    ax.set(xlabel="resident", ylabel="invader")
    for row, column in np.argwhere(~np.isnan(powers)) if few else ():
        power = powers[row, column]
        tiny = -math.inf < power < -300
        label = f"10^{numbers.general(power, 4)}" if tiny else numbers.figure(10**power, 2)
        color = "white" if advantage[row, column] < (scale.vmax or 0) / 5 else "black"
        ax.text(column, row, label, ha="center", va="center", color=color, fontsize="small")
