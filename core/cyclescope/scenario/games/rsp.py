"""Rock-scissors-paper with one parameter, the paper's matrix A″."""

from typing import ClassVar

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario.games.cyclic import CycleOfThree, cyclic_matrix
from cyclescope.schema.parameters import declare


class RockScissorsPaper(CycleOfThree):
    title: ClassVar[str] = "Rock-paper-scissors"
    leading_key: ClassVar[str] = "game.epsilon"

    epsilon: float = declare(
        0.0, "payoff bias", "A win pays 1 + ε, a loss costs 1. Below 0, cycles grow.", "ε",
        limits=(-10, 10), step=0.01, span=(-0.3, 0.1),
    )  # fmt: skip

    def matrix(self) -> Floats:
        return cyclic_matrix((1.0,) * 3, (1 + self.epsilon,) * 3)

    def interior_equilibrium(self) -> Floats:
        return np.full(3, 1 / 3)
