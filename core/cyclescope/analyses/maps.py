"""A quantity over one or two parameters, filled in from coarse to fine."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from cyclescope.analyses.ensemble import Batch, run_batch
from cyclescope.analyses.grid import Axis
from cyclescope.analyses.workers import Workers
from cyclescope.arrays import Floats
from cyclescope.cancelling import cancel_if_asked
from cyclescope.errors import InputError
from cyclescope.scenario import Scenario
from cyclescope.simulation.start import starting_shares
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.report import stability

Measure = Callable[[Scenario], float]
#: The amplitude of an orbit that has no cycle, since it runs into the boundary.
COLLAPSE = math.inf
_VANISHING_SHARE = 1e-9
# About ten samples to a cycle do for an amplitude. Not a whole number, so that they do not repeat.
_COARSER = 3.1
_STRETCH, _MOST_SAMPLES = 256, 50_000


def leading_growth(scenario: Scenario) -> float:
    """Per generation. NaN without an equilibrium."""
    growth = stability(scenario).growth
    return math.nan if growth is None else growth


def cycle_amplitude(scenario: Scenario, generations: int) -> float:
    """The first share's standard deviation in the last quarter of the theory's orbit."""
    from cyclescope.theory.attractors.solver import Solver

    flow = Flow.of(scenario).merged()
    flow.check_speed()
    solver, start = Solver(flow), flow.everywhere(starting_shares(scenario))
    solver.check_stiffness(start)
    # A quarter has 64 samples at least, and on the ODE's clock a whole number of them.
    wanted = min(_COARSER * solver.interval(start), max(generations, 1) / 256)
    quarter = min(math.ceil(generations / 4 / wanted), _MOST_SAMPLES) or 1
    interval = solver.whole(max(generations, 1) / 4 / quarter)
    samples = max(round(generations / interval), 1)
    state, late = start, []
    # In stretches, since a collapse need not be followed to the end.
    for done in range(0, samples, _STRETCH):
        path = solver.orbit(state, interval, min(_STRETCH, samples - done), tolerance=1e-5)
        state, pooled = path[-1], flow.weights @ path[1:]
        if pooled.min() < _VANISHING_SHARE and not flow.invents:
            return COLLAPSE
        late.append(pooled)
    pooled = np.concatenate(late)
    if flow.players:
        pooled = flow.weights @ solver.noisy_orbit(start, interval, samples, scenario.seed)
        # When a strategy is lost is not for this equation to say.
        pooled = pooled[pooled.all(axis=1) | flow.invents]
    return float(pooled[len(pooled) * 3 // 4 :, 0].std())


def coexistence(scenario: Scenario, runs: int, generations: int) -> float:
    outcomes = run_batch(Batch(scenario.to_dict(), generations, range(runs)))
    return sum(outcome.coexisting for outcome in outcomes) / runs


class Survey:
    """One measure on a grid [row, column]. Other threads may read it while it fills."""

    def __init__(
        self, scenario: Scenario, columns: Axis, rows: Axis | None, measure: Measure
    ) -> None:
        self._scenario, self._columns, self._rows, self._measure = scenario, columns, rows, measure
        shape = (rows.steps if rows else 1, columns.steps)
        #: Each cell's own value once measured, and until then that of a coarser neighbour.
        #: NaN where there is none, or where the parameters make no scenario.
        self.values: Floats = np.full(shape, np.nan)
        self.measured = np.zeros(shape, bool)

    @property
    def progress(self) -> float:
        return float(self.measured.mean())

    def changes_at(self, row: int, column: int) -> dict[str, float]:
        changes = {self._columns.key: self._columns.values[column]}
        return changes | ({self._rows.key: self._rows.values[row]} if self._rows else {})

    def fill(self, workers: Workers) -> Iterator[None]:
        """Measure the cells that are left, yielding after each."""
        cells = [cell for cell in self._coarse_to_fine() if not self.measured[cell[:2]]]
        for (row, column, stride), value in zip(
            cells, workers.map(self._value, cells), strict=True
        ):
            reach = stride // 2
            near = np.s_[
                max(row - reach, 0) : row + stride, max(column - reach, 0) : column + stride
            ]
            self.values[near][~self.measured[near]] = value
            self.values[row, column], self.measured[row, column] = value, True
            yield

    def _coarse_to_fine(self) -> list[tuple[int, int, int]]:
        cells = [
            (row, column, math.gcd(row, column, 8)) for row, column in np.ndindex(self.values.shape)
        ]
        return sorted(cells, key=lambda cell: -cell[2])

    def _value(self, cell: tuple[int, int, int]) -> float:
        cancel_if_asked()
        try:
            return self._measure(self._scenario.replace(self.changes_at(*cell[:2])))
        except InputError:
            return math.nan
