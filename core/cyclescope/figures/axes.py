"""What the charts have in common."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from cyclescope.figures import style
from cyclescope.figures.types import Axes
from cyclescope.reports import numbers

if TYPE_CHECKING:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

#: A share's axis, with room for a line at 0 or 1.
SHARES = (-0.02, 1.02)


def sample(**properties: Any) -> "Line2D":
    """A line or a marker for a legend."""
    from matplotlib.lines import Line2D

    return Line2D([], [], **properties)


def swatch(color: Any, **properties: Any) -> "Patch":
    """An area for a legend."""
    from matplotlib.patches import Patch

    return Patch(facecolor=color, edgecolor=style.GREY, linewidth=0.3, **properties)


def plain_ticks(axis: Any, *, whole: bool = False) -> None:
    """Each tick in full, with no common factor to look for in a corner."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

    low, high = sorted(axis.get_view_interval())
    logarithmic = axis.get_scale() == "log" and high > 8 * low
    if logarithmic:
        axis.set_major_locator(LogLocator(subs=(1,) if high > 200 * low else (1, 2, 5), numticks=7))
    else:
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
    axis.set_minor_formatter(NullFormatter())
    axis.set_major_formatter(
        lambda value, _: _tick(value, () if logarithmic else axis.get_majorticklocs())
    )


def _tick(value: float, fellows: Iterable[float]) -> str:
    """With as many decimals as its fellows."""
    if abs(value) >= 1e7:
        return numbers.figure(value, 3).replace(".00e", "e").replace("0e", "e")
    texts = [numbers.plain(each) for each in (value, *fellows)]
    decimals = max(len(text.partition(".")[2]) for text in texts)
    if not decimals or any("e" in text for text in texts):
        return texts[0]
    return numbers.fixed(value, decimals)


def time_axis(ax: Axes, first: float, last: float) -> None:
    ax.set(xlim=(first, max(last, first + 1)), xlabel="generation")
    plain_ticks(ax.xaxis, whole=True)
    ax.locator_params(axis="x", nbins=5)


def zero_line(ax: Axes) -> None:
    ax.axhline(0, color=style.FAINT, linewidth=0.6, zorder=0.5)


def remark(ax: Axes, words: str) -> None:
    """In the middle of a chart that has nothing else to show."""
    ax.text(0.5, 0.5, words, transform=ax.transAxes, ha="center", va="center", color=style.GREY)
