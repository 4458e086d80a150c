"""What all two-player games share: everything follows from the payoff matrix."""

from abc import abstractmethod
from functools import lru_cache

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario.games import rest_points
from cyclescope.scenario.games.base import Game, Meetings, PayoffTable, payoff_scale


class PairwiseGame(Game):
    @abstractmethod
    def matrix(self) -> Floats:
        """What the row's strategy earns against the column's."""

    def tabulate(self) -> PayoffTable:
        matrix = self.matrix()
        return PayoffTable(np.eye(len(matrix), dtype=np.int64), np.ones(len(matrix)), matrix)

    def meetings(self, size: int, chance: float) -> Meetings:
        games = chance * (size - 1)
        return Meetings(games, games * (1 - chance))

    def default_rate(self, size: int) -> float:
        return 1 / (size * payoff_scale(np.ptp(self.table.payoffs)))

    def interior_equilibrium(self) -> Floats | None:
        point = _interior(self)
        return None if point is None else point.copy()

    def rest_points(self, budget: float = 1) -> list[rest_points.RestPoint]:
        return rest_points.of_matrix(self.table.payoffs, self.shape, budget)


@lru_cache(maxsize=128)
def _interior(game: PairwiseGame) -> Floats | None:
    return rest_points.interior(game.table.payoffs, game.shape)
