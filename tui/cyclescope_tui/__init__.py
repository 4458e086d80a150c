"""The terminal front end of cyclescope.

Its public interface is ``CyclescopeApp`` and ``cyclescope_tui.testing``.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cyclescope_tui.app import CyclescopeApp

__all__ = ["CyclescopeApp"]


def __getattr__(name: str) -> Any:
    # The commands that show no screen should not wait for Textual.
    if name in __all__:
        return getattr(import_module(f"{__name__}.app"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
