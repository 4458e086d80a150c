"""Fits every line, borders included, to the terminal's colours and characters."""

import unicodedata
from functools import cache

from rich.cells import get_character_cell_size
from rich.color import Color
from rich.segment import Segment
from rich.style import Style
from textual.filter import LineFilter

from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import PALETTES, hex_color

_STAND_INS = {
    "+": "╭╮╰╯└┤┬┼✓±",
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
        self._styles: dict[Style | None, Style] = {None: Style()}
        self._colors = {
            hex_color(look.theme, role): Color.from_ansi(indices[look.colors == "16"])
            for role, indices in PALETTES[look.theme].items()
            if look.colors != "none"
        }

    def apply(self, segments: list[Segment], background: object) -> list[Segment]:
        return [
            Segment(to_ascii(text) if self._look.ascii else text, self._style(style))
            for text, style, _ in segments
        ]

    def _style(self, style: Style | None) -> Style:
        if style is not None and style not in self._styles:
            front, back = (
                c and self._colors.get(c.get_truecolor().hex) for c in (style.color, style.bgcolor)
            )
            self._styles[style] = Style(
                color=front, bgcolor=back, bold=style.bold, reverse=style.reverse
            )
        return self._styles[style]
