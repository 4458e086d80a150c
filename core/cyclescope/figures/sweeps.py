"""A sweep's table, as a curve, a map, or a map for each value of its further keys."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import InputError, quoted, suggestion
from cyclescope.figures import grids, style, text
from cyclescope.figures.drawing import Drawing
from cyclescope.figures.grids import Dimension, Quantity
from cyclescope.figures.types import Axes, Figure
from cyclescope.files.sweep_table import Cell
from cyclescope.notes import note
from cyclescope.reports import numbers

_NO_EQUILIBRIUM = "no interior equilibrium"
QUANTITIES = {
    "coexisting": Quantity("runs that coexist at the end", "fraction"),
    "coexisting_low": Quantity("runs that coexist: lower 95% limit", "fraction"),
    "coexisting_high": Quantity("runs that coexist: upper 95% limit", "fraction"),
    "amplitude": Quantity("amplitude", "size"),
    "median_first_extinction": Quantity(
        "median first extinction, in generations", "time", "past the horizon"
    ),
    "eigenvalue_re": Quantity("leading eigenvalue, real part", "signed", _NO_EQUILIBRIUM),
    "eigenvalue_im": Quantity("leading eigenvalue, imaginary part", "size", _NO_EQUILIBRIUM),
}
_MOST_PANELS, _MOST_CELLS = 16, 1_000_000
Row = Mapping[str, Cell]


@dataclass(frozen=True)
class Rows:
    """The rows of a sweep, in any order, and perhaps not all of them."""

    keys: Sequence[str]
    rows: Sequence[Row]

    def values(self, key: str) -> list[Any]:
        return sorted({row[key] for row in self.rows}, key=lambda cell: float(cell or 0))

    @property
    def varied(self) -> list[str]:
        """The keys with more than one value, or else the last key."""
        return [key for key in self.keys if len(self.values(key)) > 1] or [self.keys[-1]]

    def at(self, point: Mapping[str, Any]) -> "Rows":
        """The rows in which these keys have these values."""
        rows = self.rows
        for key, value in point.items():
            if key not in self.keys:
                raise InputError(f"{key}: the sweep does not vary it; {suggestion(key, self.keys)}")
            known = Rows(self.keys, rows).values(key)
            nearest = _nearest(known, value)
            if nearest is None:
                allowed = ", ".join(map(numbers.general, known[:20]))
                if len(known) > 20:
                    allowed += ", …"
                raise InputError(f"{key}: found {quoted(value)}; the sweep has {allowed}")
            rows = [row for row in rows if row[key] == nearest]
        return Rows(self.keys, rows)

    def caption(self, keys: Sequence[str]) -> str:
        """The values of some keys in the first row."""
        values: Mapping[str, Any] = self.rows[0]
        return ", ".join(f"{grids.key_label(key)} = {numbers.plain(values[key])}" for key in keys)


def drawing(table: Rows, column: str, title: str) -> Drawing:
    """The first two keys that vary are the axes. Each value of the others gets a panel."""
    quantity, varied = _quantity(table, column), table.varied
    along = {key: table.values(key) for key in varied[:2]}
    further = varied[2:]
    panels: dict[tuple[Any, ...], list[Row]] = {}
    for row in table.rows:
        panels.setdefault(tuple(row[key] for key in further), []).append(row)
    if len(panels) > _MOST_PANELS:
        raise InputError(
            f"the sweep would take {len(panels):,} panels, and the limit is {_MOST_PANELS}; "
            f"choose a value, as in --set {further[-1]}={table.rows[0][further[-1]]}"
        )
    fixed = table.caption([key for key in table.keys if key not in varied])
    columns = len(panels) if len(panels) <= 3 else min(math.ceil(len(panels) ** 0.5), 4)
    rows = math.ceil(len(panels) / columns)

    def draw(figure: Figure) -> text.Key:
        scale = grids.color_scale(_numbers(table.rows, column), quantity)
        shown, key = [], text.Key()
        for number, point in enumerate(sorted(panels)):
            ax = figure.add_subplot(rows, columns, number + 1)
            part = Rows(table.keys, panels[point])
            key += _panel(ax, part, along, column, scale)
            text.write(ax.set_title(""), part.caption(further) or fixed, 100 // max(columns, 2))
            if number % columns:
                ax.set_ylabel("")
            if number + columns < len(panels):
                ax.set_xlabel("")
            shown.append(ax)
        if len(along) == 2:
            grids.color_bar(shown, quantity, scale)
        return text.distinct(key)

    if len(panels) == 1:
        return Drawing(title, draw, style.COLUMN, 70 if len(along) == 2 else 62)
    heading = ", ".join(filter(None, (title, fixed)))
    return Drawing(heading, draw, style.PAGE, 14 + rows * 135 / columns)


def draw_on(ax: Axes, table: Rows, column: str) -> None:
    """One panel, at the first value of any key past the second."""
    quantity, varied = _quantity(table, column), table.varied
    along = {key: table.values(key) for key in varied[:2]}
    if further := varied[2:]:
        table = table.at({key: table.rows[0][key] for key in further})
        note(f"this is the map at {table.caption(further)}; at= chooses another")
    scale = grids.color_scale(_numbers(table.rows, column), quantity)
    key = _panel(ax, table, along, column, scale)
    if caption := table.caption([key for key in table.keys if key not in along]):
        text.write(ax.set_title(""), caption, 70)
    if len(along) == 2:
        grids.color_bar([ax], quantity, scale)
    text.legend_under(ax, key)


def _quantity(table: Rows, column: str) -> Quantity:
    known = [name for name in QUANTITIES if name in table.rows[0]]
    if column not in known:
        raise InputError(f"column: found {quoted(column)}; {suggestion(str(column), known)}")
    return QUANTITIES[column]._replace(absent="not run yet")


def _panel(
    ax: Axes, table: Rows, along: dict[str, list[float]], column: str, scale: Any
) -> text.Key:
    dimensions = [Dimension(grids.key_label(key), values) for key, values in along.items()]
    if math.prod(map(len, along.values())) > _MOST_CELLS:
        raise InputError(f"the values of {' and '.join(along)} do not form a grid")
    places = tuple(
        np.searchsorted(along[key], _numbers(table.rows, key)) for key in reversed(along)
    )

    def gridded(values: Floats) -> Floats:
        grid = np.full([len(values) for values in reversed(along.values())], np.nan)
        grid[places] = values
        return grid

    quantity, values = _quantity(table, column), gridded(_numbers(table.rows, column))
    if len(dimensions) == 1:
        limits = ("coexisting_low", "coexisting_high")
        band = None
        if column == "coexisting" and all(name in table.rows[0] for name in limits):
            band = np.array([gridded(_numbers(table.rows, name)) for name in limits])
        return grids.curve(ax, dimensions[0], values, quantity, band)
    x, y = dimensions
    key = grids.heat_map(ax, x, y, values, quantity, scale)
    return [*grids.boundary(ax, x, y, gridded(_growth(table.rows))), *key]


def _numbers(rows: Sequence[Row], column: str) -> Floats:
    """An empty cell is infinite, since NaN stands for a row that is missing."""
    cells = (row.get(column) for row in rows)
    return np.array([cell if isinstance(cell, int | float) else np.inf for cell in cells], float)


def _growth(rows: Sequence[Row]) -> Floats:
    """Positive where the verdict is unstable, as on the generation clock it can be at Re λ < 0."""
    signs = {"stable": -1.0, "marginal": 0.0, "unstable": 1.0}
    verdicts = np.array([signs.get(str(row.get("verdict")), np.nan) for row in rows])
    real = np.where(np.isnan(verdicts), np.nan, _numbers(rows, "eigenvalue_re"))
    known = ~np.isnan(verdicts)
    agree = np.isfinite(real[known]).all() and (np.sign(real) == verdicts)[known].all()
    # A marginal cell counts as barely stable, so that the line runs through it.
    return real if agree else np.where(verdicts == 0, -1e-6, verdicts)


def _nearest(known: Sequence[float], value: Any) -> float | None:
    """Six digits, as tables show them, are enough to name a value."""
    try:
        nearest = min(known, key=lambda each: abs(each - value))
        return nearest if math.isclose(nearest, value, rel_tol=1e-5) else None
    except (TypeError, ValueError, OverflowError):
        return None
