"""The panel in which values are chosen, nudged and typed."""

from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.message import Message
from textual.widgets import Input, OptionList
from textual.widgets.option_list import Option

from cyclescope_tui.drawing.canvas import clipped, first_fitting, width_of
from cyclescope_tui.state.settings import MAIN, Setting
from cyclescope_tui.widgets.inputs import LineInput, Menu

# From this width, a row has its range or its help beside it.
_WIDE, _WIDEST = 60, 100
_WIDE_ROW, _USUAL_VALUE = 36, len("0.85")


class SettingList(Menu):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "cursor_down", "choose", False, "↑↓", tooltip="A parameter"),
        Binding("enter", "select", "type a value", False, tooltip="For the parameter"),
        Binding("left", "nudge(-1)", "adjust", key_display="←→"),
        Binding("right", "nudge(1)", show=False),
    ]

    @dataclass
    class Nudged(Message):
        direction: int

    class Chosen(Message):
        """The user has moved to another row."""

    def action_cursor_up(self) -> None:
        super().action_cursor_up()
        self.post_message(self.Chosen())

    def action_cursor_down(self) -> None:
        super().action_cursor_down()
        self.post_message(self.Chosen())

    def action_nudge(self, direction: int) -> None:
        self.post_message(self.Nudged(direction))

    def on_click(self, event: events.Click) -> None:
        """A first click chooses a row, and only a second one edits it."""
        index = event.style.meta.get("option")
        if index is not None and index != self.highlighted:
            event.prevent_default()
            if not self.get_option_at_index(index).disabled:
                self.highlighted = index
                self.post_message(self.Chosen())


class ValueInput(LineInput):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "submit", "set the value"),
        Binding("escape", "leave", "leave it as it was"),
        Binding("up,down,tab,shift+tab", "leave", show=False),
    ]

    class Left(Message):
        pass

    def action_leave(self) -> None:
        self.post_message(self.Left())


class ParameterPanel(Vertical):
    ALLOW_MAXIMIZE = True
    BORDER_TITLE = "Parameters"

    @dataclass
    class Edited(Message):
        """A typed text or the direction of a nudge. It is answered with ``conclude``."""

        setting: Setting
        entry: str | int

    def __init__(self) -> None:
        super().__init__(id="parameters", classes="framed")
        self.rows, self._input = SettingList(), ValueInput()
        self._input.display = False
        self._settings: dict[str, Setting] = {}
        self._drawn: list[Setting | str] = []
        self._wanted, self._width = "", 0

    def compose(self) -> ComposeResult:
        yield from (self.rows, self._input)

    @property
    def selected(self) -> Setting | None:
        option = self.rows.highlighted_option
        return self._settings.get(option.id or "") if option else None

    def show(self, settings: list[Setting]) -> None:
        self._settings = {setting.key: setting for setting in settings}
        self._draw()

    def select(self, key: str) -> None:
        self._wanted = key
        self._draw()

    def begin_typing(self) -> None:
        if setting := self.selected:
            self._input.value, self._input.display = setting.typed, True
            self._input.select_all()
            self.screen.set_focus(self._input)
            self.explain()

    def conclude(self, error: str = "") -> None:
        """End an edit, or explain why it was refused."""
        if error:
            self.notify(error, severity="error")
            self._input.select_all()
        elif self._input.display:
            self.screen.set_focus(self.rows)
            self._input.display = False

    def explain(self) -> None:
        if setting := self.selected:
            parameter = setting.parameter
            self.notify(f"{setting.idle or parameter.help} Allowed: {parameter.allowed}.")

    def on_resize(self) -> None:
        self._draw()

    def on_setting_list_chosen(self) -> None:
        self.explain()

    def on_option_list_option_highlighted(self) -> None:
        restarts = self.selected and self.selected.parameter.restarts
        footer = "↻ restarts the run" if restarts else "press / for all"
        # Setting it redraws the whole widget.
        if self.border_subtitle != footer:
            self.border_subtitle = footer

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        # A matrix has an editor of its own.
        is_matrix = self._settings["game.kind"].value in ("matrix", "bimatrix")
        if not (is_matrix and event.option_id in ("game.payoffs", "game.column_payoffs")):
            event.stop()
            self.begin_typing()

    def on_setting_list_nudged(self, message: SettingList.Nudged) -> None:
        if setting := self.selected:
            self.post_message(self.Edited(setting, message.direction))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if setting := self.selected:
            self.post_message(self.Edited(setting, event.value))

    def on_value_input_left(self) -> None:
        self.conclude()

    def on_input_blurred(self) -> None:
        if not self._input.has_focus:
            self._input.display = False

    def _draw(self) -> None:
        """Only the rows that changed, unless their order or their width did."""
        rows: list[Setting | str] = []
        chosen = self._wanted or (self.selected and self.selected.key)
        section = ""
        for setting in self._settings.values():
            # Rows without effect are folded away, until the panel is enlarged.
            folded = setting.idle and setting.section != MAIN and not self.is_maximized
            if folded and setting.key != chosen:
                continue
            # The main rows need no heading at the top.
            if setting.section != section and (rows or setting.section != MAIN):
                rows.append(setting.section)
            rows.append(setting)
            section = setting.section
        before, resized = self._drawn, self._width != self.size.width
        self._drawn, self._width = rows, self.size.width
        if resized or list(map(_key, rows)) != list(map(_key, before)):
            option, place = self.rows.highlighted_option, self.rows.highlighted or 0
            self._wanted = self._wanted or (option and option.id) or ""
            self.rows.set_options(
                Option(self._prompt(row), id=_key(row), disabled=isinstance(row, str))
                for row in rows
            )
            # Where the chosen key is gone, the row that has taken its place.
            enabled = [index for index, row in enumerate(rows) if _key(row)]
            self.rows.highlighted = min(enabled, key=lambda n: abs(n - place), default=None)
        else:
            for index, (old, row) in enumerate(zip(before, rows, strict=True)):
                if old != row:
                    self.rows.replace_row(index, self._prompt(row))
        if self._wanted in self._settings:
            self.rows.highlighted = self.rows.get_option_index(self._wanted)
        if rows:
            self._wanted = ""

    def _prompt(self, row: Setting | str) -> Content:
        if isinstance(row, str):
            rule = "─" * (min(self._width - 1, _WIDE_ROW) - len(row) - 2)
            return Content.assemble((f" {row} ", "$muted bold"), (rule, "$faint"))
        if self._width < _WIDE:
            return setting_line(row, self._width - 1)
        parameter = row.parameter
        remark = row.idle or (parameter.help if self._width >= _WIDEST else parameter.range)
        remark = "  " + clipped(remark, self._width - _WIDE_ROW - 3)
        return setting_line(row, _WIDE_ROW) + Content.styled(remark, "$muted")


def setting_line(setting: Setting, width: int) -> Content:
    """Its label and its value, after a cell that is left to a pointer."""
    parameter = setting.parameter
    value = clipped(setting.shown, width - 2 - min(width_of(parameter.label), 10))
    room = width - 2 - width_of(value)
    label = clipped(parameter.label, room)
    # The symbol must not come and go as the value is nudged.
    spare = min(room, width - 2 - _USUAL_VALUE) - width_of(label)
    symbol = first_fitting(spare, f" {parameter.symbol}", "")
    gap = " " * (room + 1 - width_of(label + symbol))
    line = Content.assemble(f" {label}", (symbol, "$accent"), gap + value)
    return Content.styled(line.plain, "$faint") if setting.idle else line


def _key(row: Setting | str) -> str | None:
    return None if isinstance(row, str) else row.key
