"""Users' names, shown as they are: never as mathtext or TeX, and never as empty boxes."""

import math
from collections.abc import Sequence
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import Any

from cyclescope.errors import printable
from cyclescope.figures.types import Axes, Figure, Text
from cyclescope.notes import note

#: Whether the file keeps text as characters, for its reader's own fonts to draw.
reader_has_fonts = ContextVar("reader_has_fonts", default=False)
#: A legend's entries.
Key = list[tuple[Any, str]]

_LONGEST = 32
_BUNDLED = "DejaVu Sans"
# These put placeholders or TeX's symbols at the codes of other characters.
_MISLEADING = ("Last Resort", "STIXNonUnicode", "cm")


def write(artist: Text, text: str, longest: int = _LONGEST) -> None:
    artist.set(text=shown(text, longest), **properties(text))


def shown(text: str, longest: int = _LONGEST) -> str:
    """With the codes of characters that no font has, and cut in the middle if it is long."""
    text = printable(text)
    if not reader_has_fonts.get() and not all(map(_family_with, text)):
        note(f"no installed font can draw all of {text}; install one, or write SVG")
        text = "".join(c if _family_with(c) else ascii(c)[1:-1] for c in text)
    if len(text) > longest:
        tail = longest // 3
        return f"{text[: longest - tail - 1]}…{text[-tail:]}"
    return text


def properties(text: str) -> dict[str, Any]:
    """The properties of a ``Text`` that shows this literally."""
    from matplotlib import rcParams

    families = list(rcParams["font.family"])
    if not text.isascii() and not reader_has_fonts.get():
        families += filter(None, map(_family_with, "…" + printable(text)))
    return {"parse_math": False, "usetex": False, "fontfamily": list(dict.fromkeys(families))}


def name_ticks(axis: Any, names: Sequence[str], **more: Any) -> None:
    """Put names at 0, 1, 2, … of an x or y axis."""
    axis.set_ticks(range(len(names)), [*map(shown, names)], **properties("".join(names)), **more)


def distinct(key: Key) -> Key:
    return [*{label: (handle, label) for handle, label in key}.values()]


def title(figure: Figure, text: str) -> None:
    # Another family's bold face may lack a character that its regular one has.
    bundled = all(_family_with(character) == _BUNDLED for character in text)
    heading = figure.suptitle("", x=0.012, ha="left", fontweight="bold" if bundled else "normal")
    write(heading, text, int(figure.get_figwidth() * 10.5))


def legend_beside(ax: Axes, key: Key) -> None:
    if not key:
        return
    place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
    _legend(ax, key, ncols=math.ceil(len(key) / 16), fontsize="small", **place)


def legend_under(ax: Axes, key: Key, columns: int = 1) -> None:
    """For axes that have no room beside them."""
    from matplotlib.transforms import offset_copy

    if key:
        below = offset_copy(ax.transAxes, ax.get_figure(root=True), y=-32, units="points")
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        _legend(ax, key, ncols=columns, fontsize="small", **place)


def legend_below(figure: Figure, key: Key) -> None:
    """In as many columns as fit. The figure grows by the legend's height."""
    if not key:
        return
    rows = 1
    while True:
        columns = math.ceil(len(key) / rows)
        legend = _legend(figure, key, ncols=columns, loc="outside lower center")
        size = legend.get_window_extent()
        if size.width <= figure.bbox.width * 0.98 or columns == 1:
            break
        legend.remove()
        rows = math.ceil(len(key) / (columns - 1))
    figure.set_figheight(figure.get_figheight() + size.height / figure.dpi)


def _legend(owner: Axes | Figure, key: Key, **options: Any) -> Any:
    # The labels go in afterwards, since some releases drop those that begin with an underscore.
    handles = [handle for handle, _ in key]
    legend = owner.legend(handles, ["-"] * len(key), frameon=False, **options)
    for artist, (_, label) in zip(legend.get_texts(), key, strict=True):
        write(artist, label, 48)
    return legend


@lru_cache(maxsize=4096)
def _family_with(character: str) -> str | None:
    if character.isascii():
        return _BUNDLED
    return next((name for name, path in _fonts() if _has_glyph(path, character)), None)


@cache
def _fonts() -> list[tuple[str, str]]:
    """Each installed family's upright face, with the bundled one first."""
    from matplotlib.font_manager import fontManager

    faces = {
        (font.name, font.fname)
        for font in fontManager.ttflist
        if font.style == "normal" and font.weight == 400 and not font.name.startswith(_MISLEADING)
    }
    return sorted(faces, key=lambda face: (face[0] != _BUNDLED, face))


def _has_glyph(path: str, character: str) -> bool:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # Removed since matplotlib listed it, or made of bitmaps.
        return False
    return bool(font.scalable and font.get_char_index(ord(character)))
