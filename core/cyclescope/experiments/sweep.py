"""An ensemble at every point of a grid, written as a CSV file that can be resumed."""

import hashlib
import itertools
import json
import math
from collections.abc import Callable, Iterator
from pathlib import Path

from cyclescope.experiments.ensemble import Batch, Ensemble, Outcome, batches, checked_size, run_batch
from cyclescope.experiments.grid import Axis, count_points
from cyclescope.experiments.workers import Workers
from cyclescope.files.sweep_table import SweepTable
from cyclescope.scenario import Scenario
from cyclescope.theory.stability import stability

FORMAT = 1
COLUMNS = (
    "coexisting",
    "coexisting_low",
    "coexisting_high",
    "amplitude",
    "median_first_extinction",
    "eigenvalue_re",
    "eigenvalue_im",
    "verdict",
    "sweep",
)
Point = tuple[float, ...]


class Sweep:
    """Every point uses the same seeds, so its row is what ``ensemble`` gives there."""

    def __init__(self, scenario: Scenario, axes: list[Axis], runs: int, generations: int) -> None:
        checked_size(runs, generations)
        self.size = count_points(axes)
        self._scenario, self._axes, self._runs, self._generations = (
            scenario,
            axes,
            runs,
            generations,
        )
        for corner in itertools.product(*({axis.values[0], axis.values[-1]} for axis in axes)):
            self._at(corner)

    @property
    def identity(self) -> str:
        """Marks each row with the format and with all that decides the rows.

        Defaults are left out, so that a key added in a later release changes no mark.
        """
        tables = self._scenario.replace({"name": None, "description": None}).to_dict(defaults=False)
        grid = [(axis.key, axis.low, axis.high, axis.steps) for axis in self._axes]
        facts = json.dumps([tables, grid, self._runs, self._generations], sort_keys=True)
        return f"v{FORMAT}-{hashlib.blake2b(facts.encode(), digest_size=6).hexdigest()}"

    def write(self, path: Path, workers: Workers, progress: Callable[[int], None]) -> None:
        """Add the rows that the file lacks, telling ``progress`` how many it has."""
        keys, identity = [axis.key for axis in self._axes], self.identity
        with SweepTable(path, keys, COLUMNS, identity) as table:
            grid = itertools.product(*(axis.values for axis in self._axes))
            points = [point for point in grid if not table.has(point)]
            done = self.size - len(points)
            progress(done)
            results = itertools.chain.from_iterable(workers.map(run_batch, self._batches(points)))
            for point in points:
                table.append(
                    [
                        *point,
                        *self._row(point, tuple(itertools.islice(results, self._runs))),
                        identity,
                    ]
                )
                progress(done := done + 1)

    def _at(self, point: Point) -> Scenario:
        return self._scenario.replace(
            {axis.key: value for axis, value in zip(self._axes, point, strict=True)}
        )

    def _batches(self, points: list[Point]) -> Iterator[Batch]:
        for point in points:
            yield from batches(self._at(point), range(self._runs), self._generations)

    def _row(self, point: Point, runs: tuple[Outcome, ...]) -> list[float | str]:
        scenario = self._at(point)
        result, theory = Ensemble(scenario.strategies, self._generations, runs), stability(scenario)
        median, leading = result.median_first_extinction.value, theory.leading
        return [
            *result.coexisting,
            result.amplitude.value,
            median if math.isfinite(median) else "",
            *(("", "") if leading is None else (leading.real, leading.imag)),
            theory.verdict,
        ]
