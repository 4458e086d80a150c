"""A matplotlib figure that keeps the journal style, and that pyplot knows nothing of."""

import contextlib
import io
import threading
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from cyclescope.figures.style import SETTINGS

# matplotlib takes its settings from one dictionary, which all threads share.
_SETTINGS_LOCK = threading.RLock()


@contextlib.contextmanager
def journal_style() -> Iterator[None]:
    """Our settings in place of the user's, which are put back afterwards."""
    with _SETTINGS_LOCK, matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
        # Only SVG is left with such glyphs, and its reader draws them.
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not")
        yield


class JournalFigure(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        with journal_style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=130)
        return picture.getvalue()
