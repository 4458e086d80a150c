"""How wide the swings are in the long run, with the chance of n players."""

import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.theory.attractor import Attractor
from cyclescope.theory.flow import Flow
from cyclescope.theory.solver import Solver

_SAMPLES = 512
_GRID = 1000 * math.pi
_FEWEST_STRETCHES = 3
_STRETCHES_TO_RESTART = 3


class Fluctuations(NamedTuple):
    #: The first share's standard deviation. None where the swings widen without end.
    amplitude: float | None
    #: How often the orbit came to the edge, per generation. It is no measure of a lifetime.
    edge_rate: float = 0.0


def fluctuations(
    flow: Flow,
    attractor: Attractor,
    work: float,
    stop: Callable[[], bool],
    restart: Floats | None = None,
) -> Fluctuations:
    """About an attractor, for as long as all of its strategies last.

    The equation knows too little of a strategy's last players to say when it is lost. An orbit
    that loses one therefore goes on from a point of its own past.

    Under chaos, give a state at which to ``restart`` before rounding errors have grown.
    """
    present = np.flatnonzero(attractor.shares)
    if attractor.amplitude is None or len(present) == 1 or present[0] != 0:
        return Fluctuations(attractor.amplitude)
    solver = Solver(flow.among(present), stop)
    if restart is not None and not (restart.all() and attractor.shares.all()):
        restart = None
    # On a grid, so that the last digits of the search do not reach the noisy orbit.
    state = np.floor(attractor.state[:, present] * _GRID) + 0.5
    state = state / state.sum(axis=1, keepdims=True) if restart is None else restart
    interval = min(solver.interval(state), solver.whole(50 * solver.step))
    kept: list[Floats] = []
    for stretch in count():
        if restart is not None and stretch % _STRETCHES_TO_RESTART == 0:
            path = solver.noisy_orbit(restart, interval, _SAMPLES, seed=2**32 + stretch)
            state = path[(flow.weights @ path).all(axis=1)][-1]
        path = solver.noisy_orbit(state, interval, _SAMPLES, seed=stretch)
        lasted = ((flow.weights @ path).min(axis=1) > 0) | np.bool_(flow.mutation)
        kept.append(path[lasted])
        state = path[-1] if lasted[-1] else _earlier(kept, stretch)
        if solver.spent > work and len(kept) >= _FEWEST_STRETCHES:
            break
    firsts = np.concatenate([piece[:, :, 0] for piece in kept]) @ flow.weights
    # Once or twice is too few to give a rate.
    visits = sum(len(piece) <= _SAMPLES for piece in kept)
    edge_rate = visits / (len(firsts) * interval) if visits > 2 else 0.0
    return Fluctuations(float(firsts[len(firsts) // 10 :].std()), edge_rate)


def _earlier(pieces: list[Floats], draw: int) -> Floats:
    """One of the states so far. Multiples of the golden ratio spread the choices evenly."""
    ends = np.cumsum([len(piece) for piece in pieces])
    index = int((draw + 1) * 0.6180339887 % 1 * ends[-1])
    piece = int(np.searchsorted(ends, index, side="right"))
    state: Floats = pieces[piece][index - ends[piece]]
    return state
