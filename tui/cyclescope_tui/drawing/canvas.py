"""A grid of character cells, and the text that goes on it. No string here is ever markup."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from rich.cells import get_character_cell_size

from cyclescope.errors import JOINERS, printable

#: A character and its ink. The right half of a wide character is the empty string.
Cell = tuple[str, str]
Span = tuple[str, str]
#: Plain text, or spans with an ink each.
Line = str | Sequence[Span]
BLANK: Cell = (" ", "text")
# Anything but the Latin, Greek, arrows, frames and braille that are sure to take one cell.
_UNUSUAL = re.compile(
    "[^ -~\xb0-\u02af\u0391-\u03c9\u2013-\u2027\u2190-\u22ff\u2500-\u25fc\u2800-\u28ff]"
)


def characters(text: str) -> list[str]:
    """A string for each cell that the text takes up."""
    if not _UNUSUAL.search(text):
        return list(text)
    cells: list[str] = []
    for character in text:
        size = get_character_cell_size(character)
        if size:
            cells += [character, ""][:size]
        elif cells and character not in JOINERS + "\ufe0f":  # Terminals disagree on their effect.
            cells[-1 if cells[-1] else -2] += character
    return cells


def width_of(text: str) -> int:
    return len(characters(text))


def clipped(text: str, width: int) -> str:
    if width <= 0:
        return ""
    cells = characters(text)
    if len(cells) <= width:
        return text
    keep = width - 1 - (cells[width - 1] == "")
    return "".join(cells[:keep]) + "…"


def first_fitting(width: int, *texts: str) -> str:
    """The first of some wordings, longest first, that fits. Otherwise the last."""
    return next((text for text in texts if width_of(text) <= width), texts[-1])


def wrapped(text: str, width: int, most: int | None = None) -> list[str]:
    """Lines broken at spaces. What does not fit in ``most`` of them ends in an ellipsis."""
    lines, cells, width = list[str](), characters(text), max(width, 2)
    while len(cells) > width and (most is None or len(lines) < most - 1):
        space = next((at for at in range(width, 0, -1) if cells[at] == " "), None)
        cut = space or width - (cells[width] == "")
        lines.append("".join(cells[:cut]))
        cells = cells[cut + bool(space) :]
    return [*lines, clipped("".join(cells), width)]


class Canvas:
    """Whatever is drawn outside it is dropped."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = max(width, 0), max(height, 0)
        self.rows = [[BLANK] * self.width for _ in range(self.height)]

    def put(self, x: int, y: int, character: str, ink: str) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            row = self.rows[y]
            if not row[x][0]:
                row[x - 1] = BLANK
            if x + 1 < self.width and not row[x + 1][0]:
                row[x + 1] = BLANK
            row[x] = (character, ink)

    def text(self, x: int, y: int, line: Line, ink: str = "text") -> int:
        """Write a line. Returns the column after it."""
        for text, span_ink in [(line, ink)] if isinstance(line, str) else line:
            for character in characters(clipped(printable(text), self.width - x)):
                if character:
                    self.put(x, y, character, span_ink)
                elif x > 0 and 0 <= y < self.height:
                    self.put(x, y, " ", span_ink)
                    self.rows[y][x] = ("", span_ink)
                x += 1
        return x

    def right(self, end: int, y: int, text: str, ink: str = "text") -> None:
        self.text(end - width_of(text), y, text, ink)

    def centre(self, middle: int, y: int, text: str, ink: str = "text") -> None:
        """Centred on a column, but moved to stay inside."""
        width = width_of(text)
        self.text(max(min(middle - width // 2, self.width - width), 0), y, text, ink)

    def lines(self, x: int, y: int, lines: Iterable[Line], ink: str = "text") -> int:
        """Write lines downward. Returns the row after them."""
        for line in lines:
            self.text(x, y, line, ink)
            y += 1
        return y

    def paragraph(self, y: int, text: str, ink: str = "muted") -> int:
        return self.lines(0, y, wrapped(text, self.width, max(self.height - y, 1)), ink)

    def is_blank(self, x: int, y: int, width: int = 1) -> bool:
        inside = 0 <= y < self.height and 0 <= x <= self.width - width
        return inside and all(cell is BLANK for cell in self.rows[y][x : x + width])

    def paste(self, x: int, y: int, other: "Canvas") -> None:
        """Lay over it the cells of a canvas that are not blank. They must not cut a wide one."""
        for row, source in zip(self.rows[y:], other.rows, strict=False):
            pairs = zip(row[x:], source, strict=False)
            row[x : x + other.width] = [old if new is BLANK else new for old, new in pairs]


@dataclass(frozen=True)
class Picture:
    """What a panel shows: its inside, and the words in its border."""

    canvas: Canvas
    title: str = ""
    footer: str = ""
    footer_ink: str = "muted"
    #: From a cell to the data there, or to None. For clicks.
    locate: Callable[[int, int], Any] | None = field(default=None, compare=False)


def message(width: int, height: int, text: str) -> Canvas:
    """A few centred words in place of a chart."""
    canvas = Canvas(width, height)
    lines = wrapped(text, width, max(height, 1))
    for y, line in enumerate(lines, max(height - len(lines), 0) // 2):
        canvas.centre(width // 2, y, line, "muted")
    return canvas
