"""Fits every line, borders included, to the terminal's colours and characters."""

import math
import unicodedata
from functools import cache, lru_cache

from rich.cells import get_character_cell_size
from rich.color import Color
from rich.segment import Segment
from rich.style import Style
from textual.filter import LineFilter

from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import PALETTES

_STAND_INS = {
    "+": "╭╮╰╯└├┤┬┼✓±",
    "-": "─━−–",
    "|": "│·",
    ":": "┊",
    "#": "█■▀▄",
    "*": "●",
    "o": "○",
    "@": "◆",
    "x": "✗×",
    "^": "↑▲",
    "v": "↓▼",
    "<": "←",
    ">": "→▸",
    "/": "↗↙",
    "\\": "↖↘",
    "~": "…",
    "!": "↻",
    "e": "ε",
    "b": "β",
    "D": "Δ",
    "m": "μ",
    "s": "σ",
    "L": "λ",
}
_ASCII = {character: plain for plain, fancy in _STAND_INS.items() for character in fancy}


def to_ascii(text: str) -> str:
    """Cell for cell, so that nothing moves."""
    return text if text.isascii() else "".join(map(_stand_in, text))


@cache
def _stand_in(character: str) -> str:
    base = _ASCII.get(character) or unicodedata.normalize("NFKD", character)[0]
    return (base if base.isascii() else "?") * get_character_cell_size(character)


class TerminalFilter(LineFilter):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self._colors = {
            Color.from_ansi(wide).get_truecolor(): Color.from_ansi(
                basic if look.colors == "16" else wide
            )
            for wide, basic in PALETTES[look.theme].values()
        }
        self._style = lru_cache(maxsize=4096)(self._fitted)

    def apply(self, segments: list[Segment], background: object) -> list[Segment]:
        return [
            Segment(to_ascii(text) if self._look.ascii else text, self._style(style))
            for text, style, _ in segments
        ]

    def _fitted(self, style: Style | None) -> Style:
        if style is None:
            return Style()
        # Clicks find their option or cell through the metadata.
        return Style(
            color=self._color(style.color),
            bgcolor=self._color(style.bgcolor),
            bold=style.bold,
            reverse=style.reverse,
            meta=style.meta or None,
        )

    def _color(self, color: Color | None) -> Color | None:
        """The palette's nearest. What shows through a dialog has been here before."""
        if color is None or self._look.colors == "none":
            return None
        if (wanted := color.triplet) is None:
            return color
        return self._colors[min(self._colors, key=lambda own: math.dist(own, wanted))]
