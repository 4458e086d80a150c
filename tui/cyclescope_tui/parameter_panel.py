"""The panel in which values are chosen, nudged and typed."""

import itertools
from collections.abc import Callable

from cyclescope.errors import InputError
from cyclescope_tui.drawing.canvas import Canvas, Picture, clipped, width_of, wrapped
from cyclescope_tui.line_editor import LineEditor
from cyclescope_tui.state.settings import Setting

_HELP_ROWS = 4
_WIDE = 60


class ParameterPanel:
    def __init__(self, settings: Callable[[], list[Setting]]) -> None:
        self._settings = settings
        self._key = "rates.spread"
        self._key_in_scenario: str | None = None
        self._index = self._scroll = 0
        self._drawn: dict[int, str] = {}
        self.editor: LineEditor | None = None
        self.error = ""

    @property
    def selected(self) -> Setting:
        """The chosen row. When its key is gone, the row that has taken its place."""
        settings = self._settings()
        found = (index for index, setting in enumerate(settings) if setting.key == self._key)
        self._index = next(found, min(self._index, len(settings) - 1))
        return settings[self._index]

    def go_to_top_of(self, own: list[Setting]) -> None:
        """Choose a view's first row, or go back to the scenario's row that was chosen last."""
        if self._key_in_scenario is None:
            self._key_in_scenario = self._key
        if own:
            self._key = own[0].key
        else:
            self._key, self._key_in_scenario = self._key_in_scenario, None

    def move(self, rows: int) -> None:
        settings = self._settings()
        self._key = self.selected.key
        self._key = settings[(self._index + rows) % len(settings)].key

    def select_row(self, y: int) -> bool:
        """Choose the row drawn at this height. Returns whether it was chosen already."""
        again = self._drawn.get(y) == self.selected.key
        self._key = self._drawn.get(y, self._key)
        return again

    def nudge(self, direction: int) -> None:
        setting = self.selected
        if setting.adjustable:
            self._try(lambda: setting.assign(setting.parameter.nudged(setting.value, direction)))
        else:
            self.error = "This one has no steps. Press enter to type it."

    def begin_typing(self) -> None:
        self.editor = LineEditor(self.selected.typed)

    def type(self, key: str) -> None:
        editor, setting = self.editor, self.selected
        assert editor is not None
        if key == "enter":
            if editor.text == setting.typed or self._try(lambda: setting.enter(editor.text)):
                self.editor = None
            else:
                self.editor = LineEditor(editor.text)
        elif key == "escape":
            self.editor = None
        else:
            editor.press(key)

    def _try(self, action: Callable[[], object]) -> bool:
        key = self.selected.key
        try:
            action()
        except InputError as error:
            self.error = str(error).removeprefix(f"{key}: ")
        return not self.error

    def paint(self, width: int, height: int) -> Picture:
        canvas, selected = Canvas(width, height), self.selected
        notes = self._notes(selected, width - 1, max(height - 3, 1))[: max(height - 3, 0)]
        room = height - len(notes) - bool(notes)
        rows: list[Setting | str] = []
        settings = self._settings()
        for section, members in itertools.groupby(settings, lambda setting: setting.section):
            rows += [""] * (bool(rows) and room > len(settings) + 10) + [section, *members]
        at = next(
            n for n, row in enumerate(rows) if isinstance(row, Setting) and row.key == selected.key
        )
        self._scroll = max(
            min(self._scroll, at - 1, len(rows) - room), min(at + 2, len(rows)) - room, 0
        )
        self._drawn = {}
        for y, row in enumerate(rows[self._scroll : self._scroll + room]):
            if isinstance(row, str):
                canvas.text(1, y, row, "muted bold")
            else:
                self._drawn[y] = row.key
                self._paint_row(canvas, y, row, row.key == selected.key)
        if notes:
            more = "↑" * (self._scroll > 0) + "↓" * (self._scroll + room < len(rows))
            canvas.text(0, room, "─" * width, "border")
            canvas.right(width - 1, room, f" {more} more " if more else "", "muted")
            canvas.lines(1, room + 1, [[note] for note in notes])
        footer = (
            "enter sets · esc"
            if self.editor
            else "↻ restarts the run"
            if selected.parameter.restarts
            else ""
        )
        return Picture(canvas, "Parameters", footer, "caution")

    def _notes(self, setting: Setting, width: int, most: int) -> list[tuple[str, str]]:
        if self.error:
            notes = [(line, "bad") for line in wrapped(self.error, width, most)]
        else:
            parameter = setting.parameter
            limits = wrapped(parameter.form or parameter.range, width, 3)
            notes = [(line, "accent") for line in limits]
            notes += [(line, "muted") for line in wrapped(parameter.help, width)]
        return notes + [("", "text")] * (_HELP_ROWS - len(notes))

    def _paint_row(self, canvas: Canvas, y: int, setting: Setting, chosen: bool) -> None:
        parameter, back = setting.parameter, " on raised" if chosen else ""
        end = 36 if canvas.width >= _WIDE else canvas.width - (canvas.width > 24)
        canvas.text(0, y, ("▸" if chosen else "").ljust(end), f"accent{back}")
        canvas.text(1, y, clipped(parameter.symbol, 2), f"accent{back}")
        if canvas.width >= _WIDE:
            canvas.text(
                end + 2, y, parameter.help if canvas.width >= 100 else parameter.range, "muted"
            )
        value = clipped(setting.shown, end - 5 - min(width_of(parameter.label), 5))
        label = clipped(parameter.label, end - 5 - width_of(value))
        weight = " bold" if chosen else ""
        after = canvas.text(4, y, label, f"text{weight}{back}")
        if chosen and self.editor:
            start = after + 1 if end - after > 10 and len(self.editor.text) < end - after - 2 else 4
            self.editor.paint(canvas, start, y, (canvas.width if start == 4 else end) - start)
        else:
            canvas.right(end, y, value, f"{'accent' if chosen else 'text'}{weight}{back}")
