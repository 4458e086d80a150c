"""The frame of every dialog, and the plainest of them: a choice."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from cyclescope.errors import printable
from cyclescope_tui.widgets.bars import KeyFooter
from cyclescope_tui.widgets.inputs import Menu
from cyclescope_tui.widgets.sizes import SizeNotice

Result = TypeVar("Result")


class Dialog(ModalScreen[Result], inherit_bindings=False):
    """Is dismissed with None when the user backs out."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss", "back"),
        Binding("q", "app.quit", show=False),
    ]

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as box:
            box.border_title = Content(self.title or "")
            yield from self.compose_content()
        yield KeyFooter()
        yield SizeNotice()

    def compose_content(self) -> ComposeResult:
        yield from ()

    def on_click(self, event: events.Click) -> None:
        if event.widget is self:
            self.dismiss()


class Pages(VerticalScroll):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down,j", "scroll_down", "scroll", key_display="↑↓"),
        Binding("k", "scroll_up", show=False),
    ]


def in_columns(cells: Sequence[Content], width: int, screen_width: int) -> Static:
    """Down the first column and then the next, in as many as a dialog has room for."""
    rows = -(-len(cells) // max(min(screen_width - 2, 78) // width, 1))
    padded = [cell.pad_right(width - cell.cell_length) for cell in cells]
    lines = (Content("").join(padded[row::rows]).rstrip() for row in range(rows))
    return Static(Content("\n").join(lines), classes="columns")


class _Choices(Menu):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "cursor_down", "choose", key_display="↑↓"),
        Binding("enter", "select", "select"),
        Binding("tab", "cursor_down", show=False),
    ]


class Choice(Dialog[int]):
    """Gives the index of one of some labels, each with a note. One without is a heading."""

    def __init__(
        self, title: str, options: Sequence[tuple[str, str | None]], question: str = ""
    ) -> None:
        super().__init__(title)
        self._options, self._question = options, question

    def compose_content(self) -> ComposeResult:
        if self._question:
            yield Static(Content(printable(self._question)), classes="question")
        width = max(len(label) for label, _ in self._options) + 2
        yield _Choices(
            *(
                Option(Content.styled(f" {label}", "$accent bold"), disabled=True)
                if note is None
                else Content.assemble(f"  {label:<{width}}", (f"{note} ", "$muted"))
                for label, note in self._options
            )
        )

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        places = [index for index, (_, note) in enumerate(self._options) if note is not None]
        if len(places) > 10:
            count = f"{places.index(event.option_index) + 1} of {len(places)}"
            self.query_one(".dialog").border_subtitle = count

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(event.option_index)
