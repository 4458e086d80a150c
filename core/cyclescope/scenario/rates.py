"""The ``[rates]`` table: how adaptation rates are dealt to players and to classes."""

from functools import cache
from typing import Annotated, Any, ClassVar

import numpy as np
from msgspec import Meta

from cyclescope.arrays import Floats, Integers
from cyclescope.errors import InputError, quoted
from cyclescope.schema.parameters import declare
from cyclescope.schema.tables import Table

MOST_CLASSES = 16
RateList = Annotated[tuple[float, ...], Meta(min_length=1, max_length=MOST_CLASSES)]
_SPREAD_KINDS = ("kind", ("uniform", "two"))
_LIST_KIND = ("kind", ("list",))


class Rates(Table):
    prefix: ClassVar[str] = "rates."

    spread: float = declare(
        0.8, "spread of rates", "How much players differ in how fast they adapt.", "Δβ",
        limits=(0, 1), step=0.05, span=(0, 1), needs=_SPREAD_KINDS,
    )  # fmt: skip
    mean: float | None = declare(
        None,
        "mean rate", "The chance to switch; for the linear rule, per unit of payoff gap.", "β",
        limits=(0, 1_000_000), needs=_SPREAD_KINDS,
    )  # fmt: skip
    column_spread: float | None = declare(
        None, "column's spread", "The second population's spread. auto is the first's.",
        limits=(0, 1), step=0.05, span=(0, 1), needs=_SPREAD_KINDS,
    )  # fmt: skip
    column_mean: float | None = declare(
        None, "column's rate", "The second population's mean rate. auto is the first's.",
        limits=(0, 1_000_000), needs=_SPREAD_KINDS,
    )  # fmt: skip
    values: RateList | None = declare(
        None, "rates", "The rate of each class of players.",
        limits=(0, 1_000_000), form="a list of 1 to 16 rates", needs=_LIST_KIND,
    )  # fmt: skip
    weights: RateList | None = declare(
        None, "class sizes", "The relative size of each class. auto is equal.",
        limits=(1e-6, 1_000_000), form="a list of 1 to 16 weights", needs=_LIST_KIND,
    )  # fmt: skip
    kind: str = declare(
        "uniform",
        "rate pattern", "Rates cover a range evenly, lie at its two ends, or come from a list.",
        choices=("uniform", "two", "list"),
    )  # fmt: skip
    applies_to: str = declare(
        "learner",
        "whose rate", "Copying goes at the rate of the player who copies, or who is copied.",
        choices=("learner", "teacher"), omit_default=True,
    )  # fmt: skip

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        listed = values.get("values") is not None
        return {"kind": "list", **values} if listed else values

    def validate(self) -> None:
        if self.kind != "list" and (self.values or self.weights):
            raise InputError(f'rates.kind: found "{self.kind}"; values and weights need "list"')
        if self.kind == "list" and self.values is None:
            raise InputError('rates.values: found nothing; kind "list" needs a list of rates')
        if self.values and self.weights and len(self.values) != len(self.weights):
            raise InputError(
                f"rates.weights: found {quoted(self.weights)}; "
                f"allowed: one weight for each of the {len(self.values)} values"
            )

    def of_role(self, role: int, mean: float) -> tuple[float, float]:
        """A role's mean and spread, given the first role's mean."""
        if role == 0:
            return mean, self.spread
        return (
            mean if self.column_mean is None else self.column_mean,
            self.spread if self.column_spread is None else self.column_spread,
        )

    def classes(self, mean: float, count: int, role: int = 0) -> tuple[Floats, Floats]:
        """The classes' rates and weights, slowest first. ``count`` applies to ``uniform``."""
        if self.values is not None:
            order = np.argsort(self.values, kind="stable")
            weights = np.array(self.weights or [1.0] * len(self.values))
            return np.array(self.values)[order], weights[order] / weights.sum()
        mean, spread = self.of_role(role, mean)
        if self.kind == "two":
            return mean * (1 + spread * np.array([-1.0, 1.0])), np.array([0.5, 0.5])
        nodes, weights = _gauss_legendre(count)
        return mean * (1 + spread * nodes), weights / 2

    def of_players(self, mean: float, ranks: Floats, role: int = 0) -> Floats:
        """Each player's rate, given the players' sorted uniform draws from [0, 1)."""
        if self.kind == "uniform":
            mean, spread = self.of_role(role, mean)
            return mean * (1 + spread * (2 * ranks - 1))
        rates, weights = self.classes(mean, 2, role)
        return np.repeat(rates, apportion(weights, len(ranks)))


def apportion(shares: Floats, total: int) -> Integers:
    """Whole numbers in the given proportions that sum to ``total``, by largest remainder."""
    exact = shares / shares.sum() * total
    counts: Integers = np.floor(exact).astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: total - counts.sum()]] += 1
    return counts


@cache
def _gauss_legendre(count: int) -> tuple[Floats, Floats]:
    if count == 2:  # The default, which need not wait for numpy.polynomial to load.
        return np.array([-1, 1]) / 3**0.5, np.ones(2)
    return np.polynomial.legendre.leggauss(count)
