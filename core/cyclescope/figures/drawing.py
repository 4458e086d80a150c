"""A figure that has its data, and is drawn when it is wanted."""

import io
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from cyclescope.errors import InputError
from cyclescope.figures import text
from cyclescope.figures.style import INCH
from cyclescope.figures.types import Figure
from cyclescope.files import atomic

# Without dates, so that the same input gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": "cyclescope"},
    "pdf": {"Creator": "cyclescope", "CreationDate": None},
    "svg": {"Creator": "cyclescope", "Date": None},
}
FORMATS = tuple(_METADATA)
# That metadata as matplotlib writes it. An editor that saves the file lays it out anew.
_OWN_MARK = re.compile(
    rb"(?s)\A\x89PNG.{33}tEXtSoftware\0cyclescope"
    rb"|\A%PDF.*/Creator \(cyclescope\)\s+/Producer \(Matplotlib(?!.*%%EOF.*%%EOF)"
    rb"|\A<\?xml[^>]*>\s*<!DOCTYPE[^>]*>\s*<svg xmlns:xlink.{0,900}<dc:title>cyclescope<"
)
_LARGEST_OWN = 50_000_000


@dataclass(frozen=True)
class Drawing:
    title: str
    #: Fills an empty figure, and returns the entries of its legend.
    draw: Callable[[Figure], text.Key]
    #: In millimetres, without the legend.
    width: float
    height: float

    def at_width(self, width: float) -> "Drawing":
        """Type keeps its size, so the height changes less than the width."""
        return Drawing(self.title, self.draw, width, self.height * (width / self.width) ** 0.6)

    def figure(self) -> Figure:
        need_matplotlib()
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.layout_engine import ConstrainedLayoutEngine

        from cyclescope.figures.journal import JournalFigure, journal_style

        with journal_style():
            layout = ConstrainedLayoutEngine()
            figure = JournalFigure((self.width / INCH, self.height / INCH), layout=layout)
            FigureCanvasAgg(figure)
            if self.title:
                text.title(figure, self.title)
            text.legend_below(figure, self.draw(figure))
            # Around axes of a fixed shape, each pass of the layout only halves what overlaps.
            if any(ax.get_aspect() != "auto" for ax in figure.axes):
                for _ in range(2):
                    layout.execute(figure)
        return figure

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Figure:
        """Write PNG, PDF or SVG, as the name ends. Any thread may call this."""
        path = Path(os.path.expanduser(path))
        format = check_output(path, overwrite=overwrite)
        token = text.reader_has_fonts.set(format == "svg")
        try:
            figure = self.figure()
        finally:
            text.reader_has_fonts.reset(token)
        picture = io.BytesIO()
        figure.savefig(picture, format=format, metadata=_METADATA[format])
        with atomic.replacing(path, overwrite=overwrite) as file:
            file.write(picture.getvalue())
        return figure


def need_matplotlib() -> None:
    try:
        import_module("matplotlib")
    except ImportError:
        raise InputError(
            'figures need matplotlib: in a clone, run pip install ".[plot]", '
            "or give pipx or uv the same"
        ) from None


def check_output(path: Path, *, overwrite: bool = True) -> str:
    """Refuse at once what could not be written after the work. Returns the format."""
    need_matplotlib()
    format = path.suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in .png, .pdf or .svg")
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path}: cannot be written: it is not a file")
    if not os.access(os.path.dirname(os.path.realpath(path)), os.W_OK):
        raise InputError(f"{path}: cannot be written: its folder is read-only")
    if os.path.exists(path) and not overwrite:
        raise InputError(f"{path}: already exists, and was left as it is")
    return format


def check_replaceable(path: Path, advice: str) -> None:
    """A figure of ours can be drawn again. Any other file is somebody's work."""
    try:
        size = path.stat().st_size
        if not size or (size < _LARGEST_OWN and _OWN_MARK.match(path.read_bytes())):
            return
    except FileNotFoundError:
        return
    except (OSError, ValueError):
        pass
    raise InputError(
        f"{path}: exists and is not a figure as cyclescope wrote it, so it was left as it is; "
        + advice
    )
