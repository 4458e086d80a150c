"""Sizes, type and colours."""

from typing import Any

#: A journal's column and its page, in millimetres.
COLUMN, PAGE = 86.0, 178.0
INCH = 25.4

# The first five differ in lightness, so they stay apart in grey and in any colour blindness.
_COLORS = ("#0b4f9e", "#e0a526", "#c4505e", "#111111", "#a5d8f3", "#1b9e85", "#7b3294", "#999999")
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
BLUE, GOLD, RED, BLACK = _COLORS[:4]
GREY, FAINT = "#666666", "#b5b5b5"
#: Its lightness rises evenly.
RAMP = "viridis"

SETTINGS: dict[str, Any] = {
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "figure.titlesize": 9,
    "figure.labelsize": 8,
    "legend.fontsize": 7,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "hatch.linewidth": 0.4,
    "lines.linewidth": 1.0,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "cyclescope",
}


def line(index: int) -> dict[str, Any]:
    """A colour and a dash. No two of the first 32 are alike, and the first four are solid."""
    turn, color = divmod(index, len(_COLORS))
    return {"color": _COLORS[color], "linestyle": _DASHES[(turn + color // 4) % len(_DASHES)]}


def fill(index: int) -> tuple[float, float, float]:
    """A colour for an area. After the eighth come the same ones, ever paler."""
    from matplotlib.colors import to_rgb

    turn, color = divmod(index, len(_COLORS))
    red, green, blue = (part + (1 - part) * 0.24 * (turn % 4) for part in to_rgb(_COLORS[color]))
    return red, green, blue
