"""A population in which everyone may meet everyone."""

from functools import partial
from types import ModuleType

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.scenario import Scenario
from cyclescope.simulation import direct, groups, pairs, proportional
from cyclescope.simulation.memory import apart
from cyclescope.simulation.players import UNCHANGED, Players
from cyclescope.simulation.start import Start
from cyclescope.simulation.updating import Updating


class WellMixed:
    """Players are numbered as in ``Players``."""

    SAVED = ("generator", "strategy", "strategy_earnings", "earnings_offset")
    by_rank = slice(None)

    def __init__(self, scenario: Scenario, start: Start) -> None:
        size, strategies = len(start.strategy), len(scenario.strategies)
        players = Players(
            size=scenario.population.size,
            roles=scenario.game.shape.roles,
            split=scenario.game.shape.sizes[0],
            generator=start.generator,
            strategy=start.strategy,
            rate=np.zeros(size),
            counts=np.zeros(strategies, np.int64),
            slow_counts=np.zeros(strategies, np.int64),
            strategy_earnings=np.zeros(strategies),
            earnings_offset=np.zeros(size),
            pending=np.full(size, UNCHANGED, np.int8),
            switchers=np.zeros(size, np.int32),
            slot=np.full(size, -1, np.int32),
            evaluated=np.zeros(size, np.int32),
            payoff=np.zeros(size),
        )
        self.players = apart(players)

    def change(self, scenario: Scenario) -> None:
        """Take up a scenario, whose rates the players already have."""
        kernel = self.kernel_for(scenario)
        workspace = apart(kernel.prepare(scenario))
        updating = Updating.of(scenario, float(self.players.rate.max()))
        self.advance = partial(kernel.advance, self.players, workspace, updating)

    @staticmethod
    def kernel_for(scenario: Scenario) -> ModuleType:
        special = (each for each in (pairs, groups, proportional) if each.suits(scenario))
        return next(special, direct)

    @property
    def earnings(self) -> Floats:
        players = self.players
        return players.strategy_earnings[players.strategy] + players.earnings_offset

    @property
    def degrees(self) -> Integers:
        players = self.players
        opponents = players.size - 1 if players.roles == 1 else players.size
        return np.full(len(players.strategy), opponents)

    def recount(self) -> None:
        """Catch up with strategies that were set from outside."""
        players = self.players
        slower = players.strategy.reshape(players.roles, -1)[:, : players.size // 2].ravel()
        players.counts[:] = np.bincount(players.strategy, minlength=len(players.counts))
        players.slow_counts[:] = np.bincount(slower, minlength=len(players.counts))
