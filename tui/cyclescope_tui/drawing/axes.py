"""Axes with round ticks, and legends."""

from collections.abc import Callable, Sequence
from typing import Any

from cyclescope.reports import numbers
from cyclescope_tui.drawing.canvas import Canvas, Span, clipped, width_of
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.rounding import floor

Range = tuple[float, float]
_SHORTEST_LABEL = 4


class Axes:
    """Draws two axes on a canvas, between the rows ``top`` and ``bottom``, and places data."""

    def __init__(
        self,
        canvas: Canvas,
        x: Range,
        y: Range,
        *,
        top: int = 0,
        bottom: int | None = None,
        y_label: Callable[[float], str] = numbers.compact,
        label_width: int = 0,
        inline_labels: bool = False,
    ) -> None:
        self._canvas, self._x, self._y, self.top = canvas, x, y, top
        self.height = max(
            (canvas.height if bottom is None else bottom) - top - 2 + inline_labels, 1
        )
        self._inline_labels = inline_labels
        ticks = numbers.ticks(*y, max(self.height * 2 // 5, 2) if self.height > 2 else 1)
        if len(ticks) < 2 < self.height:
            # One alone gives no scale.
            ticks = [numbers.ticks(*y, 5)[end] for end in (0, -1)]
        y_ticks = {tick: y_label(tick) for tick in ticks}
        self.left = max(label_width, *map(len, y_ticks.values())) + 1
        self.width = max(canvas.width - self.left, 1)
        self.baseline = top + self.height
        for row in range(top, self.baseline):
            canvas.put(self.left - 1, row, "│", "border")
        for tick, label in y_ticks.items():
            canvas.text(0, self.row(tick), [(label.rjust(self.left - 1), "muted"), ("┤", "border")])
        canvas.text(self.left - 1, self.baseline, "└" + "─" * self.width, "border")
        room = max(len(numbers.compact(tick)) for tick in numbers.ticks(*x, 5)) + 3
        # Without labels at its left, it continues another axis, whose last label ends there.
        free = 0 if self.left > 1 else 2
        for tick in numbers.ticks(*x, max(min(self.width // room, self.width // 8 + 1), 2)):
            if not inline_labels:
                canvas.put(self.column(tick), self.baseline, "┬", "border")
            label = numbers.compact(tick)
            start = min(self.column(tick) - len(label) // 2, canvas.width - len(label))
            if start >= free:
                free = canvas.text(start, self.baseline + (not inline_labels), label, "muted") + 2

    def across(self, x: Any, look: Look) -> Any:
        """Data as dots from the left."""
        return _fraction(x, self._x) * self.width * look.dots[0]

    def up(self, y: Any, look: Look) -> Any:
        """Data as dots from the bottom."""
        return _fraction(y, self._y) * self.height * look.dots[1]

    def column(self, x: float) -> int:
        return self.left + min(max(floor(_fraction(x, self._x) * self.width), 0), self.width - 1)

    def row(self, y: float) -> int:
        up = min(max(floor(_fraction(y, self._y) * self.height), 0), self.height - 1)
        return self.baseline - 1 - up

    def level(self, y: float, look: Look) -> None:
        """A dotted line across, to be drawn before the data."""
        dot = min(floor(self.up(y, look)), self.height * 4 - 1) % 4
        character = "⡀⠄⠂⠁"[dot] if look.dots == (2, 4) else "." if look.ascii else "·"
        self._canvas.text(self.left, self.row(y), character * self.width, "faint")

    def mark(self, x: float, symbol: str, ink: str) -> None:
        """A symbol on the axis, and a line up from it behind the data."""
        column = self.column(x)
        for row in range(self.top, self.baseline):
            if self._canvas.is_blank(column, row):
                self._canvas.put(column, row, "┊", "faint")
        # A tick's label keeps its digits.
        self._canvas.put(column, self.baseline - self._inline_labels, symbol, ink)

    def fractions_at(self, column: int, row: int) -> tuple[float, float] | None:
        """How far across and up the plot a cell's centre lies, from 0 to 1."""
        across = (column - self.left + 0.5) / self.width
        up = (self.baseline - row - 0.5) / self.height
        return (across, up) if 0 < across < 1 and 0 < up < 1 else None

    def show(self, plotted: Canvas) -> None:
        self._canvas.paste(self.left, self.top, plotted)


def legend(entries: Sequence[tuple[str, str, str]], width: int, most: int) -> list[list[Span]]:
    """Up to ``most`` lines of (symbol, ink, label). Labels are cut only where they need more."""
    longest = max(width_of(label) for _, _, label in entries)
    lines = _legend_lines(entries, width, longest, " ")
    if len(lines) > 1:
        lines = _legend_lines(entries, width, longest, "")
    while len(lines) > most and longest > _SHORTEST_LABEL:
        longest -= 1
        lines = _legend_lines(entries, width, longest, "")
    return lines[:most]


def _legend_lines(
    entries: Sequence[tuple[str, str, str]], width: int, longest: int, gap: str
) -> list[list[Span]]:
    lines: list[list[Span]] = []
    room = 0
    for symbol, ink, label in entries:
        text = gap + clipped(label, longest)
        if room < len(gap) + 2 + width_of(text):
            lines.append([])
            room = width
        else:
            lines[-1].append((gap + " ", "text"))
            room -= len(gap) + 1
        lines[-1] += [(symbol, ink), (text, "muted")]
        room -= 1 + width_of(text)
    return lines


def _fraction(value: Any, limits: Range) -> Any:
    return (value - limits[0]) / ((limits[1] - limits[0]) or 1)
