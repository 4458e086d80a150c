"""A lattice in half blocks, and other networks by degree."""

import itertools
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.reports import numbers
from cyclescope.scenario.rates import apportion
from cyclescope_tui.drawing.canvas import Canvas, Cell, Span, clipped, first_fitting
from cyclescope_tui.drawing.look import MARKERS, Look
from cyclescope_tui.drawing.palette import HEAT_LEVELS, series_ink
from cyclescope_tui.drawing.rounding import floors

#: A column and a row of the lattice.
Place = tuple[int, int]
#: A character and an ink for each level.
RATE_SHADES = tuple((character, f"heat{level}") for level, character in enumerate(".:-=+*%#"))
# Without colour, patches are told apart by how dark their character is.
_PATCHES = "#.o" + "".join(marker for marker in MARKERS if marker not in "#.o")
_LABEL_WIDTH = 8
CLOSEST = 3


@dataclass(frozen=True)
class Viewport:
    """The part of a lattice that a panel shows, below its legend. A pixel is half a cell."""

    side: int
    #: Pixels to a player, as a power of two.
    zoom: int
    #: The first pixel shown, and how many, across and down.
    corner: tuple[int, int]
    extent: tuple[int, int]
    #: The cell where it begins.
    origin: tuple[int, int]

    @classmethod
    def around(cls, centre: Place, side: int, zoom: int, width: int, height: int) -> "Viewport":
        whole, room = math.ceil(side * 2.0**zoom), (width, 2 * (height - 1))
        across, down = (max(min(whole, length), 1) for length in room)
        left, upper = (
            min(max(int((at + 0.5) * 2.0**zoom) - shown // 2, 0), whole - shown)
            for at, shown in zip(centre, (across, down), strict=True)
        )
        origin = (room[0] - across) // 2, 1 + (room[1] - down) // 4
        return cls(side, zoom, (left, upper), (across, down), origin)

    @property
    def is_whole(self) -> bool:
        return min(self.extent) >= self.side * 2.0**self.zoom

    def players(self, axis: int) -> Integers:
        """The column, or the row, of the player at each pixel."""
        pixels = np.arange(self.extent[axis]) + self.corner[axis]
        return pixels >> self.zoom if self.zoom >= 0 else pixels << -self.zoom

    def pixel_of(self, place: Place) -> tuple[int, int]:
        x, y = (int((at + 0.5) * 2.0**self.zoom) for at in place)
        return x - self.corner[0], y - self.corner[1]

    def shows(self, place: Place) -> bool:
        x, y = self.pixel_of(place)
        return 0 <= x < self.extent[0] and 0 <= y < self.extent[1]

    def place_at(self, x: int, y: int) -> Place | None:
        """The player in the upper half of a cell."""
        across, down = x - self.origin[0], 2 * (y - self.origin[1])
        if 0 <= across < self.extent[0] and 0 <= down < self.extent[1]:
            return int(self.players(0)[across]), int(self.players(1)[down])
        return None


def fitting_zoom(side: int, width: int, height: int) -> int:
    """The closest that shows the whole lattice."""
    room = max(min(width, 2 * (height - 1)), 1)
    return min(math.floor(math.log2(room / side)), CLOSEST)


def strategy_shades(count: int) -> tuple[Span, ...]:
    return tuple((_PATCHES[strategy], series_ink(strategy)) for strategy in range(count))


def rate_levels(rates: Floats) -> Integers:
    """From the slowest to the fastest. Equal rates are in the middle."""
    low, width = rates.min(), np.ptp(rates)
    fractions = (rates - low) / width if width > 1e-9 * low else np.full(len(rates), 0.5)
    levels: Integers = np.minimum(floors(fractions * HEAT_LEVELS), HEAT_LEVELS - 1).astype(np.int8)
    return levels


def swatch(shade: Span, look: Look) -> Span:
    return (shade[0] if look.by_marker else "█"), shade[1]


def paint_lattice(
    canvas: Canvas, view: Viewport, values: Integers, shades: tuple[Span, ...], look: Look
) -> None:
    """``values`` indexes ``shades`` for each place. Without colour, a cell shows its upper half."""
    grid = values.reshape(view.side, view.side)
    pixels = grid[np.ix_(view.players(1), view.players(0))].astype(int)
    # Below an odd last row is the background.
    pixels = np.vstack([pixels, np.full((len(pixels) % 2, pixels.shape[1]), len(shades))])
    cells, (left, top) = _cells(shades, look.by_marker), view.origin
    pairs = pixels[::2] * (len(shades) + 1) + pixels[1::2]
    for row, codes in zip(canvas.rows[top:], pairs.tolist(), strict=False):
        row[left : left + len(codes)] = [cells[code] for code in codes]


@cache
def _cells(shades: tuple[Span, ...], by_marker: bool) -> list[Cell]:
    lower = [*(ink for _, ink in shades), "background"]
    return [
        upper if by_marker else ("▀", f"{upper[1]} on {below}")
        for upper, below in itertools.product(shades, lower)
    ]


def paint_cursor(canvas: Canvas, view: Viewport, place: Place) -> None:
    """On either side of its cell, so that the player under it still shows."""
    if view.shows(place):
        across, down = view.pixel_of(place)
        x, y = view.origin[0] + across, view.origin[1] + down // 2
        canvas.put(x - 1, y, ">", "text bold reverse")
        canvas.put(x + 1, y, "<", "text bold reverse")


def paint_by_degree(
    canvas: Canvas,
    top: int,
    degrees: Integers,
    values: Integers,
    shades: tuple[Span, ...],
    look: Look,
) -> None:
    """A bar for each doubling of the degree, hubs first, divided among the ``values``."""
    bands, rows = np.frexp(degrees)[1], max(canvas.height - top - 1, 1)
    bands = np.minimum(bands - bands.min(), rows - 1)
    counts = np.bincount(bands * len(shades) + values, minlength=(bands.max() + 1) * len(shades))
    table = [(band, row) for band, row in enumerate(counts.reshape(-1, len(shades))) if row.any()]
    pitch, room = rows // len(table), max(canvas.width - 2 * _LABEL_WIDTH, 1)
    canvas.text(0, top, "degree", "muted bold")
    canvas.right(canvas.width, top, "players", "muted bold")
    for place, (band, row) in enumerate(reversed(table)):
        y, members = top + 1 + place * pitch, degrees[bands == band]
        low, high = members.min(), members.max()
        span = first_fitting(_LABEL_WIDTH - 1, f"{low}–{high}", f"{low}+")
        label = str(low) if low == high else span
        canvas.text(0, y, clipped(label, _LABEL_WIDTH - 1), "muted")
        size = first_fitting(_LABEL_WIDTH - 1, f"{len(members):,}", numbers.compact(len(members)))
        canvas.right(canvas.width, y, size, "muted")
        lengths = apportion(row.astype(float), room).tolist()
        bar = [
            (swatch(shade, look)[0] * n, shade[1]) for shade, n in zip(shades, lengths, strict=True)
        ]
        canvas.lines(_LABEL_WIDTH, y, [bar] * max(pitch - 1, 1))
