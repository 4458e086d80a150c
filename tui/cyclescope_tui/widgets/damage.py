"""Redrawing less than Textual would."""

import contextlib
from collections.abc import Iterator
from typing import Self

from textual.geometry import Region
from textual.widget import Widget


class SparingWidget(Widget):
    _damage: tuple[Region, ...] = ()

    @contextlib.contextmanager
    def redrawing_only(self, region: Region) -> Iterator[None]:
        """For a change to one line, after which Textual would draw the whole widget again."""
        self._damage = (region,)
        try:
            yield
        finally:
            self._damage = ()

    def refresh(self, *regions: Region, **options: bool) -> Self:
        return super().refresh(*(regions or self._damage), **options)
