"""Any symmetric two-player game, given by its payoff matrix."""

import string
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import InputError, quoted
from cyclescope.scenario.games.base import MOST_STRATEGIES, Game
from cyclescope.scenario.games.labels import frame_of, in_row_order, is_frame
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.schema.parameters import NAME_FORM, declare, tidy_name
from cyclescope.schema.values import plain

LARGEST_PAYOFF = 1e12


def names_key(label: str, line: str) -> Any:
    return declare(
        None,
        label,
        f"A name for each {line}'s strategy. Without names, they are A, B, C.",
        form=f"a list of names of {NAME_FORM}",
        tidy=lambda names: tuple(map(tidy_name, names)),
    )


def check_distinct(names: tuple[str, ...], key: str = "game.strategies") -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{key}: found {quoted(name)} twice; names must differ")


def check_names(
    names: tuple[str, ...], count: int, lines: str, key: str = "game.strategies"
) -> None:
    if len(names) != count:
        raise InputError(
            f"{key}: found {len(names)} names; allowed: one for each of the {count} {lines}"
        )
    check_distinct(names, key)


def checked_rows(rows: object, place: str) -> Sequence[Sequence[Any]]:
    if not isinstance(rows, list | tuple) or not all(isinstance(r, list | tuple) for r in rows):
        raise InputError(f"{place}: found {quoted(rows)}; allowed: a list of rows of numbers")
    return rows


def check_square(value: object, place: str = "game.payoffs") -> None:
    """Refuse a ragged, non-square or non-finite matrix, naming the row and column."""
    rows = checked_rows(value, place)
    size = len(rows)
    if not 2 <= size <= MOST_STRATEGIES:
        raise InputError(f"{place}: found {size} rows; allowed: 2 to {MOST_STRATEGIES}")
    check_numbers(rows, size, place, f"a square matrix of {size} rows needs {size} columns")


def check_numbers(rows: Sequence[Sequence[Any]], width: int, place: str, why: str) -> None:
    """Refuse a row of another ``width``, saying ``why``, and any entry that is no payoff."""
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            fault = "is missing" if len(row) < width else "is one too many"
            column = min(len(row), width) + 1
            raise InputError(f"{place}: row {number}, column {column} {fault}; {why}")
        for column, value in enumerate(row, 1):
            numeric = isinstance(value, int | float) and not isinstance(value, bool)
            if not numeric or not abs(value) <= LARGEST_PAYOFF:
                raise InputError(
                    f"{place}: row {number}, column {column}: found {quoted(value)}; "
                    "allowed: a finite number from -1e12 to 1e12"
                )


def payoff_keys(payoffs: object) -> dict[str, Any]:
    """``payoffs`` as plain rows, and the ``strategies`` too if a DataFrame names them."""
    if not is_frame(payoffs):
        return {"payoffs": plain(payoffs)}
    frame = frame_of(payoffs, "game.payoffs")
    keys = {"payoffs": in_row_order(frame.cells, frame.rows, frame.columns, "game.payoffs")}
    return {**keys, "strategies": frame.names} if frame.names else keys


def payoffs_of(game: Game) -> list[list[float]] | None:
    """What the row player earns [row, column]. A game of groups has no matrix."""
    if not isinstance(game, PairwiseGame):
        return None
    payoffs: list[list[float]] = game.matrix()[game.shape.parts[0], game.shape.parts[-1]].tolist()
    return payoffs


def column_payoffs_of(game: Game) -> list[list[float]] | None:
    """What the column player earns [row, column], where there are two populations."""
    if game.shape.roles == 1:
        return None
    rows, columns = game.shape.parts
    payoffs: list[list[float]] = game.table.payoffs[columns, rows].T.tolist()
    return payoffs


def letters(count: int) -> tuple[str, ...]:
    """A to Z, then AA, as a spreadsheet names its columns."""
    alphabet = string.ascii_uppercase
    return (*alphabet, *(f"A{letter}" for letter in alphabet))[:count]


class MatrixGame(PairwiseGame):
    title: ClassVar[str] = "Matrix game"
    leading_key: ClassVar[str] = "game.payoffs.1.2"

    payoffs: tuple[tuple[float, ...], ...] = declare(
        ((0.0, -1.0, 1.0), (1.0, 0.0, -1.0), (-1.0, 1.0, 0.0)),
        "payoffs", "What the row's strategy earns against the column's.", "A",
        limits=(-LARGEST_PAYOFF, LARGEST_PAYOFF), step=0.1, form="rows of numbers",
    )  # fmt: skip
    strategies: tuple[str, ...] | None = names_key("strategies", "row")

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("payoffs") is None:
            return values
        keys = payoff_keys(values["payoffs"])
        check_square(keys["payoffs"])
        return keys | values | {"payoffs": keys["payoffs"]}

    def validate(self) -> None:
        check_names(self.names, len(self.payoffs), "rows")

    @property
    def names(self) -> tuple[str, ...]:
        return letters(len(self.payoffs)) if self.strategies is None else self.strategies

    def matrix(self) -> Floats:
        return np.array(self.payoffs, dtype=float)
