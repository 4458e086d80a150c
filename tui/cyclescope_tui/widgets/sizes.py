"""The sizes of terminal at which the layout changes."""

from textual.geometry import Size
from textual.widget import Widget

_SMALLEST = (40, 12)
#: Classes for the stylesheet, each from a width or a height.
WIDTHS = [
    (0, "-too-narrow"),
    (_SMALLEST[0], "-narrow"),
    (70, "-normal"),
    (100, "-wide"),
    (150, "-widest"),
]
HEIGHTS = [(0, "-too-short"), (_SMALLEST[1], "-short"), (19, "-low"), (30, "-tall")]


class SizeNotice(Widget):
    """Covers a screen that is too small."""

    def render(self) -> str:
        (width, height), (columns, rows) = self.app.size, _SMALLEST
        return (
            f"Needs {columns}x{rows}, and 80x24 to show everything. "
            f"This terminal is too small: {width}x{height}."
        )


def size_classes(size: Size) -> list[str]:
    """Textual sets them only after a first layout, which would be seen and painted for."""
    return [
        next(name for least, name in reversed(breakpoints) if length >= least)
        for length, breakpoints in zip(size, (WIDTHS, HEIGHTS), strict=True)
    ]
