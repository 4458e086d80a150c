"""The figures. Each function copies what it shows, and returns a ``Drawing`` to save later."""

from cyclescope.experiments.plots.courses import comparison, series, survival
from cyclescope.experiments.plots.parameters import bifurcation, layer
from cyclescope.experiments.plots.populations import players, space
from cyclescope.experiments.plots.portraits import phase

__all__ = ["bifurcation", "comparison", "layer", "phase", "players", "series", "space", "survival"]
