"""Character cells: read from the text that Textual writes, and drawn again in the fewest bytes."""

import re
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from cyclescope_tui.drawing.canvas import characters

RESET = "\x1b[0m"
_STYLE = re.compile(r"\x1b\[([\d;]*)m")
_CODE = re.compile(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+")
_COLOUR = re.compile(r"(?:(?P<front>[39])|4|10)(?:[0-7]|8;.+|(?P<default>9))")
_HYPERLINK = re.compile(r"\x1b\].*?(?:\x1b\\|\x07)")
# The line feeds between rows, and whatever a widget was given to show. Textual counts no cell.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# Underline, reverse, strike, double underline and overline.
_SEEN_ON_A_SPACE = frozenset({"4", "7", "9", "21", "53"})
_OTHER_HALF = {"▀": "▄", "▄": "▀"}


class Pen(NamedTuple):
    """SGR codes. A colour is empty for the terminal's own."""

    effects: tuple[str, ...] = ()
    front: str = ""
    back: str = ""


#: The right half of a wide character is the empty string.
Cell = tuple[str, Pen]
BLANK: Cell = (" ", Pen())


def read(styled: str) -> list[Cell]:
    """The cells of text with SGR codes."""
    return list(chain.from_iterable(map(_read_run, styled.split(RESET))))


@lru_cache(4096)
def _read_run(styled: str) -> tuple[Cell, ...]:
    parts = _STYLE.split(_HYPERLINK.sub("", styled))
    cells: list[Cell] = []
    for codes, text in zip(["", *parts[1::2]], parts[::2], strict=True):
        pen = _read_pen(codes)
        # Spaces that look the same must compare equal, whatever their ink.
        space = (" ", Pen(back=pen.back) if _SEEN_ON_A_SPACE.isdisjoint(pen.effects) else pen)
        visible = characters(_CONTROL.sub("", text))
        cells += [space if character == " " else (character, pen) for character in visible]
    return tuple(cells)


@lru_cache(4096)
def _read_pen(codes: str) -> Pen:
    """Textual spells out the whole style of each run."""
    effects, front, back = [], "", ""
    for code in _CODE.findall(codes):
        colour = _COLOUR.fullmatch(code)
        if colour is None:
            if code != "0":
                effects.append(code)
        elif colour["front"]:
            front = "" if colour["default"] else code
        else:
            back = "" if colour["default"] else code
    return Pen(tuple(effects), front, back)


@lru_cache(16384)
def draw(cell: Cell, pen: Pen | None) -> tuple[bytes, Pen]:
    """The shortest output that looks like ``cell``, and the pen that it leaves.

    ``pen`` is the terminal's present one, or None if that is unknown.
    """
    ways = [
        ((_switch(pen, new) + character).encode(errors="replace"), new)
        for character, new in _lookalikes(cell, pen or Pen())
    ]
    return min(ways, key=lambda way: len(way[0]))


def _lookalikes(cell: Cell, present: Pen) -> list[Cell]:
    character, pen = cell
    if character == " " and _SEEN_ON_A_SPACE.isdisjoint(pen.effects + present.effects):
        return [(" ", present._replace(back=pen.back))]
    # The terminal's own colours cannot change places, nor can bright ones on the Linux console.
    swappable = pen.front.startswith("3") and pen.back.startswith("4") and not pen.effects
    if character not in _OTHER_HALF or not swappable:
        return [cell]
    front, back = pen.front[1:], pen.back[1:]
    if front == back:
        return [(" ", Pen((), present.front, pen.back)), ("█", Pen((), pen.front, present.back))]
    return [cell, (_OTHER_HALF[character], Pen((), "3" + back, "4" + front))]


def _switch(old: Pen | None, new: Pen) -> str:
    if old is None or old.effects != new.effects:
        codes = ["0", *new.effects, *filter(None, (new.front, new.back))]
    else:
        codes = []
        if new.front != old.front:
            codes.append(new.front or "39")
        if new.back != old.back:
            codes.append(new.back or "49")
    return f"\x1b[{';'.join(codes)}m" if codes else ""
