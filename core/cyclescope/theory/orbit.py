"""The theory's orbit, a generation at a time."""

import threading

import numpy as np
from scipy.integrate import odeint

from cyclescope.arrays import Floats, State
from cyclescope.errors import InputError
from cyclescope.scenario import Scenario
from cyclescope.simulation.start import starting_shares
from cyclescope.theory import kernel
from cyclescope.theory.flow import Flow

_LONGEST_BLOCK = 1024
# Older SciPy releases keep LSODA's state in globals.
_SOLVER = threading.Lock()


class Orbit:
    """Solves in blocks, each from its own first state.

    Where a block begins depends only on the scenario and its changes, so an orbit is the same
    to the bit however it is asked for, and a saved one need not hold the solver's state.
    """

    def __init__(self, scenario: Scenario, *, tolerance: float = 1e-13) -> None:
        self._tolerance = tolerance
        self._flow = Flow.of(scenario)
        self._flow.check_speed()
        start = self._flow.everywhere(starting_shares(scenario))
        self._begin(_coordinates(start, self._flow.weights), start)

    def _begin(self, origin: Floats, shares: Floats) -> None:
        #: The block so far: coordinates and shares, each [generation, row, strategy].
        self._path, self._shares, self._position = origin[None], shares[None], 0

    @property
    def weights(self) -> Floats:
        return self._flow.weights

    @property
    def rates(self) -> Floats:
        return self._flow.rates

    @property
    def shares(self) -> Floats:
        """[class, strategy]"""
        shares: Floats = self._shares[self._position].copy()
        return shares

    def advance(self, generations: int) -> Floats:
        """The shares after each generation: [generation, class, strategy]."""
        out = np.empty((generations, *self._shares.shape[1:]))
        done = 0
        while done < generations:
            if self._position == len(self._path) - 1:
                self._begin(self._path[-1], self._shares[-1])
                self._solve_block()
            piece = self._shares[self._position + 1 :][: generations - done]
            out[done : done + len(piece)] = piece
            done += len(piece)
            self._position += len(piece)
        return out

    def change(self, scenario: Scenario) -> None:
        """Go on under another scenario. New classes take the shares of the ranks they cover."""
        flow = Flow.of(scenario)
        flow.check_speed()
        origin, shares = self._path[self._position].copy(), self.shares
        if not np.array_equal(flow.weights, self.weights):
            mixing = rank_overlap(flow.weights, self.weights)
            origin, shares = np.vstack([origin[0], mixing @ origin[1:]]), mixing @ shares
        self._flow = flow
        self._begin(origin, shares)

    def state(self) -> State:
        return {
            "origin": self._path[0],
            "shares": self._shares[0],
            "position": np.array(self._position),
        }

    def restore(self, state: State) -> None:
        origin, position = state["origin"], int(state["position"])
        if not all(
            np.isfinite(part).all() for part in (origin[0].max(), origin[1:], state["shares"])
        ):
            raise ValueError("the ODE's state is not finite")
        if not 0 <= position <= _LONGEST_BLOCK:
            raise ValueError("the ODE's position is out of range")
        self._begin(origin, state["shares"])
        self.advance(position)

    def _solve_block(self) -> None:
        flow, origin = self._flow, self._path[0].copy()
        length = int(np.clip(100 / max(flow.speed, 1e-9), 1, _LONGEST_BLOCK))
        if flow.discrete:
            self._shares = np.repeat(self._shares, _LONGEST_BLOCK + 1, axis=0)
            kernel.iterate(*kernel.pack(flow, list(range(origin.shape[1]))), self._shares)
            self._path = _coordinates(self._shares, flow.weights)
            return
        if flow.mutation:
            # A logarithm cannot leave −∞, so start from what mutation brings in an instant.
            floor = max(np.log(flow.mutation * flow.time_per_generation) - 35, -600)
            origin[1:, origin[0] < floor] = 1
            origin[0] = np.maximum(origin[0], floor)
        present = np.flatnonzero(np.isfinite(origin[0])).tolist()
        path = np.repeat(origin[None], length + 1, axis=0)
        path[:, :, present] = self._integrate(origin[:, present], present, length)
        ratios = np.maximum(path[:, 1:], 0)
        shares = ratios * np.exp(path[:, :1] - path[:, :1].max(axis=2, keepdims=True))
        shares /= shares.sum(axis=2, keepdims=True)
        # Keep the block's first row as it was given, which is what a saved run restores.
        path[0], shares[0] = self._path[0], self._shares[0]
        self._path, self._shares = path, shares

    def _integrate(self, origin: Floats, present: list[int], length: int) -> Floats:
        constants, terms, work = kernel.pack(self._flow, present)
        out = np.empty(origin.size)

        def derivative(state: Floats, _time: float) -> Floats:
            kernel.derivative(state, constants, terms, work, out)
            return out

        # The logarithms need an absolute tolerance alone, but LSODA wants some relative one.
        with _SOLVER:
            path, report = odeint(
                derivative,
                origin.ravel(),
                np.arange(length + 1.0),
                rtol=self._tolerance / 4,
                atol=self._tolerance,
                mxstep=1_000_000,
                full_output=True,
            )
        if report["message"] != "Integration successful." or not np.isfinite(path).all():
            raise InputError("the ODE solver cannot follow this scenario; lower its rates")
        return np.reshape(path, (length + 1, *origin.shape))


def rank_overlap(new: Floats, old: Floats) -> Floats:
    """[new class, old class]: how a class is made up, when both divide the same ranks."""
    new_ends, old_ends = np.cumsum(new)[:, None], np.cumsum(old)
    lengths = np.minimum(new_ends, old_ends) - np.maximum(new_ends - new[:, None], old_ends - old)
    overlap: Floats = np.maximum(lengths, 0)
    overlap /= overlap.sum(axis=1, keepdims=True)
    return overlap


def _coordinates(shares: Floats, weights: Floats) -> Floats:
    pooled = (weights[:, None] * shares).sum(axis=-2, keepdims=True)
    logarithms = np.log(pooled, out=np.full_like(pooled, -np.inf), where=pooled > 0)
    ratios = np.divide(shares, pooled, out=np.ones_like(shares), where=pooled > 0)
    return np.concatenate([logarithms, ratios], axis=-2)
