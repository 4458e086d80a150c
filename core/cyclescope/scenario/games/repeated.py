"""A repeated 2x2 game between memory-one strategies."""

from typing import Annotated, Any, ClassVar

import numpy as np
from msgspec import Meta

from cyclescope.arrays import Floats
from cyclescope.errors import InputError, quoted
from cyclescope.scenario.games.base import MOST_STRATEGIES
from cyclescope.scenario.games.matrix import check_distinct, payoff_keys
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.schema.parameters import NAME_FORM, declare, tidy_name
from cyclescope.schema.tables import Table
from cyclescope.schema.values import plain

# The chance to cooperate in the first round, then after CC, CD, DC and DD (own move first).
NAMED_STRATEGIES = {
    "ALLC": (1, 1, 1, 1, 1),
    "ALLD": (0, 0, 0, 0, 0),
    "TFT": (1, 1, 0, 1, 0),
    "STFT": (0, 1, 0, 1, 0),
    "GTFT": (1, 1, 1 / 3, 1, 1 / 3),
    "WSLS": (1, 1, 0, 0, 1),
    "GRIM": (1, 1, 0, 0, 0),
    "RANDOM": (0.5, 0.5, 0.5, 0.5, 0.5),
}


class MemoryOne(Table):
    prefix: ClassVar[str] = "game.strategies."

    name: str = declare(None, "name", "A known name, or yours.", form=NAME_FORM, tidy=tidy_name)
    probabilities: tuple[float, float, float, float, float] | None = declare(
        None, "cooperation", "The chance to cooperate at first, then after CC, CD, DC, DD.",
        limits=(0, 1), step=0.05, form="a list of 5 probabilities",
    )  # fmt: skip
    cost: float = declare(
        0.0, "cost", "What this strategy's complexity costs in a match.",
        limits=(0, 1_000_000), step=0.1, span=(0, 2),
    )  # fmt: skip

    def validate(self) -> None:
        if self.probabilities is None and self.name.upper() not in NAMED_STRATEGIES:
            raise InputError(
                f"game.strategies: found {quoted(self.name)} without probabilities; "
                f"the known names are {', '.join(NAMED_STRATEGIES)}"
            )

    def chances(self, error: float) -> Floats:
        """The five chances of really cooperating, when a move flips with chance ``error``."""
        meant: Floats = np.array(
            self.probabilities or NAMED_STRATEGIES[self.name.upper()], dtype=float
        )
        return meant * (1 - error) + (1 - meant) * error


Entrants = Annotated[tuple[MemoryOne, ...], Meta(min_length=2, max_length=MOST_STRATEGIES)]


class Repeated(PairwiseGame):
    title: ClassVar[str] = "Repeated game"
    leading_key: ClassVar[str] = "game.error"

    payoffs: tuple[tuple[float, float], tuple[float, float]] = declare(
        ((3.0, 0.1), (5.0, 1.0)), "payoffs", "One round's payoffs, as [[R, S], [T, P]].", "A",
        limits=(-1_000_000, 1_000_000), step=0.1, form="2 rows of 2 numbers",
    )  # fmt: skip
    rounds: int = declare(
        10, "rounds", "Rounds in a match. Their payoffs are summed.",
        limits=(1, 1_000_000), whole=True, span=(2, 42),
    )  # fmt: skip
    error: float = declare(
        0.0, "mistakes", "The chance that a player makes the opposite move by mistake.",
        limits=(0, 1), step=0.005, span=(0, 0.1),
    )  # fmt: skip
    strategies: Entrants = declare(
        tuple(MemoryOne(name=name) for name in ("ALLC", "ALLD", "TFT")),
        "strategies", "Who takes part, such as [ALLC, ALLD, TFT, WSLS].",
        form=f"a list of 2 to {MOST_STRATEGIES} names, lists of 5 probabilities, or tables",
    )  # fmt: skip

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        if "payoffs" in values:
            values = values | {"payoffs": payoff_keys(values["payoffs"])["payoffs"]}
        if isinstance(entries := plain(values.get("strategies")), list):
            tables = [MemoryOne.of(_as_table(entry, n)) for n, entry in enumerate(entries, 1)]
            return values | {"strategies": tables}
        return values

    def validate(self) -> None:
        check_distinct(self.names)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(strategy.name for strategy in self.strategies)

    def matrix(self) -> Floats:
        return np.array(
            [
                [self._match(own, other) - own.cost for other in self.strategies]
                for own in self.strategies
            ]
        )

    def _match(self, own: MemoryOne, other: MemoryOne) -> float:
        """The expected total of a match, from the Markov chain on CC, CD, DC, DD."""
        p, q = own.chances(self.error), other.chances(self.error)[[0, 1, 3, 2, 4]]
        outcomes = np.column_stack([p * q, p * (1 - q), (1 - p) * q, (1 - p) * (1 - q)])
        # A fifth column accumulates the payoff, so that one matrix power sums all rounds.
        chain = np.eye(5)
        chain[:4, :4], chain[:4, 4] = outcomes[1:], np.ravel(self.payoffs)
        return float(outcomes[0] @ np.linalg.matrix_power(chain, self.rounds)[:4, 4])


def _as_table(entry: Any, number: int) -> Any:
    if isinstance(entry, str):
        return {"name": entry}
    if isinstance(entry, list | tuple):
        entry = {"probabilities": entry}
    return {"name": f"S{number}", **entry} if isinstance(entry, dict) else entry
