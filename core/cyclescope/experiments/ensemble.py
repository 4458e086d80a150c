"""Many runs of one scenario, and what they show."""

import dataclasses
import hashlib
import math
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cyclescope.errors import check_count
from cyclescope.experiments import intervals
from cyclescope.experiments.intervals import Estimate
from cyclescope.experiments.workers import Workers, stop_requested, threads
from cyclescope.files.scenario import Source, load
from cyclescope.scenario import Scenario

MOST_RUNS = 100_000
MOST_GENERATIONS = 1_000_000_000
# Update attempts to a task: enough to hide its overhead, few enough to share out evenly.
_TASK_WORK = 2_000_000


@dataclass(frozen=True)
class Outcome:
    #: The scenario with this seed is the same run, in ``Run`` and in the explorer.
    seed: int
    first_extinction: int | None
    winner: str | None
    #: The first share's standard deviation, after the first tenth of the run.
    amplitude: float
    coexisting: bool


@dataclass(frozen=True)
class Ensemble:
    strategies: tuple[str, ...]
    generations: int
    runs: tuple[Outcome, ...]

    @property
    def coexisting(self) -> Estimate:
        """The fraction of runs with every strategy present at the end."""
        return intervals.proportion(sum(run.coexisting for run in self.runs), len(self.runs))

    @property
    def median_first_extinction(self) -> Estimate:
        """Infinite wherever it lies past the horizon."""
        return intervals.median_time([run.first_extinction for run in self.runs])

    @property
    def amplitude(self) -> Estimate:
        return intervals.mean([run.amplitude for run in self.runs])

    @property
    def winners(self) -> dict[str, int]:
        return {name: sum(run.winner == name for run in self.runs) for name in self.strategies}

    @property
    def survival(self) -> list[tuple[int, float]]:
        """The steps of the fraction of runs that have lost no strategy, from 0 to the horizon.

        All censoring is at the horizon, so this is the Kaplan-Meier estimate.
        """
        times = sorted(
            run.first_extinction for run in self.runs if run.first_extinction is not None
        )
        steps = {0: 1.0} | {time: 1 - lost / len(self.runs) for lost, time in enumerate(times, 1)}
        return list((steps | {self.generations: 1 - len(times) / len(self.runs)}).items())

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"generations": self.generations}
        for name in ("coexisting", "median_first_extinction", "amplitude"):
            value, *bounds = (n if math.isfinite(n) else None for n in getattr(self, name))
            fields |= {name: value, f"{name}_interval": bounds}
        runs = [dataclasses.asdict(run) for run in self.runs]
        return fields | {"winners": self.winners, "survival": self.survival, "runs": runs}


class Batch(NamedTuple):
    """Some runs of an ensemble, in plain values that can travel to another machine."""

    tables: dict[str, Any]
    generations: int
    indices: range


def ensemble(
    scenario: Source,
    runs: int,
    generations: int,
    *,
    jobs: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Ensemble:
    """Simulate ``runs`` populations on ``jobs`` threads, telling ``progress`` how many are done."""
    check_size(runs, generations)
    scenario = load(scenario)
    done: list[Outcome] = []
    with threads(jobs) as workers:
        for outcome in outcomes(scenario, range(runs), generations, workers):
            done.append(outcome)
            if progress:
                progress(len(done))
    return Ensemble(scenario.strategies, generations, tuple(done))


def check_size(runs: int, generations: int) -> None:
    check_count("runs", runs, 1, MOST_RUNS)
    check_count("generations", generations, 0, MOST_GENERATIONS)


def outcomes(
    scenario: Scenario, indices: range, generations: int, workers: Workers
) -> Iterator[Outcome]:
    for batch in workers.map(run_batch, batches(scenario, indices, generations)):
        yield from batch


def batches(scenario: Scenario, indices: range, generations: int) -> Iterator[Batch]:
    population, tables = scenario.population, scenario.to_dict()
    size = max(1, _TASK_WORK // (generations * population.update_count + population.size + 20_000))
    for start in range(0, len(indices), size):
        yield Batch(tables, generations, indices[start : start + size])


def run_batch(batch: Batch) -> list[Outcome]:
    seeds = (run_seed(batch.tables["seed"], index) for index in batch.indices)
    return [
        simulate(Scenario(**batch.tables | {"seed": seed}), batch.generations) for seed in seeds
    ]


def run_seed(seed: int, index: int) -> int:
    """A hash, so that neighbouring seeds share no runs. 48 bits survive JSON and spreadsheets."""
    return int.from_bytes(hashlib.blake2b(f"{seed}/{index}".encode(), digest_size=6).digest())


def simulate(scenario: Scenario, generations: int) -> Outcome:
    from cyclescope.simulation.engine import Simulation, batch_size

    simulation, batch, size = Simulation(scenario), batch_size(scenario), scenario.population.size
    counts, ignored = simulation.counts[0], generations // 10
    first_extinction = None if counts.all() else 0
    # Sums of whole numbers are exact, however the run is cut up.
    total = squares = 0
    while (start := simulation.generation) < generations:
        if stop_requested():
            raise CancelledError
        if counts.max() == size and not scenario.population.mutation:
            remaining = generations - max(start, ignored)
            total += remaining * int(counts[0])
            squares += remaining * int(counts[0]) ** 2
            break
        records = simulation.advance(min(batch, generations - start))[:, 0]
        if first_extinction is None and not records.all():
            first_extinction = start + 1 + int(records.argmin()) // len(counts)
        late, counts = records[max(ignored - start, 0) :, 0].astype(np.int64), records[-1]
        total += int(late.sum())
        squares += int(late @ late)
    samples = max(generations - ignored, 1)
    return Outcome(
        seed=scenario.seed,
        first_extinction=first_extinction,
        winner=scenario.strategies[counts.argmax()] if counts.max() == size else None,
        amplitude=math.sqrt(squares * samples - total**2) / (samples * size),
        coexisting=bool(counts.all()),
    )
