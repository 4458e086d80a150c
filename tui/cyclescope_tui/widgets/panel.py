"""The widget that shows a picture, and redraws only the rows that change."""

import itertools
from operator import itemgetter
from typing import Self

from rich.segment import Segment
from textual.content import Content
from textual.geometry import Region
from textual.strip import Strip
from textual.style import Style
from textual.widget import Widget

from cyclescope_tui.drawing import palette
from cyclescope_tui.drawing.canvas import BLANK, Canvas, Picture


class Panel(Widget):
    _damage: tuple[Region, ...] = ()

    def __init__(self, classes: str) -> None:
        super().__init__(classes=classes)
        self._picture, self._theme = Picture(Canvas(0, 0)), ""
        self.place: Region | None = None
        self.display = False

    def move(self, region: Region | None) -> None:
        """Go to a region of the screen, or hide."""
        if region != self.place:
            self.place, self.display = region, region is not None
            if region:
                self.styles.offset = region.offset
                self.styles.width, self.styles.height = region.size

    def show(self, picture: Picture, theme: str) -> None:
        before, restyled = self._picture, theme != self._theme
        self._picture, self._theme = picture, theme
        # Content is never parsed as markup, so a name in a title stays text.
        if picture.title != before.title:
            self.border_title = Content(picture.title)
        if restyled or (picture.footer, picture.footer_ink) != (before.footer, before.footer_ink):
            ink = Style.from_rich_style(palette.style(theme, picture.footer_ink))
            # Setting it redraws the whole panel, and the amplitude changes in every frame.
            self._damage = (Region(-1, self.size.height, self.size.width + 2, 1),)
            self.border_subtitle = Content(picture.footer).stylize(ink)
            self._damage = ()
        old, new = before.canvas, picture.canvas
        if restyled or (old.width, old.height) != (new.width, new.height):
            self.refresh()
        elif rows := [
            Region(0, y, new.width, 1) for y in range(new.height) if old.rows[y] != new.rows[y]
        ]:
            self.refresh(*rows)

    def refresh(self, *regions: Region, **options: bool) -> Self:
        return super().refresh(*(regions or self._damage), **options)

    def render_line(self, y: int) -> Strip:
        rows, width = self._picture.canvas.rows, self.size.width
        cells = rows[y] if y < len(rows) and len(rows[y]) == width else [BLANK] * width
        return Strip(
            [
                Segment("".join(cell[0] for cell in run), palette.style(self._theme or "dark", ink))
                for ink, run in itertools.groupby(cells, itemgetter(1))
            ],
            width,
        )
