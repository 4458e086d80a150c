"""matplotlib's types in signatures, which must not need matplotlib to be installed."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
    from matplotlib.lines import Line2D as Line2D
    from matplotlib.text import Text as Text
else:
    Axes = Figure = Line2D = Text = Any
