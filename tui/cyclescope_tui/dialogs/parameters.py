"""Every parameter at once, each with a letter that chooses it."""

import string
from collections.abc import Iterator, Sequence
from itertools import groupby

from textual import events
from textual.app import ComposeResult
from textual.content import Content

from cyclescope_tui.dialogs.base import Dialog, Pages, in_columns
from cyclescope_tui.state.settings import Setting
from cyclescope_tui.widgets.parameters import setting_line

_LETTERS = string.ascii_letters.replace("q", "") + string.digits
_WIDTH = 26


class ParameterIndex(Dialog[str]):
    """Gives the key of the one chosen."""

    def __init__(self, settings: Sequence[Setting]) -> None:
        super().__init__("Press a parameter's letter")
        self._settings = dict(zip(_LETTERS, settings, strict=False))

    def compose_content(self) -> ComposeResult:
        yield Pages(in_columns(list(self._cells()), _WIDTH, self.app.size.width))

    def _cells(self) -> Iterator[Content]:
        for section, rows in groupby(self._settings.items(), lambda row: row[1].section):
            yield Content.styled(f" {section}", "$muted bold")
            for letter, setting in rows:
                line = setting_line(setting, _WIDTH - 3)
                yield Content.styled(f" {letter}", "$accent bold") + line

    def on_key(self, event: events.Key) -> None:
        if setting := self._settings.get(event.character or ""):
            event.stop()
            self.dismiss(setting.key)
