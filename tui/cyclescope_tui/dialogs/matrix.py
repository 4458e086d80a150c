"""The matrix editor. Each entry acts on the running population as soon as it is set."""

import itertools
import math
from collections.abc import Callable
from typing import Any

from cyclescope.errors import InputError, quoted
from cyclescope.files.numbers import parse_number
from cyclescope.files.scenario import toml_value
from cyclescope.games.base import MOST_STRATEGIES
from cyclescope.games.pairwise import PairwiseGame
from cyclescope.reports import numbers
from cyclescope_tui.dialogs.base import Dialog
from cyclescope_tui.drawing.canvas import Canvas, Picture, clipped
from cyclescope_tui.line_editor import LineEditor
from cyclescope_tui.state.session import Session
from cyclescope_tui.views.base import DIRECTIONS

_CELL, _NAMES = 10, 12


class MatrixEditor(Dialog):
    hints = (
        ("←↑↓→", "move"),
        ("enter", "type"),
        ("a", "add"),
        ("d", "delete"),
        ("u", "undo"),
        ("esc", "back"),
    )

    def __init__(self, session: Session) -> None:
        if not isinstance(session.scenario.game, PairwiseGame):
            raise InputError("This game is played in groups, so it has no payoff matrix to edit.")
        self._session = session
        #: Column −1 holds the names.
        self._row = self._column = self._first_row = self._first_column = 0
        self._error = ""

    @property
    def _names(self) -> list[str]:
        return list(self._session.scenario.strategies)

    @property
    def _payoffs(self) -> list[list[float]]:
        payoffs: list[list[float]] = self._session.scenario.game.table.payoffs.tolist()
        return payoffs

    def size(self, width: int, height: int) -> tuple[int, int]:
        return max(_NAMES + 2 + _CELL * len(self._names), 60), len(self._names) + 4

    def paint(self, width: int, height: int) -> Picture:
        canvas, names, payoffs = Canvas(width, height), self._names, self._payoffs
        columns, rows = max((width - _NAMES - 2) // _CELL, 1), max(height - 4, 1)
        self._first_column = max(
            min(self._first_column, self._column), self._column - columns + 1, 0
        )
        self._first_row = max(min(self._first_row, self._row), self._row - rows + 1)
        shown = range(len(names))[self._first_column : self._first_column + columns]
        for y, row in enumerate(range(len(names))[self._first_row : self._first_row + rows], 1):
            for place, column in enumerate([-1, *shown]):
                x, room = (
                    (1, _NAMES) if column < 0 else (2 + _NAMES + (place - 1) * _CELL, _CELL - 1)
                )
                text = clipped(
                    names[row] if column < 0 else numbers.plain(payoffs[row][column], 4), room
                )
                chosen = (row, column) == (self._row, self._column)
                ink = "accent bold reverse" if chosen else f"series{row}" if column < 0 else "text"
                if chosen and self.editor:
                    self.editor.paint(canvas, x, y, room)
                else:
                    canvas.text(x, y, text if column < 0 else text.rjust(room), ink)
                if column >= 0:
                    canvas.right(x + room, 0, clipped(names[column], room), f"series{column}")
        note = "What the row earns against the column."
        if self._session.scenario.game.kind != "matrix":
            note += " An edit makes this a matrix game, and restarts the run."
        canvas.paragraph(height - 2, self._error or note, "bad" if self._error else "muted")
        return Picture(canvas, "Payoff matrix", "→ more columns" * (shown[-1] < len(names) - 1))

    def escape(self) -> None:
        self.closed, self.editor, self._error = self.editor is None, None, ""

    def press(self, key: str) -> None:
        self._error = ""
        actions: dict[str, Callable[[], object]] = {
            "a": self._add,
            "d": self._delete,
            "u": self._session.undo,
        }
        try:
            if self.editor and key in ("enter", "tab", "up", "down"):
                self._enter(self.editor.text)
                self.editor = None
                self._move({"tab": "right"}.get(key, key))
            elif self.editor:
                self.editor.press(key)
            elif key == "enter":
                value = (
                    self._names[self._row]
                    if self._column < 0
                    else toml_value(self._payoffs[self._row][self._column])
                )
                self.editor = LineEditor(value)
            elif key in tuple("0123456789-+."):
                self.editor = LineEditor()
                self.editor.press(key)
            elif key in actions:
                actions[key]()
            else:
                self._move({"tab": "right"}.get(key, key))
        except InputError as error:
            self._error = str(error).removeprefix("game.payoffs: ")
        if not isinstance(self._session.scenario.game, PairwiseGame):
            self.closed = True  # Undo has gone back to a game without a matrix.
        self._move("")

    def click(self, x: int, y: int) -> None:
        if not self.editor:
            self._row = self._first_row + y - 1
            self._column = -1 if x < _NAMES + 2 else self._first_column + (x - _NAMES - 2) // _CELL
            self._move("")

    def _move(self, key: str) -> None:
        (across, up), last = DIRECTIONS.get(key, (0, 0)), len(self._names) - 1
        self._row, self._column = (
            min(max(self._row - up, 0), last),
            min(max(self._column + across, -1), last),
        )

    def _enter(self, text: str) -> None:
        names, payoffs = self._names, self._payoffs
        if self._column < 0:
            names[self._row] = text
        else:
            number = parse_number(text)
            if number is None or not math.isfinite(number):
                raise InputError(f"found {quoted(text)}; allowed: a number such as -1.5 or 1/3")
            payoffs[self._row][self._column] = number
        if (names, payoffs) != (self._names, self._payoffs):
            self._apply(names, payoffs)

    def _add(self) -> None:
        names = self._names
        if len(names) == MOST_STRATEGIES:
            raise InputError(f"A game has at most {MOST_STRATEGIES} strategies.")
        name = next(name for n in itertools.count(len(names) + 1) if (name := f"S{n}") not in names)
        self._apply([*names, name], [[*row, 0.0] for row in [*self._payoffs, [0.0] * len(names)]])
        self._row = len(names)

    def _delete(self) -> None:
        if len(self._names) == 2:
            raise InputError("A game needs at least 2 strategies.")

        def without(entries: list[Any]) -> list[Any]:
            return entries[: self._row] + entries[self._row + 1 :]

        self._apply(without(self._names), [without(row) for row in without(self._payoffs)])

    def _apply(self, names: list[str], payoffs: list[list[float]]) -> None:
        self._session.change(
            {"game.kind": "matrix", "game.payoffs": payoffs, "game.strategies": names}
        )
