"""Dialogs that only say something: the help, and a command line."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.widgets import Static

from cyclescope.errors import printable
from cyclescope_tui.dialogs.base import Dialog, Pages, in_columns

_MODEL = {
    "Model": (
        "Players meet at random and sum their payoffs. Then some look at "
        "another, and copy a richer one with probability β × the payoff gap."
    ),
    "Cycle": (
        "Rock, paper and scissors take turns in the lead. If all adapt at one rate, the swings "
        "grow until a strategy dies out. With a spread Δβ of rates, slow players lag behind fast "
        "ones, and that damps the swings (Masuda 2008). The ODE is the limit of very many players."
    ),
    "Reading": (
        "The dotted line is the equilibrium, ▲ a change, × an extinction. The amplitude is a "
        "share's standard deviation. Small swings fade if each eigenvalue's real part is "
        "negative, which is when every minor H is positive."
    ),
}
_KEY_WIDTH, _WORDS_WIDTH = 6, 13


class _Text(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,space,question_mark", "dismiss", show=False)
    ]


class Help(_Text):
    def __init__(self, keys: Sequence[tuple[str, str]]) -> None:
        super().__init__("Help")
        self._keys = keys

    def compose_content(self) -> ComposeResult:
        with Pages():
            for heading, text in _MODEL.items():
                with Horizontal():
                    yield Static(heading, classes="heading")
                    yield Static(text, classes="paragraph")
            cells = [
                Content.assemble((f"{key} ".rjust(_KEY_WIDTH), "$accent"), (words, "$muted"))
                for key, words in self._keys
            ]
            yield in_columns(cells, _KEY_WIDTH + _WORDS_WIDTH, self.app.size.width)


class CommandLine(_Text):
    def __init__(self, command: str) -> None:
        super().__init__("Command line")
        self._command = command

    def compose_content(self) -> ComposeResult:
        with Pages():
            yield Static(Content(printable(self._command)), classes="question")
            yield Static(
                "It opens this scenario from generation 0. It is on the clipboard, if your "
                "terminal allows that, and is printed when you quit.",
                classes="label",
            )
