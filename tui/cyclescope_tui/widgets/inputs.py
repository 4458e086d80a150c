"""Textual's input and option list, as every panel and dialog here uses them."""

from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Region
from textual.strip import Strip
from textual.widgets import Input, OptionList

from cyclescope.errors import printable
from cyclescope_tui.widgets.damage import SparingWidget

_LONGEST = 100_000


class LineInput(Input):
    """The first character typed replaces what it suggests, and an arrow key keeps that."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "submit", "accept")]

    def __init__(self, value: str = "") -> None:
        super().__init__(value, compact=True, max_length=_LONGEST)
        # A paused screen must fall silent.
        self.cursor_blink = False

    def on_paste(self, event: events.Paste) -> None:
        event.text = printable(" ".join(event.text.split()))


class Menu(OptionList, SparingWidget):
    """Options of one line each, which leave their first cell to a pointer that needs no colour."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("k", "cursor_up", show=False),
        Binding("j", "cursor_down", show=False),
    ]

    def replace_row(self, index: int, prompt: Content) -> None:
        with self.redrawing_only(Region(0, index - self.scroll_offset.y, self.size.width, 1)):
            self.replace_option_prompt_at_index(index, prompt)

    def render_line(self, y: int) -> Strip:
        strip = super().render_line(y)
        if self.scroll_offset.y + y != self.highlighted or not strip:
            return strip
        return Strip.join([Strip([Segment("▸", next(iter(strip)).style)], 1), strip.crop(1)])

    def scroll_to_highlight(self, top: bool = False) -> None:
        """With a line to spare on either side, which shows a section's heading."""
        super().scroll_to_highlight(top)
        if self.highlighted is not None and self.size.height > 2:
            around = Region(0, max(self.highlighted - 1, 0), 1, 3 if self.highlighted else 2)
            self.scroll_to_region(around, force=True, animate=False, immediate=True)

    def on_resize(self) -> None:
        self.call_next(self.scroll_to_highlight)
