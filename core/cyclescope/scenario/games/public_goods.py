"""The public goods game with voluntary participation (Hauert et al., 2002)."""

from typing import ClassVar

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario.games.base import Lineup, PayoffTable
from cyclescope.scenario.games.groups import GroupGame, groups_formed
from cyclescope.schema.parameters import declare

_COOPERATOR, _DEFECTOR, _LONER = range(3)
# The mean rate of the paper's Figure 3 is this times N/n.
_RATE_FACTOR = 0.2


class PublicGoods(GroupGame):
    title: ClassVar[str] = "Public goods with loners"
    leading_key: ClassVar[str] = "game.multiplier"

    group_size: int = declare(
        5, "group size", "Players in each group.", "N",
        limits=(2, 50), step=1, whole=True, span=(3, 13),
    )  # fmt: skip
    multiplier: float = declare(
        3.0, "multiplier", "What the pot is multiplied by before it is shared.", "r",
        limits=(0, 100), step=0.1, span=(2.2, 4.2),
    )  # fmt: skip
    loner_payoff: float = declare(
        1.0, "loner pay", "What a loner earns by staying out of its group's game.", "σ",
        limits=(-100, 100), step=0.1, span=(0.2, 1.8),
    )  # fmt: skip
    rounds: int = groups_formed()

    @property
    def names(self) -> tuple[str, ...]:
        return ("cooperator", "defector", "loner")

    def tabulate(self) -> PayoffTable:
        return PayoffTable.of(3, self.group_size - 1, self._payoff)

    def _payoff(self, own: int, others: Lineup) -> float:
        partners = others[_COOPERATOR] + others[_DEFECTOR]
        if own == _LONER or partners == 0:
            return self.loner_payoff
        paid = own == _COOPERATOR
        return self.multiplier * (others[_COOPERATOR] + paid) / (partners + 1) - paid

    def groups_among(self, size: int) -> tuple[int, int]:
        return self.rounds, self.group_size

    def default_rate(self, size: int) -> float:
        return _RATE_FACTOR * self.group_size / size

    @property
    def is_solved(self) -> bool:
        return self.group_size > 2

    def interior_equilibrium(self) -> Floats | None:
        size, multiplier = self.group_size, self.multiplier
        if not self.is_solved:
            return super().interior_equilibrium()
        if not (2 < multiplier < size and 0 < self.loner_payoff < multiplier - 1):
            return None
        # Defectors and cooperators earn the same where the loners' share is this polynomial's
        # root. Its coefficients change sign once, so it has one positive root.
        advantage = np.polynomial.Polynomial(1 - np.arange(1, size) * multiplier / size)
        loners = max(root.real for root in advantage.roots().tolist() if root.imag == 0)
        loners -= advantage(loners) / advantage.deriv()(loners)
        cooperating = self.loner_payoff / (multiplier - 1)
        return np.array([cooperating * (1 - loners), (1 - cooperating) * (1 - loners), loners])
