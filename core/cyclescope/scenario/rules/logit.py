"""A noisy best reply (Blume 1993): take each strategy in proportion to exp(w·its payoff).

It rests at the logit equilibria (McKelvey and Palfrey 1995), which solve ln x_i − ln x_j =
w·(π_i − π_j) within each role, whatever the rates. The unknowns are the logarithms of the shares
over their role's last, and then w times the payoffs' range.
"""

import math
from functools import partial

import numpy as np

from cyclescope import continuation
from cyclescope.arrays import Floats
from cyclescope.scenario.games import Game
from cyclescope.scenario.games.rest_points import PartialList, RestPoint
from cyclescope.scenario.games.survey import LeftOut
from cyclescope.scenario.rules.base import Draw, ScenarioLike, Tuning
from cyclescope.scenario.rules.proportional import FITNESS_KEYS, Proportional

_STARTS = 24
_TOLERANCE = 1e-9
# A start on the boundary is moved inside by this much; and shares this close are one point.
_INSIDE, _SAME = 1e-3, 1e-7


class Logit(Proportional):
    summary = "tend to choose the best reply"
    keys = FITNESS_KEYS
    imitates = False
    draws = Draw.STRATEGY
    equilibrium = "logit equilibrium"
    aside = "Under this rule the rest points are not the game's, but its logit equilibria."

    def refusal(self, scenario: ScenarioLike) -> str | None:
        if scenario.values["rates.applies_to"] == "teacher":
            return 'copies nobody, so there is no teacher; set rates.applies_to to "learner"'
        return None

    def interior(self, game: Game, tuning: Tuning) -> Floats | None:
        """On the curve that leaves the centre as w rises from 0, past any folds."""
        equations, goal = partial(_equations, game), tuning.selection * _payoff_range(game)
        centre = np.zeros(len(game.shape.free) + 1)
        first = continuation.correct(equations, centre, _TOLERANCE, reach=1)
        if first is None or not goal:
            return game.shape.centre

        def longest(point: Floats, heading: Floats) -> float:
            # Far out the curve is nearly straight.
            return 0.5 + float(np.linalg.norm(point)) / 4

        curve = continuation.trace(
            equations, centre, first[1], stride=0.5, longest=longest, shortest=1e-7, tolerance=1e-6
        )
        solved = (_solved(game, guess) for guess in continuation.crossings(centre, curve, goal))
        return next((shares for shares in solved if shares is not None), None)

    def rest_points(
        self, game: Game, tuning: Tuning, own: list[RestPoint], budget: int
    ) -> list[RestPoint]:
        """The interior one, and those that Newton's method finds from Nash's and at random."""
        shape, goal = game.shape, tuning.selection * _payoff_range(game)
        candidates = [self.interior(game, tuning)]
        draws = np.random.default_rng(0).exponential(size=(_STARTS * budget, shape.strategies))
        nash = [point.shares for point in own if point.nash]
        for start in [*nash[: len(draws)], *shape.normalised(draws)]:
            # Each start is tried as it stands, and after one round of logit replies.
            for logs in (np.log(start + _INSIDE), tuning.selection * game.mean_payoffs(start)):
                ratios = (logs - logs[shape.last])[shape.free]
                candidates.append(_solved(game, np.append(ratios, goal)))
        found: list[Floats] = []
        for shares in candidates:
            if shares is not None and all(abs(shares - known).max() > _SAME for known in found):
                found.append(shares)
        points = (RestPoint(shares, _is_nash(game, shares)) for shares in found)
        return PartialList(points, LeftOut(None, 0, 0, end_points=False, numerical=True))


def _is_nash(game: Game, shares: Floats) -> bool:
    """All strategies are in use, so all must earn the same."""
    means = game.mean_payoffs(shares)
    return bool(abs(means - means[game.shape.last]).max() <= _TOLERANCE * _payoff_range(game))


def _solved(game: Game, guess: Floats) -> Floats | None:
    found = continuation.correct(partial(_equations, game), guess, _TOLERANCE, reach=math.inf)
    return None if found is None else _shares(game, found[0])


def _payoff_range(game: Game) -> float:
    return float(np.ptp(game.table.payoffs)) or 1.0


def _shares(game: Game, point: Floats) -> Floats:
    logarithms = np.zeros(game.shape.strategies)
    logarithms[game.shape.free] = point[:-1]
    return game.shape.from_logarithms(logarithms)


def _equations(game: Game, point: Floats) -> tuple[Floats, Floats]:
    shape, table, shares = game.shape, game.table, _shares(game, point)
    leads = (table.payoffs - table.payoffs[shape.last])[shape.free] / _payoff_range(game)
    same_role = shape.role_of[:, None] == shape.role_of
    d_shares = (np.diag(shares) - same_role * np.outer(shares, shares))[:, shape.free]
    gaps = leads @ table.chances(shares)
    by_ratios = np.eye(len(gaps)) - point[-1] * leads @ table.chance_gradient(shares) @ d_shares
    return point[:-1] - point[-1] * gaps, np.column_stack([by_ratios, -gaps])
