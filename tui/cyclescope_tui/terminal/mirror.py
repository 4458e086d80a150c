"""A copy of the terminal's screen, so that only the cells that differ are sent.

Textual redraws a changed row from its widget's edge, with the colours spelt out for every run.
"""

import re
from functools import cache
from typing import NamedTuple

from cyclescope_tui.drawing.canvas import characters

_TOKEN = re.compile(r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|([^\x1b\n]+)")
_STARTS_A_FRAME = re.compile(r"\x1b\[\d+;\d+H")


class Pen(NamedTuple):
    effects: str = ""
    #: Empty for the terminal's own colours.
    front: str = ""
    back: str = ""


_Cell = tuple[str, Pen]
_EMPTY: _Cell = (" ", Pen())


def is_frame(data: str) -> bool:
    return _STARTS_A_FRAME.match(data) is not None


@cache
def _pen(codes: str) -> Pen:
    parts = re.findall(r"[34]8;5;\d+|\d+", codes)
    return Pen(
        ";".join(part for part in parts if len(part) == 1 and part != "0"),
        "".join(part for part in parts if len(part) > 1 and part[0] in "39"),
        "".join(part for part in parts if len(part) > 1 and part[0] in "41"),
    )


class Mirror:
    def __init__(self) -> None:
        self._wanted: dict[int, list[_Cell]] = {}
        self.forget(80, 24)

    def forget(self, width: int, height: int) -> None:
        """Assume nothing about what the terminal shows."""
        self._width, self._height = width, height
        self._shown: dict[int, list[_Cell]] = {}
        self._pen: Pen | None = None
        #: Rows to look at. The last goes first, so that a key's effect overtakes the charts.
        self.stale = dict.fromkeys(sorted(self._wanted, reverse=True))

    def take(self, frame: str) -> None:
        """Note what Textual wants on the screen."""
        x = y = 0
        pen, touched = Pen(), dict[int, None]()
        for row_number, column, codes, text in _TOKEN.findall(frame):
            if text:
                row = self._wanted.setdefault(y, [])
                # A space looks the same whatever its ink.
                space = (" ", pen if "7" in pen.effects else Pen(back=pen.back))
                cells = [
                    space if character == " " else (character, pen)
                    for character in characters(text)
                ]
                row += [_EMPTY] * (x - len(row))
                if row[x : x + len(cells)] != cells:
                    row[x : x + len(cells)] = cells
                    touched[y] = None
                x += len(cells)
            elif row_number:
                x, y = int(column) - 1, int(row_number) - 1
            else:
                pen = _pen(codes)
        for y in reversed(touched):
            self.stale.pop(y, None)
            self.stale[y] = None

    def changes(self, budget: int) -> bytes:
        """What brings stale rows up to date, stopping at the first row past ``budget`` bytes."""
        out = b""
        while self.stale and len(out) < budget:
            y, _ = self.stale.popitem()
            if y < self._height:
                out += self._row_changes(y).encode()
        return out

    def _row_changes(self, y: int) -> str:
        wanted, shown = self._wanted[y][: self._width], self._shown.get(y, [])
        self._shown[y] = wanted
        parts, cursor = [], None
        for x, cell in enumerate(wanted):
            if not cell[0] or (x < len(shown) and cell == shown[x]):
                continue
            if cursor is None:
                parts.append(f"\x1b[{y + 1};{x + 1}H")
            elif cursor != x:
                parts.append(f"\x1b[{x - cursor}C")
            parts.append(self._switch(cell) + cell[0])
            cursor = x + 1 + (x + 1 < len(wanted) and not wanted[x + 1][0])
        return "".join(parts)

    def _switch(self, cell: _Cell) -> str:
        (character, new), old = cell, self._pen
        if (
            old
            and character == " "
            and old.back == new.back
            and "7" not in old.effects + new.effects
        ):
            return ""
        self._pen = new
        if old is None or old.effects != new.effects:
            codes = ["0", *new]
        else:
            codes = [
                (new.front or "39") * (new.front != old.front),
                (new.back or "49") * (new.back != old.back),
            ]
        return f"\x1b[{';'.join(filter(None, codes))}m" if any(codes) else ""
