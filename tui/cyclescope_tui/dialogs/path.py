"""Asking for a path, with completion as in a shell."""

import itertools
import os
from collections.abc import Awaitable, Callable, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.suggester import Suggester
from textual.widgets import Input, Static

from cyclescope.errors import InputError
from cyclescope_tui.dialogs.base import Dialog
from cyclescope_tui.widgets.inputs import LineInput

_MOST_ENTRIES = 10_000


def completions(text: str, names: Sequence[str] = ()) -> list[str]:
    """The paths, and other ``names``, that begin with a text. A folder's ends in a separator."""
    folder, start = os.path.split(text)
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            endings = [
                entry.name[len(start) :] + (os.sep if entry.is_dir() else "")
                for entry in itertools.islice(entries, _MOST_ENTRIES)
                if entry.name.startswith(start) and (start or not entry.name.startswith("."))
            ]
    except (OSError, ValueError):
        endings = []
    paths = sorted(text + ending for ending in endings if ending.isprintable())
    return paths + [name for name in names if text and name.startswith(text)]


def _common_start(texts: list[str]) -> str:
    return os.path.commonprefix(texts)  # noqa: RUF071 - a name may be cut anywhere


class _Completer(Suggester):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self._names = names

    async def get_suggestion(self, value: str) -> str | None:
        return _common_start(completions(value, self._names)) or None


class PathPrompt(Dialog[None]):
    """Stays open until ``accept`` returns true, and shows the ``InputError`` that it raises."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete", "complete")]

    def __init__(
        self,
        title: str,
        question: str,
        suggestion: str,
        accept: Callable[[str], Awaitable[bool]],
        names: Sequence[str] = (),
    ) -> None:
        super().__init__(title)
        self._question, self._accept, self._names = question, accept, names
        self._input, self._remark = LineInput(suggestion), Static(classes="remark")
        self._input.suggester = _Completer(names)

    def compose_content(self) -> ComposeResult:
        yield from (Static(self._question, classes="label"), self._input, self._remark)

    def on_input_changed(self, event: Input.Changed) -> None:
        folder = os.path.dirname(event.value)
        found = completions(event.value, self._names)[:40]
        listed = "  ".join(path[len(folder) :].lstrip(os.sep) for path in found)
        self._remark.update(Content.styled(listed, "$muted"))

    def action_complete(self) -> None:
        """As far as the matches agree, or else to the first of them."""
        text = self._input.value
        if found := completions(text, self._names):
            common = _common_start(found)
            self._input.value = found[0] if common == text else common
            self._input.action_end()

    async def on_input_submitted(self, event: Input.Submitted) -> None:
        if text := event.value.strip():
            await self.attempt(self._accept(text))

    async def attempt(self, action: Awaitable[bool]) -> None:
        try:
            if await action:
                self.dismiss()
        except InputError as error:
            self._remark.update(Content.styled(str(error), "$bad"))
