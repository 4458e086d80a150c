"""Which strategy to show, and to speak of, where there is room for one."""

from functools import lru_cache

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario import Scenario
from cyclescope.scenario.games import Game
from cyclescope.simulation.start import starting_shares

# Nine cycles of rock-paper-scissors. A step is in e-foldings over the whole range of payoffs.
_STEPS, _STEP = 400, 0.5
# A share that stays below this has gone. Mutation brings in about as much.
_RARE = 0.01
# A strategy gives way only to one that moves this many times as far, so that ties do not flip.
_MARGIN = 2
# A share is on its way down if this part of its journey is a net loss.
_MOSTLY = 0.9


@lru_cache(maxsize=32)
def leading_strategy(scenario: Scenario) -> int:
    """The first strategy that swings, or else the first that moves.

    It depends on the game and the start alone, so it is known at once and holds for a whole run.
    """
    start = starting_shares(scenario)
    if not scenario.losses_are_final:
        start = np.maximum(start, _RARE)
    return _leading(scenario.game, tuple(start.tolist()))


@lru_cache(maxsize=32)
def _leading(game: Game, start: tuple[float, ...]) -> int:
    path = _replicator_orbit(game, np.array(start))
    travelled = abs(np.diff(path, axis=0)).sum(axis=0)
    gone = path[len(path) // 2 :].max(axis=0) < _RARE
    # One that came back first is part of a widening cycle.
    fading = gone & (travelled <= 2 * path.max(axis=0))
    # Nor does one swing that is still on its way down.
    fading |= _MOSTLY * travelled < (path[0] - path[-1]).round(6)
    # A strategy that is left alone in its population has nothing to swing against.
    swinging = ~fading & (game.shape.totals(1.0 * ~fading) > 1)
    candidates = np.flatnonzero(swinging) if swinging.any() else np.arange(len(start))
    # Rounded, so that last bits choose nothing where the start is at rest.
    distances = travelled[candidates].round(6)
    return int(candidates[np.argmax(_MARGIN * distances >= distances.max())])


def _replicator_orbit(game: Game, start: Floats) -> Floats:
    """[step, strategy], by the midpoint rule. It needs no kernel, so it waits for no compiler."""
    table, shape = game.table, game.shape
    payoffs = (table.payoffs - table.payoffs.min()) / (np.ptp(table.payoffs) or 1)

    def moved(shares: Floats, among: Floats, step: float) -> Floats:
        return shape.normalised(shares * np.exp(step * payoffs @ table.chances(among)))

    path = [shape.normalised(start)]
    for _ in range(_STEPS):
        now = path[-1]
        path.append(moved(now, moved(now, now, _STEP / 2), _STEP))
    return np.array(path)
