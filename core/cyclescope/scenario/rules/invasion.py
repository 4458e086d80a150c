"""Two players meet, and the loser takes the winner's strategy."""

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.compiled import helper
from cyclescope.scenario.games import Game
from cyclescope.scenario.games.matrix import MatrixGame
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.scenario.rules.base import CompiledSwitching, Prospects, Rule, ScenarioLike, Tuning


class Invasion(Rule):
    summary = "copy whoever beats them"
    keys = ("theory.degrees",)
    compares_payoffs = False
    aside = "This rule only asks who wins, so a win counts as 1 and a loss as -1."

    def refusal(self, scenario: ScenarioLike) -> str | None:
        if scenario.game.shape.roles > 1:
            return "has the loser of a game copy the winner, and two populations never copy across"
        if isinstance(scenario.game, PairwiseGame):
            return None
        return f'sets one player against another, and "{scenario.game.kind}" is played in groups'

    @staticmethod
    def response(gap: float, selection: float) -> float:
        return 1.0 if gap > 0 else 0.0

    def perceived(self, game: Game) -> Game:
        """Only who beats whom counts, so the dynamics are those of a game of wins and losses."""
        payoffs = game.table.payoffs
        return MatrixGame(kind="matrix", payoffs=np.sign(payoffs - payoffs.T))

    def tuning(self, scenario: ScenarioLike) -> Tuning:
        return Tuning()

    def switching(self, tuning: Tuning, prospects: Prospects) -> tuple[Floats, Floats]:
        wins = np.maximum(prospects.payoffs, 0)
        return wins, np.zeros((*wins.shape, prospects.d_shares.shape[1]))

    def compiled_switching(self) -> CompiledSwitching:
        return helper(_wins)


def _wins(
    _tuning: Floats, shares: Floats, _means: Floats, _noise: Floats, payoffs: Floats, out: Floats
) -> None:
    for i in range(len(shares)):
        for j in range(len(shares)):
            out[i, j] = max(payoffs[i, j], 0.0)
