"""The one interface through which the simulation and the theory see a game."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import ClassVar

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.scenario.games.rest_points import RestPoint
from cyclescope.scenario.games.shape import Shape
from cyclescope.schema.tables import Table

MOST_STRATEGIES = 32
Lineup = tuple[int, ...]
# Below this, payoffs do not differ, and a rate in inverse proportion would overflow.
_LEAST_GAP = 1e-100


@dataclass(frozen=True)
class PayoffTable:
    """What each strategy earns in one game, against every line-up of co-players.

    Mean payoffs in an infinite population are polynomials in the shares, with a term for
    each line-up. A matrix game is the case of one co-player.
    """

    #: [line-up, strategy]: how many co-players use the strategy.
    lineups: Integers
    #: [line-up]: the number of orders in which those co-players can be drawn.
    orderings: Floats
    #: [strategy, line-up]
    payoffs: Floats

    @classmethod
    def of(
        cls, strategies: int, coplayers: int, payoff: Callable[[int, Lineup], float]
    ) -> "PayoffTable":
        rows = lineups(strategies, coplayers)
        orderings = [
            math.factorial(coplayers) / math.prod(map(math.factorial, row)) for row in rows
        ]
        payoffs = [[payoff(own, row) for row in rows] for own in range(strategies)]
        return cls(np.array(rows), np.array(orderings), np.array(payoffs, dtype=float))

    @property
    def coplayers(self) -> int:
        return int(self.lineups[0].sum())

    @property
    def against_pure(self) -> Floats:
        """[strategy, strategy]: the payoffs where all co-players are alike."""
        return self.payoffs[:, self.lineups.argmax(axis=0)]

    def among(self, present: Sequence[int] | Integers) -> "PayoffTable":
        """The game in which only these strategies are played."""
        own = self.lineups[:, present]
        kept = own.sum(axis=1) == self.coplayers
        return PayoffTable(own[kept], self.orderings[kept], self.payoffs[list(present)][:, kept])

    def chances(self, shares: Floats) -> Floats:
        """The probability of each line-up."""
        chances: Floats = self.orderings * (shares**self.lineups).prod(axis=1)
        return chances

    def chance_gradient(self, shares: Floats) -> Floats:
        """[line-up, strategy]: the derivative of each chance by each share."""
        lowered = np.maximum(self.lineups[:, None, :] - np.eye(len(shares), dtype=int), 0)
        gradient: Floats = self.orderings[:, None] * self.lineups * (shares**lowered).prod(axis=2)
        return gradient


@dataclass(frozen=True)
class Meetings:
    """How games come about in one generation."""

    #: c, the expected number of games a player takes part in.
    games_per_player: float
    #: The variance of a summed payoff is ``spread·E[π²] − offset·E[π]²``.
    variance_spread: float
    variance_offset: float = 0.0
    #: How many groups form, or None where every pair may meet.
    rounds: int | None = None
    #: What a mean payoff counts for. An average over no games is 0, so this may be below 1.
    playing: float = 1.0


class Game(Table, ABC):
    prefix: ClassVar[str] = "game."
    #: The key whose value a map varies first, beside the spread.
    leading_key: ClassVar[str] = "population.mutation"
    title: ClassVar[str]

    #: The game's key in ``GAMES``.
    kind: str

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]:
        """The strategies."""

    @abstractmethod
    def tabulate(self) -> PayoffTable: ...

    @abstractmethod
    def meetings(self, size: int, chance: float) -> Meetings:
        """Among so many players, of whom any two meet with this chance."""

    @abstractmethod
    def default_rate(self, size: int) -> float:
        """The mean adaptation rate where the scenario gives none."""

    @abstractmethod
    def interior_equilibrium(self) -> Floats | None:
        """Positive shares at which all strategies earn the same, if there are any."""

    @abstractmethod
    def rest_points(self, budget: float = 1) -> list[RestPoint]:
        """The rest points without mutation. A search may do ``budget`` times its usual work."""

    def check(self, size: int) -> None:
        """Raise ``InputError`` if so many players cannot play the game."""

    @property
    def shape(self) -> Shape:
        return _shape((len(self.names),))

    @property
    def role_names(self) -> tuple[str, ...]:
        """What the populations are called, if there are several."""
        return ()

    @property
    def role_strategies(self) -> tuple[tuple[str, ...], ...]:
        """[role][strategy]: the names, without the role that ``names`` puts before them."""
        return (self.names,)

    @property
    def table(self) -> PayoffTable:
        return _table(self)

    def mean_payoffs(self, shares: Floats) -> Floats:
        """π: each strategy's mean payoff from one game in an infinite population."""
        return self.table.payoffs @ self.table.chances(np.asarray(shares, dtype=float))


def payoff_scale(gap: float) -> float:
    """A gap between payoffs that a default rate can be divided by."""
    return float(gap) if gap > _LEAST_GAP else 1.0


@cache
def lineups(strategies: int, players: int) -> list[Lineup]:
    """Every way to divide ``players`` among the strategies."""
    return [
        tuple(chosen.count(strategy) for strategy in range(strategies))
        for chosen in itertools.combinations_with_replacement(range(strategies), players)
    ]


_shape = cache(Shape)


@lru_cache(maxsize=128)
def _table(game: Game) -> PayoffTable:
    return game.tabulate()
