"""Eigenvalues in the complex plane, and a matrix of probabilities."""

from typing import TYPE_CHECKING

import numpy as np

from cyclescope.arrays import Complexes
from cyclescope.figures import axes, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def eigenvalues(ax: "Axes", values: Complexes, unit: str, step: float | None) -> None:
    """With the edge of stability: Re λ = 0, or |1 + λ·step| = 1 on a clock that has steps."""
    ax.set(xlabel=f"Re λ, {unit}", ylabel=f"Im λ, {unit}")
    if not len(values):
        axes.remark(ax, "no interior equilibrium")
        return
    axes.zero_line(ax)
    ax.plot(values.real, values.imag, "o", color=style.BLUE, markersize=5)
    ax.update_datalim([(0, 0)])
    ax.margins(0.15)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    if step is None:
        ax.axvline(0, color=style.GREY, linewidth=0.8, linestyle="--")
    else:
        # Cubing crowds the points near the origin, which is often all that is in view.
        circle = (np.exp(1j * np.pi * np.linspace(-1, 1, 801) ** 3) - 1) / step
        ax.plot(circle.real, circle.imag, color=style.GREY, linewidth=0.8, linestyle="--")
    for axis in (ax.xaxis, ax.yaxis):
        axes.plain_ticks(axis)
    ax.locator_params(axis="x", nbins=5)
