"""A copy of the terminal's screen, so that only the cells that differ are sent, few before many.

Textual redraws a changed row from its widget's edge, with the colours spelt out for every run.
Those edges cut the rows into spans, which are sent one at a time. A changed number thus does not
wait for the picture beside it.
"""

import re
from collections import defaultdict
from itertools import compress, pairwise
from operator import ne
from typing import NamedTuple

from cyclescope_tui.terminal import cells
from cyclescope_tui.terminal.cells import BLANK, Cell, Pen

_MOVE = re.compile(r"\x1b\[(\d+);(\d+)H")
_BYTES_PER_COLOUR = 8


class _Span(NamedTuple):
    y: int
    start: int
    end: int


def is_frame(data: str) -> bool:
    return _MOVE.search(data) is not None


class Mirror:
    def __init__(self) -> None:
        self._wanted: dict[int, list[Cell]] = defaultdict(list)
        self._edges: dict[int, set[int]] = defaultdict(set)
        self._cursor = (0, 0)
        #: Bytes so far: the clock by which spans fall due.
        self._sent = 0
        self.forget(80, 24)

    def forget(self, width: int, height: int) -> None:
        """Assume nothing about what the terminal shows."""
        self._width, self._height = width, height
        self._shown: list[list[Cell | None]] = [[None] * width for _ in range(height)]
        self._pen: Pen | None = None
        self._parked = (0, 0)
        self._due: dict[_Span, int] = {}
        for y, row in self._wanted.items():
            for span in self._spans(y, 0, len(row)):
                pens = [pen for _, pen in row[span.start : span.end]]
                self._schedule(span, len(pens) + _BYTES_PER_COLOUR * sum(map(ne, pens, pens[1:])))

    @property
    def stale(self) -> bool:
        """Whether the terminal may differ from what is wanted."""
        return bool(self._due) or self._parked != self._cursor

    @property
    def size(self) -> tuple[int, int]:
        return self._width, self._height

    @property
    def is_ascii(self) -> bool:
        """Whether the wanted screen is."""
        rows = (row[: self._width] for y, row in self._wanted.items() if y < self._height)
        return all(character.isascii() for row in rows for character, _ in row)

    def take(self, frame: str) -> None:
        """Note what Textual wants on the screen."""
        parts = _MOVE.split(frame)
        for row, column, styled in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
            x, y = int(column) - 1, int(row) - 1
            if new := cells.read(styled):
                self._put(x, y, new, styled.count(cells.RESET))
            else:
                self._cursor = (x, y)

    def changes(self, budget: int) -> bytes:
        """What updates the most urgent spans, stopping at the first past ``budget`` bytes."""
        out = b""
        for span in sorted(self._due, key=self._due.__getitem__):
            if len(out) >= budget:
                break
            del self._due[span]
            out += self._update(span)
        self._sent += len(out)
        if out:
            self._parked = (0, 0)
        return out

    def park_cursor(self) -> bytes:
        """What takes the hidden cursor back to a text field, where input methods look for it."""
        if self._parked == self._cursor:
            return b""
        self._parked = self._cursor
        return _move_to(*self._cursor)

    def _put(self, x: int, y: int, new: list[Cell], runs: int) -> None:
        row, end = self._wanted[y], x + len(new)
        # A whole row is written as one, whatever widgets it crosses.
        if len(new) < self._width:
            self._edges[y] = {edge for edge in self._edges[y] if not x < edge < end} | {x, end}
        # A wide character that loses one half loses both.
        if 0 < x < len(row) and not row[x][0]:
            x, new = x - 1, [(" ", row[x][1]), *new]
        if end < len(row) and not row[end][0]:
            end, new = end + 1, [*new, (" ", row[end][1])]

        row += [BLANK] * (x - len(row))
        old = row[x:end]
        if old == new:
            return
        row[x:end] = new
        differs = [*map(ne, old, new), *[True] * (len(new) - len(old))]
        for span in self._spans(y, x, end):
            if changed := sum(differs[span.start - x : span.end - x]):
                self._schedule(span, changed + _BYTES_PER_COLOUR * min(changed, runs))

    def _spans(self, y: int, start: int, end: int) -> list[_Span]:
        end = min(end, self._width)
        if y >= self._height or start >= end:
            return []
        inner = sorted(edge for edge in self._edges[y] if start < edge < end)
        return [_Span(y, left, right) for left, right in pairwise([start, *inner, end])]

    def _schedule(self, span: _Span, size: int) -> None:
        """A change may wait for two screens of changes of its own ``size``, in bytes.

        So small ones overtake large ones, and yet every span's turn comes.
        """
        due = self._sent + 2 * self._height * size
        self._due[span] = min(due, self._due.get(span, due))

    def _update(self, span: _Span) -> bytes:
        y, start, end = span
        wanted, shown = self._wanted[y], self._shown[y]
        out, cursor = [], -1
        for x in compress(range(start, end), map(ne, wanted[start:end], shown[start:end])):
            if x < cursor:
                continue
            if not wanted[x][0]:
                x -= 1
            if x != cursor:
                out.append(_move_to(x, y) if cursor < 0 else self._skip(wanted[cursor:x]))
            data, self._pen = cells.draw(wanted[x], self._pen)
            out.append(data)
            cursor = x + 1
            if cursor < len(wanted) and not wanted[cursor][0]:
                cursor += 1
            shown[x:cursor] = wanted[x:cursor]
        return b"".join(out)

    def _skip(self, gap: list[Cell]) -> bytes:
        """Past cells that are right already. Drawing a few again can be shorter than a move."""
        if len(gap) > 3:
            return b"\x1b[%dC" % len(gap)
        again = [cells.draw(cell, self._pen)[0] for cell in gap]
        if all(len(data) == 1 for data in again):
            return b"".join(again)
        return b"\x1b[C" if len(gap) == 1 else b"\x1b[%dC" % len(gap)


def _move_to(x: int, y: int) -> bytes:
    return b"\x1b[%d;%dH" % (y + 1, x + 1)
