"""Evolutionary game dynamics with heterogeneous adaptation rates.

The names in ``__all__`` are the public interface. Each is imported when first used, since
SciPy and Numba take a second to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from cyclescope.analyses.ensemble import Ensemble as Ensemble, ensemble as ensemble
    from cyclescope.analyses.fixation import Fixation as Fixation, fixation as fixation
    from cyclescope.analyses.forecast import Forecast as Forecast, forecast as forecast
    from cyclescope.analyses.lifetime import Lifetime as Lifetime, lifetime as lifetime
    from cyclescope.analyses.sweep import Sweep as Sweep, sweep as sweep
    from cyclescope.errors import InputError as InputError
    from cyclescope.figures.plot import plot as plot
    from cyclescope.files.scenario import (
        load as load,
        presets as presets,
        save_scenario as save_scenario,
    )
    from cyclescope.runs.run import Run as Run, Series as Series
    from cyclescope.runs.saved import open_run as open_run, save_run as save_run
    from cyclescope.scenario import Scenario as Scenario
    from cyclescope.scenario.games.group_table import group_game as group_game
    from cyclescope.theory.stability.equilibria import (
        Equilibrium as Equilibrium,
        equilibria as equilibria,
    )
    from cyclescope.theory.stability.linearisation import Stability as Stability
    from cyclescope.theory.stability.report import stability as stability

_MODULES = {
    "errors": ("InputError",),
    "analyses.ensemble": ("Ensemble", "ensemble"),
    "analyses.fixation": ("Fixation", "fixation"),
    "analyses.forecast": ("Forecast", "forecast"),
    "analyses.lifetime": ("Lifetime", "lifetime"),
    "figures.plot": ("plot",),
    "analyses.sweep": ("Sweep", "sweep"),
    "runs.saved": ("open_run", "save_run"),
    "files.scenario": ("load", "presets", "save_scenario"),
    "runs.run": ("Run", "Series"),
    "scenario": ("Scenario",),
    "scenario.games.group_table": ("group_game",),
    "theory.stability.equilibria": ("Equilibrium", "equilibria"),
    "theory.stability.report": ("Stability", "stability"),
}

__all__ = sorted(name for names in _MODULES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
