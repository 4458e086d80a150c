"""A screen as SVG or as text.

Braille, frames and blocks become shapes, so they line up in a viewer with any font or none.
"""

import itertools
import zlib
from collections import defaultdict
from html import escape, unescape

from rich.style import Style

from cyclescope_tui.drawing.palette import hex_color

#: Rows of characters, each with its style.
Screen = list[list[tuple[str, Style]]]

SIGNATURE = '<svg class="cyclescope"'
_WIDTH, _HEIGHT, _MARGIN = 9, 20, 12
_FONTS = "'DejaVu Sans Mono',Menlo,Consolas,'Liberation Mono',monospace"
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
# Paths from a cell's centre.
_LINES = {
    "─": "m-4.5 0h9",
    "│": "m0-10v20",
    "┊": "m0-8v3m0 4v3m0 4v3",
    "┤": "h-4.5m4.5-10v20",
    "├": "h4.5m-4.5-10v20",
    "┬": "v10m-4.5-10h9",
    "┼": "m-4.5 0h9m-4.5-10v20",
    "└": "m0-10v10h4.5",
    "╭": "m0 10v-5.5q0-4.5 4.5-4.5",
    "╮": "m0 10v-5.5q0-4.5-4.5-4.5",
    "╰": "m0-10v5.5q0 4.5 4.5 4.5",
    "╯": "m0-10v5.5q0 4.5-4.5 4.5",
}
_AREAS = {
    "█": "m-4.5-10h9v20h-9z",
    "▀": "m-4.5-10h9v10h-9z",
    "▄": "m-4.5 10h9v-10h-9z",
    "━": "m-4.5-1.5h9v3h-9z",
    "■": "m-4.5-5h9v10h-9z",
    "●": "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
}
_SHAPE_STYLES = {
    "area": 'fill="{}"',
    "line": 'fill="none" stroke="{}" stroke-width="1.2"',
    "dots": 'fill="none" stroke="{}" stroke-width="3" stroke-linecap="round"',
}


def as_text(screen: Screen) -> str:
    return "".join("".join(character for character, _ in row).rstrip() + "\n" for row in screen)


def as_svg(screen: Screen, theme: str) -> str:
    page, pen = hex_color(theme, "background"), hex_color(theme, "text")
    width, height = len(screen[0]) * _WIDTH + 2 * _MARGIN, len(screen) * _HEIGHT + 2 * _MARGIN
    parts = [
        f'{SIGNATURE} xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{-_MARGIN} {-_MARGIN} {width} {height}" font-family="{_FONTS}" font-size="15">',
        f'<rect x="{-_MARGIN}" y="{-_MARGIN}" width="{width}" height="{height}" '
        f'rx="8" fill="{page}"/>',
    ]
    for y, row in enumerate(screen):
        cells = [
            (character, *_colors(style, pen, page), bool(style.bold)) for character, style in row
        ]
        # Each row also carries its text, for screen readers and for readable differences.
        parts.append(f'<g aria-label="{escape(as_text([row])[:-1])}">')
        parts += [*_backgrounds(cells, y, page), *_shapes(cells, y), *_words(cells, y), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def outline(svg: str) -> str:
    """A picture's rows as text, each with a checksum that changes with its colours."""
    head, *rows = svg.split('<g aria-label="')
    texts = ["(size and background)", *(unescape(row.partition('">')[0]) for row in rows)]
    sums = (zlib.crc32(part.encode()) for part in [head, *rows])
    return "\n".join(f"{checksum:08x} {text}" for checksum, text in zip(sums, texts, strict=True))


_Cells = list[tuple[str, str, str, bool]]


def _colors(style: Style, pen: str, page: str) -> tuple[str, str]:
    front = style.color.get_truecolor().hex if style.color else pen
    back = style.bgcolor.get_truecolor().hex if style.bgcolor else page
    return (back, front) if style.reverse else (front, back)


def _backgrounds(cells: _Cells, y: int, page: str) -> list[str]:
    parts, x = [], 0
    for color, run in itertools.groupby(cell[2] for cell in cells):
        width = len(list(run)) * _WIDTH
        if color != page:
            parts.append(
                f'<rect x="{x}" y="{y * _HEIGHT}" width="{width}" height="{_HEIGHT}" '
                f'fill="{color}" shape-rendering="crispEdges"/>'
            )
        x += width
    return parts


def _is_braille(character: str) -> bool:
    return len(character) == 1 and "\u2800" <= character <= "\u28ff"


def _shapes(cells: _Cells, y: int) -> list[str]:
    paths: dict[tuple[str, str], str] = defaultdict(str)
    for x, (character, color, _, _) in enumerate(cells):
        centre = f"M{(x + 0.5) * _WIDTH:g} {(y + 0.5) * _HEIGHT:g}"
        if character in _LINES:
            paths["line", color] += centre + _LINES[character]
        elif character in _AREAS:
            paths["area", color] += centre + _AREAS[character]
        elif _is_braille(character):
            for bit, (across, down) in enumerate(_BRAILLE_DOTS):
                if ord(character) >> bit & 1:
                    left, top = (x + across / 2 + 0.25) * _WIDTH, (y + down / 4 + 0.125) * _HEIGHT
                    paths["dots", color] += f"M{left:g} {top:g}h.01"
    return [
        f'<path {_SHAPE_STYLES[kind].format(color)} d="{d}"/>' for (kind, color), d in paths.items()
    ]


def _words(cells: _Cells, y: int) -> list[str]:
    """Runs of text, each pinned to its cells. Two spaces in a row end one."""

    def look(x: int) -> tuple[str, bool] | None:
        character, color, back, bold = cells[x]
        drawn = character in _LINES or character in _AREAS or _is_braille(character)
        beside = cells[max(x - 1, 0) : x] + cells[x + 1 : x + 2]
        gap = character == " " and any(cell[0] == " " for cell in beside)
        return None if drawn or gap or color == back else (color, bold)

    parts = []
    for pen, run in itertools.groupby(range(len(cells)), look):
        inked = [x for x in run if cells[x][0] != " "]
        if pen and inked:
            text = "".join(cell[0] for cell in cells[inked[0] : inked[-1] + 1])
            weight = ' font-weight="bold"' if pen[1] else ""
            parts.append(
                f'<text x="{inked[0] * _WIDTH}" y="{y * _HEIGHT + 15}" fill="{pen[0]}"{weight} '
                f'textLength="{(inked[-1] + 1 - inked[0]) * _WIDTH}">'
                f"{escape(text, quote=False)}</text>"
            )
    return parts
