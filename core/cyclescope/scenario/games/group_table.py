"""A user's own game of groups, given by a table of payoffs."""

import math
from collections.abc import Callable, Iterable
from typing import Any, ClassVar

import numpy as np

from cyclescope.errors import InputError, check_count, quoted
from cyclescope.scenario.games.base import Lineup, PayoffTable, lineups, payoff_scale
from cyclescope.scenario.games.groups import GroupGame, groups_formed
from cyclescope.scenario.games.matrix import (
    LARGEST_PAYOFF,
    check_names,
    check_numbers,
    checked_rows,
    letters,
    names_key,
)
from cyclescope.schema.parameters import declare
from cyclescope.schema.values import plain

# A table of this size still fits a scenario file, and is weighed anew whenever a player switches.
_MOST_PAYOFFS = 5000
# The engine looks payoffs up among N^(m − 1) codes, which at these limits take a few megabytes.
_MOST_STRATEGIES = 8
_LARGEST_GROUP = 100


class GroupTable(GroupGame):
    title: ClassVar[str] = "Group game"
    leading_key: ClassVar[str] = "game.payoffs.1.1"

    group_size: int = declare(
        3, "group size", "Players in a group. The table of payoffs must fit it.", "N",
        limits=(2, _LARGEST_GROUP), step=1, whole=True,
    )  # fmt: skip
    payoffs: tuple[tuple[float, ...], ...] = declare(
        ((3.0, 0.0, 0.0), (1.0, 1.0, 1.0)),
        "payoffs", "What each strategy earns, against each line-up of co-players.", "A",
        limits=(-LARGEST_PAYOFF, LARGEST_PAYOFF), step=0.1, form="rows of numbers",
    )  # fmt: skip
    strategies: tuple[str, ...] | None = names_key("strategies", "row")
    rounds: int = groups_formed()

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        size = cls._converted("group_size", values.get("group_size", cls.group_size))
        given = values.get("payoffs", cls.payoffs)
        if math.prod(getattr(given, "shape", ())) > _MOST_PAYOFFS:
            raise InputError(f"game.payoffs: found over {_MOST_PAYOFFS:,} payoffs, the limit")
        rows = checked_rows(given if _is_too_long(given) else plain(given), "game.payoffs")
        columns = _column_count(len(rows), size, "game.payoffs")
        why = (
            f"with game.group_size = {size}, each of {len(rows)} strategies needs {columns} "
            "payoffs, one for each line-up of co-players"
        )
        check_numbers(rows, columns, "game.payoffs", why)
        return values | {"payoffs": rows}

    def validate(self) -> None:
        check_names(self.names, len(self.payoffs), "rows")

    @property
    def names(self) -> tuple[str, ...]:
        return letters(len(self.payoffs)) if self.strategies is None else self.strategies

    def tabulate(self) -> PayoffTable:
        count, coplayers = len(self.payoffs), self.group_size - 1
        column = {lineup: n for n, lineup in enumerate(lineups(count, coplayers))}
        return PayoffTable.of(count, coplayers, lambda own, row: self.payoffs[own][column[row]])

    def groups_among(self, size: int) -> tuple[int, int]:
        return self.rounds, self.group_size

    def default_rate(self, size: int) -> float:
        """An even chance to copy, at the widest gap between two players' expected earnings."""
        games = self.rounds * self.group_size / size
        # Players join unequal numbers of groups, so a payoff's distance from 0 is a gap too.
        widest = np.ptp(np.append(self.payoffs, 0))
        return 0.5 / (max(games, 1) * payoff_scale(widest))


def group_game(
    payoff: Callable[[int, Lineup], float], strategies: Iterable[str], group_size: int
) -> dict[str, Any]:
    """The ``game`` table of a scenario whose groups pay ``payoff(own, counts)``.

    ``own`` is the index of a player's strategy, and ``counts`` [strategy] says how many of its
    ``group_size`` − 1 co-players use each. The function is called here, once for each case.
    """
    if not callable(payoff):
        raise InputError(f"payoff: found {quoted(payoff)}; allowed: a function of (own, counts)")
    if isinstance(strategies, str) or not isinstance(strategies, Iterable):
        raise InputError(f"strategies: found {quoted(strategies)}; allowed: a list of names")
    names = list(strategies)
    size = check_count("group_size", group_size, 2, _LARGEST_GROUP)
    _column_count(len(names), size, "strategies")

    def checked(own: int, counts: Lineup) -> float:
        value = plain(payoff(own, counts))
        if not isinstance(value, int | float) or not abs(value) <= LARGEST_PAYOFF:
            raise InputError(
                f"payoff({own}, {counts}): found {quoted(value)}; "
                "allowed: a finite number from -1e12 to 1e12"
            )
        return float(value)

    payoffs = PayoffTable.of(len(names), size - 1, checked).payoffs
    return GroupTable(kind="groups", group_size=size, payoffs=payoffs, strategies=names).to_dict()


def _is_too_long(rows: object) -> bool:
    """Whether a list is to be refused without the work of converting it."""
    return isinstance(rows, list | tuple) and len(rows) > _MOST_STRATEGIES


def _column_count(strategies: int, group_size: int, place: str) -> int:
    """The number of line-ups, if a table of them is within the limits."""
    if not 2 <= strategies <= _MOST_STRATEGIES:
        raise InputError(
            f"{place}: found {strategies} strategies; "
            f"allowed in a game of groups: 2 to {_MOST_STRATEGIES}"
        )
    columns = math.comb(group_size + strategies - 2, strategies - 1)
    if strategies * columns > _MOST_PAYOFFS:
        raise InputError(
            f"{place}: {strategies} strategies in groups of {group_size} make a table of "
            f"{strategies * columns:,} payoffs; the limit is {_MOST_PAYOFFS:,}"
        )
    return columns
