"""Any game between two populations, given by each side's payoff matrix."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import InputError
from cyclescope.scenario.games.base import MOST_STRATEGIES, Meetings, payoff_scale
from cyclescope.scenario.games.labels import Labels, frame_of, is_frame, names_of
from cyclescope.scenario.games.matrix import (
    LARGEST_PAYOFF,
    check_distinct,
    check_names,
    check_numbers,
    checked_rows,
    letters,
    names_key,
)
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.scenario.games.shape import Shape
from cyclescope.schema.parameters import NAME_FORM, declare, tidy_name
from cyclescope.schema.values import plain

DEFAULT_ROLES = ("row", "column")


class Bimatrix(PairwiseGame):
    title: ClassVar[str] = "Two populations"
    leading_key: ClassVar[str] = "game.payoffs.1.1"

    payoffs: tuple[tuple[float, ...], ...] = declare(
        ((1.0, -1.0), (-1.0, 1.0)),
        "row payoffs", "What the row player earns, by row and then column.", "A",
        limits=(-LARGEST_PAYOFF, LARGEST_PAYOFF), step=0.1, form="rows of numbers",
    )  # fmt: skip
    column_payoffs: tuple[tuple[float, ...], ...] = declare(
        ((-1.0, 1.0), (1.0, -1.0)),
        "column payoffs", "What the column player earns, by row and then column.", "B",
        limits=(-LARGEST_PAYOFF, LARGEST_PAYOFF), step=0.1, form="rows of numbers",
    )  # fmt: skip
    strategies: tuple[str, ...] | None = names_key("row names", "row")
    column_strategies: tuple[str, ...] | None = names_key("column names", "column")
    roles: tuple[str, str] = declare(
        DEFAULT_ROLES, "roles", "What the two populations are called, the rows' first.",
        form=f"a list of 2 names of {NAME_FORM}",
        tidy=lambda names: tuple(map(tidy_name, names)),
    )  # fmt: skip

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        keys = ("payoffs", "column_payoffs")
        missing = [key for key in keys if values.get(key) is None]
        if len(missing) == len(keys):
            return values
        if missing:
            raise InputError(f"game.{missing[0]}: missing; two populations need a matrix each")
        return pair_keys(values["payoffs"], values["column_payoffs"], values)

    def validate(self) -> None:
        rows, columns = self.role_strategies
        check_names(rows, len(self.payoffs), "rows")
        check_names(columns, len(self.payoffs[0]), "columns", "game.column_strategies")
        check_distinct(self.roles, "game.roles")
        check_distinct(self.names)

    @property
    def shape(self) -> Shape:
        return Shape((len(self.payoffs), len(self.payoffs[0])))

    @property
    def role_names(self) -> tuple[str, ...]:
        return self.roles

    @property
    def role_strategies(self) -> tuple[tuple[str, ...], ...]:
        given = (self.strategies, self.column_strategies)
        return tuple(
            letters(size) if names is None else names
            for names, size in zip(given, self.shape.sizes, strict=True)
        )

    @property
    def names(self) -> tuple[str, ...]:
        sides = zip(self.roles, self.role_strategies, strict=True)
        return tuple(f"{role}:{name}" for role, names in sides for name in names)

    def matrix(self) -> Floats:
        """[[0, A], [Bᵀ, 0]], since nobody meets its own side."""
        rows, columns = self.shape.parts
        blocks = np.zeros((self.shape.strategies, self.shape.strategies))
        blocks[rows, columns] = self.payoffs
        blocks[columns, rows] = np.transpose(self.column_payoffs)
        return blocks

    def meetings(self, size: int, chance: float) -> Meetings:
        games = chance * size
        return Meetings(games, games * (1 - chance))

    def default_rate(self, size: int) -> float:
        widest = max(np.ptp(self.payoffs), np.ptp(self.column_payoffs))
        return 1 / (size * payoff_scale(widest))


def is_pair_of_matrices(value: Any) -> bool:
    """Whether it is ``(A, B)``, as opposed to one matrix, or a table whose cells are pairs.

    Two matrices of two columns have the shape of a table of pairs. A tuple, or a list of two
    arrays, is then ``(A, B)``; nested lists, one array, and tuples in lists are the table.
    """
    if getattr(value, "ndim", None) == 3:
        return bool(value.shape[0] == 2 and value.shape[2] != 2)
    if not isinstance(value, list | tuple) or len(value) != 2:
        return False
    if any(getattr(side, "ndim", None) == 2 for side in value):
        return True
    if not all(isinstance(side, list | tuple) and len(side) > 0 for side in value):
        return False
    firsts = [plain(side[0]) for side in value]
    if not all(isinstance(first, list) for first in firsts):
        return False
    if any(len(first) != 2 for first in firsts):
        return True
    tuples_in_lists = isinstance(value[0], list) and isinstance(value[0][0], tuple)
    return isinstance(value, tuple) and not tuples_in_lists


def with_pair_split(keys: Mapping[str, Any], prefix: str = "") -> Mapping[str, Any]:
    """The keys, where ``payoffs = (A, B)`` becomes a key for each side."""
    own, other = f"{prefix}payoffs", f"{prefix}column_payoffs"
    if other in keys or not is_pair_of_matrices(keys.get(own)):
        return keys
    return {**keys, own: keys[own][0], other: keys[own][1]}


def pair_keys(payoffs: Any, column_payoffs: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """Both matrices as plain rows, with the given keys and any names that DataFrames add."""
    own, *own_labels = _side(payoffs, "game.payoffs")
    other, *other_labels = _side(column_payoffs, "game.column_payoffs")
    shapes = [f"{len(rows)} by {len(rows[0])}" for rows in (own, other)]
    if shapes[0] != shapes[1]:
        raise InputError(
            f"game.column_payoffs: found a matrix of {shapes[1]}, but game.payoffs is {shapes[0]}; "
            "both are [row strategy][column strategy], so their shapes must be the same"
        )
    names = {}
    keys = ("strategies", "column_strategies")
    for key, first, second in zip(keys, own_labels, other_labels, strict=True):
        if first and second and first != second:
            raise InputError(
                f"game.{key}: the two DataFrames label them differently; both must be "
                "[row strategy][column strategy], in the same order"
            )
        if first or second:
            names[key] = first or second
    return {**names, **given, "payoffs": own, "column_payoffs": other}


def check_rectangular(value: object, place: str) -> None:
    """Refuse a matrix that two populations cannot play, naming the row and column."""
    rows = checked_rows(value, place)
    width = len(rows[0]) if rows else 0
    if min(len(rows), width) < 2 or len(rows) + width > MOST_STRATEGIES:
        raise InputError(
            f"{place}: found {len(rows)} by {width} strategies; "
            f"allowed: at least 2 a side, and {MOST_STRATEGIES} in all"
        )
    check_numbers(rows, width, place, f"row 1 has {width} columns")


def _side(value: Any, place: str) -> tuple[list[list[float]], Labels, Labels]:
    """One side's payoffs, and the names of the rows and of the columns."""
    cells, rows, columns = frame_of(value, place) if is_frame(value) else (plain(value), None, None)
    check_rectangular(cells, place)
    return cells, names_of(rows, None), names_of(columns, None)
