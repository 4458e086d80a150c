"""The command palette."""

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.command import CommandInput, CommandPalette, DiscoveryHit, Hit, Hits, Provider
from textual.content import Content

from cyclescope_tui.widgets.bars import KeyFooter
from cyclescope_tui.widgets.sizes import SizeNotice

_NAME_WIDTH = 19


class Command(NamedTuple):
    name: str
    #: Says what it is, and is searched too.
    note: str
    key: str
    run: Callable[[], object]

    @property
    def line(self) -> Content:
        return Content.assemble(
            f"{self.name} ".ljust(_NAME_WIDTH),
            (self.key.ljust(6), "$accent"),
            (self.note, "$muted"),
        )


class Palette(CommandPalette):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down,tab", "cursor_down", "choose", key_display="↑↓"),
        Binding("escape", "escape", "back"),
    ]

    def __init__(self, commands: Sequence[Command]) -> None:
        super().__init__([_Commands], placeholder="An action, view, preset or parameter")
        self.commands = commands

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield from (KeyFooter(), SizeNotice())

    def on_mount(self) -> None:
        self.query_one(CommandInput).cursor_blink = False
        self.query_one("#--input").border_title = "Commands"


class _Commands(Provider):
    @property
    def _commands(self) -> Sequence[Command]:
        palette = self.app.screen
        return palette.commands if isinstance(palette, Palette) else []

    async def discover(self) -> Hits:
        for command in self._commands:
            yield DiscoveryHit(command.line, command.run, command.name)

    async def search(self, query: str) -> Hits:
        """By name, then by the words of its note. Scattered letters count only if those fail."""
        scores = [_score(query.lower(), command) for command in self._commands]
        if not any(scores):
            matcher = self.matcher(query[:40])
            scores = [matcher.match(command.name) for command in self._commands]
        for score, command in zip(scores, self._commands, strict=True):
            if score:
                yield Hit(score, command.line, command.run, command.name)


def _score(query: str, command: Command) -> float:
    name, note = command.name.lower(), command.note.lower()
    if query in (name, note.partition(":")[0]):
        return 5
    if query in name:
        return (3 if name.startswith(query) else 2) + len(query) / len(name)
    return all(word in f"{name} {note}" for word in query.split())
