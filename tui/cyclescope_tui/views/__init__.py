"""The views. A new one is a file in this package, of the same name, and a row in ``VIEWS``."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cyclescope_tui.views.base import View

#: What each shows, in the order of their keys.
VIEWS = {
    "live": "The simulation beside the theory",
    "compare": "One start at three spreads",
    "map": "Stability and survival over two parameters",
    "phase": "Orbits on the simplex, and the rest points",
    "players": "Who leads, who lags, and what each earns",
    "space": "A lattice or a network, player by player",
}


def view_class(name: str) -> type["View"]:
    """Imported when first wanted, since the first paint waits for every import."""
    view: type[View] = getattr(import_module(f"{__name__}.{name}"), f"{name.title()}View")
    return view
