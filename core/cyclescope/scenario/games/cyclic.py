"""Cyclic competition with six free payoffs, the paper's matrix A."""

from typing import ClassVar

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.schema.parameters import declare

Triple = tuple[float, float, float]


def cyclic_matrix(a: Triple, b: Triple) -> Floats:
    return np.array([[0, -a[1], b[2]], [b[0], 0, -a[2]], [-a[0], b[1], 0]], dtype=float)


class CycleOfThree(PairwiseGame):
    @property
    def names(self) -> tuple[str, ...]:
        return ("rock", "paper", "scissors")

    def default_rate(self, size: int) -> float:
        return 0.5 / size


class Cyclic(CycleOfThree):
    title: ClassVar[str] = "Cyclic competition"
    leading_key: ClassVar[str] = "game.a.3"

    a: Triple = declare(
        (1.0, 1.0, 1.0), "loss", "What it costs to lose to rock, to paper and to scissors.", "a",
        limits=(-1000, 1000), step=0.05, form="a list of 3 numbers",
        entries=("a1", "a2", "a3"), span=(0.1, 2.1),
    )  # fmt: skip
    b: Triple = declare(
        (1.0, 1.0, 1.0), "gain", "What it pays to beat rock, paper and scissors.", "b",
        limits=(-1000, 1000), step=0.05, form="a list of 3 numbers",
        entries=("b1", "b2", "b3"), span=(0.1, 2.1),
    )  # fmt: skip

    def matrix(self) -> Floats:
        return cyclic_matrix(self.a, self.b)
