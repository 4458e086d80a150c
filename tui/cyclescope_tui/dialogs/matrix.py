"""The matrix editor. Each entry acts on the running population as soon as it is set."""

import itertools
import math
import re
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import DataTable, Input, Static

from cyclescope.arrays import Floats
from cyclescope.errors import InputError, quoted
from cyclescope.files.matrices import parse_matrix
from cyclescope.files.numbers import parse_number
from cyclescope.files.scenario import toml_value
from cyclescope.notes import notes_to
from cyclescope.reports import numbers
from cyclescope.scenario.games.base import MOST_STRATEGIES
from cyclescope.scenario.games.matrix import column_payoffs_of, payoffs_of
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope_tui.dialogs.base import Dialog
from cyclescope_tui.drawing.canvas import clipped
from cyclescope_tui.drawing.palette import hex_color, series_ink
from cyclescope_tui.state.session import Session
from cyclescope_tui.widgets.inputs import LineInput

_CELL, _NAMES = 8, 12
_ROWS, _COLUMNS = 0, 1


class _Grid(DataTable[Text]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "cursor_down", "move", key_display="←↑↓→"),
        Binding("enter", "screen.edit", "type"),
        Binding("a", "screen.add(0)", "add"),
        Binding("d", "screen.delete(0)", "delete"),
        Binding("A", "screen.add(1)", show=False),
        Binding("D", "screen.delete(1)", show=False),
        Binding("u", "screen.undo", "undo"),
        Binding("j", "cursor_down", show=False),
        Binding("k", "cursor_up", show=False),
        Binding("tab", "cursor_right", show=False),
    ]


class _Entry(LineInput):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "screen.leave_entry", "back"),
        Binding("tab", "screen.enter(0, 1)", show=False),
        Binding("up", "screen.enter(-1, 0)", show=False),
        Binding("down", "screen.enter(1, 0)", show=False),
    ]

    def on_paste(self, event: events.Paste) -> None:
        if "\n" in event.text.strip():
            # More than a cell, so it is left to the editor.
            event.prevent_default()


class MatrixEditor(Dialog[None]):
    def __init__(self, session: Session, theme: str) -> None:
        if not isinstance(session.scenario.game, PairwiseGame):
            raise InputError("This game is played in groups, so it has no payoff matrix to edit.")
        super().__init__("Payoff matrix")
        self._session, self._theme = session, theme
        self._grid, self._entry = _Grid(fixed_columns=1), _Entry()
        self._entry.display = self._entry.select_on_focus = False
        self._remark = Static(classes="remark")

    def compose_content(self) -> ComposeResult:
        yield from (self._grid, self._entry, self._remark)

    def on_mount(self) -> None:
        self._attempt(lambda: None)
        self._grid.move_cursor(column=1)

    @property
    def _names(self) -> list[list[str]]:
        """Those of the rows, and then of the columns if they are another population's."""
        return [list(names) for names in self._session.scenario.game.role_strategies]

    @property
    def _payoffs(self) -> Floats:
        """[row, column, population]"""
        game = self._session.scenario.game
        return np.dstack([side for side in (payoffs_of(game), column_payoffs_of(game)) if side])

    def on_key(self, event: events.Key) -> None:
        if self._grid.has_focus and event.character and event.character in "0123456789-+.(":
            event.stop()
            self._begin_typing(event.character)
            self._entry.action_end()

    def on_paste(self, event: events.Paste) -> None:
        def paste() -> None:
            matrix = parse_matrix(event.text, "the pasted text")
            keys = matrix.to_dict()
            sides = [keys["payoffs"], *([keys["column_payoffs"]] if matrix.column_payoffs else [])]
            if not matrix.strategies and np.dstack(sides).shape == self._payoffs.shape:
                self._apply(self._names, np.dstack(sides))
            else:
                self._session.change({"game": keys})

        if self._cell(event.text) is None:
            self.action_leave_entry()
            self._attempt(paste)
        else:
            self._attempt(lambda: self._set_cell(event.text.strip()))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.action_enter(0, 0)

    def action_edit(self) -> None:
        row, column = self._grid.cursor_coordinate
        typed = ", ".join(map(toml_value, self._payoffs[row, column - 1].tolist()))
        self._begin_typing(typed if column else self._names[_ROWS][row])
        self._entry.select_all()

    def action_enter(self, down: int, right: int) -> None:
        if self._attempt(lambda: self._set_cell(self._entry.value)):
            self.action_leave_entry()
            row, column = self._grid.cursor_coordinate
            self._grid.move_cursor(row=row + down, column=column + right)

    def action_leave_entry(self) -> None:
        self.set_focus(self._grid)
        self._entry.display = False

    def _axes(self, axis: int) -> tuple[int, ...]:
        """In one population, a strategy is a row and a column."""
        return (axis,) if len(self._names) > 1 else (_ROWS, _COLUMNS)

    def action_add(self, axis: int) -> None:
        def add() -> None:
            names, axes = self._names, self._axes(axis)
            if sum(map(len, names)) == MOST_STRATEGIES:
                raise InputError(f"A game has at most {MOST_STRATEGIES} strategies.")
            own = names[axes[0]]
            own.append(next(f"S{n}" for n in itertools.count(len(own) + 1) if f"S{n}" not in own))
            self._apply(names, np.pad(self._payoffs, [(0, int(n in axes)) for n in range(3)]))

        if self._attempt(add) and _ROWS in self._axes(axis):
            self._grid.move_cursor(row=len(self._payoffs) - 1)

    def action_delete(self, axis: int) -> None:
        def delete() -> None:
            names, axes, payoffs = self._names, self._axes(axis), self._payoffs
            index = self._grid.cursor_row if _ROWS in axes else max(self._grid.cursor_column - 1, 0)
            if len(names[axes[0]]) == 2:
                raise InputError("A game needs at least 2 strategies.")
            del names[axes[0]][index]
            for each in axes:
                payoffs = np.delete(payoffs, index, each)
            self._apply(names, payoffs)

        self._attempt(delete)

    def action_undo(self) -> None:
        self._attempt(self._session.undo)

    def _begin_typing(self, text: str) -> None:
        self._entry.value, self._entry.display = text, True
        self.set_focus(self._entry)

    def _cell(self, text: str) -> list[float] | None:
        """A payoff for each population, if the text is that."""
        count = len(self._names)
        parts = [text] if count == 1 else re.split(r"\s*[,;]\s*|\s+", text.strip("() \n"))
        found = [number for part in parts if (number := parse_number(part)) is not None]
        return found if len(found) == len(parts) == count else None

    def _set_cell(self, text: str) -> None:
        names, payoffs, (row, column) = self._names, self._payoffs, self._grid.cursor_coordinate
        if not column:
            names[_ROWS][row] = text
        elif (cell := self._cell(text)) and all(map(math.isfinite, cell)):
            payoffs[row, column - 1] = cell
        else:
            allowed = "a pair such as 3, -1/2" if names[1:] else "a number such as -1.5 or 1/3"
            raise InputError(f"found {quoted(text)}; allowed: {allowed}")
        if names != self._names or (payoffs != self._payoffs).any():
            self._apply(names, payoffs)

    def _apply(self, names: list[list[str]], payoffs: Floats) -> None:
        changes: dict[str, Any] = {"game.kind": "bimatrix" if names[1:] else "matrix"}
        for side, prefix in enumerate(("game.", "game.column_")[: len(names)]):
            changes[f"{prefix}payoffs"] = payoffs[:, :, side].tolist()
            changes[f"{prefix}strategies"] = names[side]
        self._session.change(changes)

    def _attempt(self, edit: Callable[[], object]) -> bool:
        """Make an edit and show the matrix, or say why not."""
        remarks: list[str] = []
        try:
            with notes_to(remarks.append):
                edit()
        except InputError as error:
            self._remark.update(Content.styled(str(error).removeprefix("game.payoffs: "), "$bad"))
            return False
        game = self._session.scenario.game
        if not isinstance(game, PairwiseGame):
            self.dismiss()  # Undo has gone back to a game without a matrix.
            return False
        usual = "What the row earns against the column. You can paste a block of cells."
        if roles := [clipped(role, 12) for role in game.role_names]:
            usual = (
                f"What the row ({roles[0]}) earns, then the column ({roles[1]}). "
                "A and D add and delete a column. You can paste a table of pairs."
            )
        elif game.kind != "matrix":
            usual += " An edit restarts the run."
        noted = " ".join(f"{remark.rstrip('.')}." for remark in remarks)
        self._remark.update(Content.styled(noted or usual, "$caution" if noted else "$muted"))
        self._fill_grid()
        return True

    def _fill_grid(self) -> None:
        def label(index: int, width: int) -> Text:
            color = hex_color(self._theme, series_ink(index))
            return Text(clipped(names[index], width), Style(color=color))

        grid, sides, (row, column) = self._grid, self._names, self._grid.cursor_coordinate
        names, width = [name for side in sides for name in side], _CELL * len(sides)
        grid.clear(columns=True)
        grid.add_column("", width=_NAMES)
        for index in range(len(names) - len(sides[-1]), len(names)):
            heading = label(index, width)
            heading.justify = "right"
            grid.add_column(heading, width=width)
        for index, cells in enumerate(self._payoffs.tolist()):
            texts = (", ".join(numbers.plain(n, 4) for n in cell) for cell in cells)
            grid.add_row(
                label(index, _NAMES),
                *(Text(clipped(text, width), justify="right") for text in texts),
            )
        grid.move_cursor(row=row, column=column)
