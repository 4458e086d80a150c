"""A run's theory, a generation at a time and to the last digit, however rare a strategy gets."""

import math
import threading
from collections.abc import Callable

import numpy as np

from cyclescope.arrays import Floats, State
from cyclescope.errors import InputError
from cyclescope.scenario import Scenario
from cyclescope.simulation.start import starting_shares
from cyclescope.theory import noise
from cyclescope.theory.flow import Flow

_LONGEST_BLOCK = 1024
_MOST_DRAWS = 100_000
_MOST_SUBSTEPS = 16
# Midpoint steps for each e-folding. Not round, so that no round rate falls on a boundary.
_SUBSTEPS_PER_FOLDING = 4.9
# The e-foldings in a block, which bounds the solver's work for one frame.
_BLOCK_FOLDINGS = 100
# In generations; and a share whose reciprocal is still far from overflow.
_INSTANT, _SMALLEST_START = math.exp(-35), math.exp(-600)
# Older SciPy releases keep LSODA's state in globals.
_SOLVER = threading.Lock()


class Orbit:
    """Solves in blocks, each from its own first state.

    Where a block begins depends only on the scenario and its changes, so an orbit is the same
    to the bit however it is asked for, and a saved one need not hold the solver's state.
    No array is changed in place, so a shallow copy goes on by itself. Numba and SciPy are loaded
    by the first step.
    """

    def __init__(self, scenario: Scenario, *, tolerance: float = 1e-13) -> None:
        self._tolerance, self._seed = tolerance, scenario.seed
        #: The generation at which the block begins, and so its place in the stream of noise.
        self._began = 0
        self._flow = Flow.of(scenario)
        #: The kernel's arguments, and the flow and the strategies that they are for.
        self._packed: tuple[tuple[Floats, ...], Flow | None, list[int]] = (), None, []
        self._flow.check_speed()
        start = self._flow.everywhere(starting_shares(scenario))
        self._begin(_coordinates(start, self._flow.weights), start)

    def _begin(self, origin: Floats, shares: Floats) -> None:
        #: The block, or its first row until it is solved:
        #: coordinates and shares, each [generation, row, strategy].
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
                self._began += self._position
                self._begin(self._path[-1], self._shares[-1])
                self._solve_block()
            piece = self._shares[self._position + 1 :][: generations - done]
            out[done : done + len(piece)] = piece
            done += len(piece)
            self._position += len(piece)
        return out

    def load_kernel(self) -> None:
        """Call the kernel that the next step needs, to no effect."""
        if self._flow.discrete or self._flow.players:
            self._iterate(self._shares[0], 0)
        else:
            self._derivative(self._path[0], list(range(self._shares.shape[2])))

    def change(self, scenario: Scenario, generation: int | None = None) -> None:
        """Go on under another scenario. New classes take the shares of the ranks they cover.

        An orbit saved without noise does not hold its ``generation``, so a run tells it.
        """
        flow = Flow.of(scenario)
        flow.check_speed()
        origin, shares = self._path[self._position].copy(), self.shares
        if not np.array_equal(flow.weights, self.weights):
            mixing = rank_overlap(flow.weights, self.weights)
            origin, shares = np.vstack([origin[0], mixing @ origin[1:]]), mixing @ shares
        self._flow = flow
        self._began = self._began + self._position if generation is None else generation
        self._begin(origin, shares)

    def state(self) -> State:
        state = {
            "origin": self._path[0],
            "shares": self._shares[0],
            "position": np.array(self._position),
        }
        # Only with noise, so that other runs are saved as earlier releases saved them.
        if self._flow.players:
            state["began"] = np.array(self._began)
        return state

    def restore(self, state: State) -> None:
        origin, position = state["origin"], int(state["position"])
        if not all(
            np.isfinite(part).all() for part in (origin[0].max(), origin[1:], state["shares"])
        ):
            raise ValueError("the ODE's state is not finite")
        self._began = int(state.get("began", 0))
        if not 0 <= position <= _LONGEST_BLOCK or self._began < 0:
            raise ValueError("the ODE's position is out of range")
        self._begin(origin, state["shares"])
        self.advance(position)

    def _solve_block(self) -> None:
        flow, length = self._flow, self._block_length()
        if flow.discrete or flow.players:
            self._shares = self._iterate(self._shares[0], length)
            self._path = _coordinates(self._shares, flow.weights)
        else:
            self._solve_continuously(length)

    def _block_length(self) -> int:
        flow = self._flow
        if flow.players:
            return min(max(_MOST_DRAWS // self._draws_per_generation(), 1), _LONGEST_BLOCK)
        if flow.discrete:
            return _LONGEST_BLOCK
        return int(np.clip(_BLOCK_FOLDINGS / max(flow.speed, 1e-9), 1, _LONGEST_BLOCK))

    def _substeps(self) -> int:
        flow = self._flow
        if flow.simultaneous:
            return 1
        return min(1 + math.floor(_SUBSTEPS_PER_FOLDING * flow.speed), _MOST_SUBSTEPS)

    def _draws_per_generation(self) -> int:
        return self._substeps() * noise.draws_per_step(*self._shares[0].shape)

    def _solve_continuously(self, length: int) -> None:
        flow, origin = self._flow, self._path[0].copy()
        if flow.invents:
            # A logarithm cannot leave −∞, so start from what arrives in an instant.
            arriving = flow.mutation * flow.time_per_generation or flow.speed
            floor = np.log(max(arriving * _INSTANT, _SMALLEST_START))
            origin[1:, origin[0] < floor] = 1
            origin[0] = np.maximum(origin[0], floor)
        present = np.flatnonzero(np.isfinite(origin[0])).tolist()
        # Generations lie side by side, since NumPy is slow along an axis as short as the others.
        path = np.asfortranarray(np.repeat(origin[None], length + 1, axis=0))
        solved = self._integrate(origin[:, present], present, length)
        for column, strategy in enumerate(present):
            path[:, :, strategy] = solved[:, :, column]
        ratios = np.maximum(path[:, 1:], 0)
        shares = flow.shape.normalised(ratios * flow.shape.from_logarithms(path[:, :1]))
        # Keep the block's first row as it was given, which is what a saved run restores.
        path[0], shares[0] = self._path[0], self._shares[0]
        self._path, self._shares = path, shares

    def _iterate(self, shares: Floats, length: int) -> Floats:
        from cyclescope.theory import kernel

        flow, substeps, normals = self._flow, self._substeps(), noise.NONE
        if flow.players:
            normals = noise.normals(self._seed, self._began, length, self._draws_per_generation())
            normals = normals.reshape(length * substeps, self._draws_per_generation() // substeps)
        path = np.tile(shares, (length + 1, 1, 1, 1))
        steps = np.full(substeps, 1 / substeps)
        kernel.step_generations(flow, kernel.pack(flow), steps, normals, path)
        return path[:, 0]

    def _derivative(self, origin: Floats, present: list[int]) -> Callable[[Floats, float], Floats]:
        from cyclescope.theory import kernel

        if self._packed[1] is not self._flow or self._packed[2] != present:
            self._packed = kernel.pack(self._flow.among(present)), self._flow, present
        constants, classes, terms, work = (array.copy() for array in self._packed[0])
        out = np.empty(origin.size)

        def derivative(state: Floats, _time: float) -> Floats:
            kernel.derivative(state, constants, classes, terms, work, out)
            return out

        # A thread that waits for the compiler must not hold the solver meanwhile.
        derivative(origin.ravel(), 0.0)
        return derivative

    def _integrate(self, origin: Floats, present: list[int], length: int) -> Floats:
        from scipy.integrate import odeint

        derivative = self._derivative(origin, present)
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
