"""The widget that shows a picture, and redraws only the rows that change."""

import itertools
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from rich.segment import Segment
from textual import events
from textual.content import Content
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.style import Style

from cyclescope_tui.drawing import palette
from cyclescope_tui.drawing.canvas import Canvas, Picture
from cyclescope_tui.widgets.damage import SparingWidget


class Panel(SparingWidget, can_focus=True):
    class Resized(Message):
        """It needs a picture of another size, or none."""

    @dataclass
    class Pointed(Message):
        """A click or a drag, and the data under it."""

        place: Any
        dragged: bool

    def __init__(self, id: str) -> None:
        super().__init__(id=id, classes="framed")
        self.picture, self._theme = Picture(Canvas(0, 0)), "dark"

    def show(self, picture: Picture, theme: str) -> None:
        before, restyled = self.picture, theme != self._theme
        self.picture, self._theme = picture, theme
        # Content is never parsed as markup, so a name in a title stays text.
        if picture.title != before.title:
            self.border_title = Content(picture.title)
        if restyled or (picture.footer, picture.footer_ink) != (before.footer, before.footer_ink):
            ink = Style.from_rich_style(palette.style(theme, picture.footer_ink))
            border = Region(-self.gutter.left, self.size.height, self.outer_size.width, 1)
            with self.redrawing_only(border):
                self.border_subtitle = Content(picture.footer).stylize(ink)
        old, new = before.canvas, picture.canvas
        if restyled or (old.width, old.height) != (new.width, new.height):
            self.refresh()
        elif rows := [y for y in range(new.height) if old.rows[y] != new.rows[y]]:
            self.refresh(*(Region(0, y, new.width, 1) for y in rows))

    def render_line(self, y: int) -> Strip:
        rows = self.picture.canvas.rows
        runs = itertools.groupby(rows[y] if y < len(rows) else [], itemgetter(1))
        segments = [
            Segment("".join(cell[0] for cell in run), palette.style(self._theme, ink))
            for ink, run in runs
        ]
        return Strip(segments).adjust_cell_length(
            self.size.width, palette.style(self._theme, "text")
        )

    def on_resize(self) -> None:
        self.post_message(self.Resized())

    def on_hide(self) -> None:
        self.post_message(self.Resized())

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._point(event, dragged=False)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self._point(event, dragged=True)

    def _point(self, event: events.MouseEvent, *, dragged: bool) -> None:
        offset, locate = event.get_content_offset(self), self.picture.locate
        if offset is not None and locate and (place := locate(*offset)) is not None:
            self.post_message(self.Pointed(place, dragged))
