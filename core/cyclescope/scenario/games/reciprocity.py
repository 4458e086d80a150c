"""Indirect reciprocity: a version of image scoring, after Nowak and Sigmund (1998).

In each of R rounds everyone may donate once, and fails to with probability e. A player is good if
it donated in the round before. Cooperators always mean to give, defectors never, and
discriminators to the good. With shares z of cooperators and x of discriminators, and q = 1 − e,
the good share goes from g to q·(z + x·g) in a round.
"""

from typing import ClassVar

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import InputError
from cyclescope.scenario.games.base import Lineup, PayoffTable, payoff_scale
from cyclescope.scenario.games.exact import meant
from cyclescope.scenario.games.groups import GroupGame
from cyclescope.schema.parameters import declare

_COOPERATOR, _DEFECTOR, _DISCRIMINATOR = range(3)


class Reciprocity(GroupGame):
    title: ClassVar[str] = "Indirect reciprocity"
    leading_key: ClassVar[str] = "game.error"
    groups_key: ClassVar[str] = "game.groups"

    benefit: float = declare(
        1.0, "benefit", "What a donation is worth to whoever receives it.", "b",
        limits=(0, 100), step=0.05, span=(0.5, 2.5),
    )  # fmt: skip
    cost: float = declare(
        0.25, "cost", "What a donation costs the donor.", "c",
        limits=(0, 100), step=0.05, span=(0.05, 0.65),
    )  # fmt: skip
    rounds: int = declare(
        5, "rounds", "Chances to donate in one game. Their payoffs are summed.", "R",
        limits=(1, 50), step=1, whole=True, span=(2, 12),
    )  # fmt: skip
    error: float = declare(
        0.0, "failures", "The chance that a donation fails.", "e",
        limits=(0, 1), step=0.005, span=(0, 0.1),
    )  # fmt: skip
    reputation: float = declare(
        0.5, "good at first", "The share of players who start with a good reputation.", "g0",
        limits=(0, 1), step=0.05, span=(0.05, 0.95),
    )  # fmt: skip
    groups: int = declare(
        50, "games each", "How many games a player expects to play in a generation.",
        limits=(1, 200), whole=True, span=(10, 110),
    )  # fmt: skip

    @property
    def names(self) -> tuple[str, ...]:
        return ("cooperator", "defector", "discriminator")

    @property
    def _seats(self) -> int:
        """Payoffs have degree R − 1 in the shares, so that many co-players give them exactly."""
        return max(self.rounds, 2)

    def check(self, size: int) -> None:
        if self.rounds > size:
            raise InputError(
                f"game.rounds: found {self.rounds}; allowed: at most population.size, "
                f"{size}, since a game takes as many players as rounds"
            )

    def tabulate(self) -> PayoffTable:
        return PayoffTable.of(3, self._seats - 1, self._payoff)

    def _payoff(self, own: int, others: Lineup) -> float:
        """In each product of shares, every factor is another of the co-players."""
        works = 1 - self.error
        coplayers = sum(others)
        cooperators, discriminators = others[_COOPERATOR], others[_DISCRIMINATOR]
        # The good share in round t is Σ (qx)^k·qz over k < t, plus (qx)^t·g0.
        good = [self.reputation]
        seeded = 0.0
        chain = 1.0
        for drawn in range(self.rounds - 1):
            seeded += chain * works * cooperators / (coplayers - drawn)
            chain *= works * max(discriminators - drawn, 0) / (coplayers - drawn)
            good.append(seeded + chain * self.reputation)
        z, x = cooperators / coplayers, discriminators / coplayers
        if own == _COOPERATOR:
            gives, later = float(self.rounds), (self.rounds - 1) * (z + works * x)
        elif own == _DEFECTOR:
            gives, later = 0.0, (self.rounds - 1) * z
        else:
            gives, later = sum(good), sum(good[1:]) + (self.rounds - 1) * self.error * z
        return works * (self.benefit * (z + x * self.reputation + later) - self.cost * gives)

    def groups_among(self, size: int) -> tuple[int, int]:
        return max(round(self.groups * size / self._seats), 1), self._seats

    def default_rate(self, size: int) -> float:
        """An even chance to copy, at the widest gap that a player can expect."""
        widest = np.ptp(self.table.payoffs, axis=0).max()
        return 0.5 / (self.groups * payoff_scale(widest))

    @property
    def is_solved(self) -> bool:
        """Unless all strategies always earn the same."""
        return self.error < 1 and (self.cost > 0 or (self.benefit > 0 and self.rounds > 1))

    def interior_equilibrium(self) -> Floats | None:
        benefit, cost = meant(self.benefit), meant(self.cost)
        works, reputation = 1 - meant(self.error), meant(self.reputation)
        if not self.is_solved:
            return np.full(3, 1 / 3)
        if not (reward := (self.rounds - 1) * benefit * works):
            return None
        # Cooperators match defectors at one x. Discriminators do too if the good share stays g0.
        x = self.rounds * cost / reward
        z = reputation * (1 - works * x) / works
        shares = (z, 1 - z - x, x)
        return np.array(shares, dtype=float) if min(shares) > 0 else None
