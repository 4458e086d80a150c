"""Many runs of one scenario, and what they show."""

import dataclasses
import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cyclescope.analyses import intervals
from cyclescope.analyses.intervals import Estimate
from cyclescope.analyses.workers import Workers, threads
from cyclescope.arrays import Integers
from cyclescope.cancelling import cancel_if_asked
from cyclescope.errors import check_count
from cyclescope.files.scenario import Source, load
from cyclescope.reports import numbers
from cyclescope.reports.result import Result, aligned
from cyclescope.scenario import Scenario
from cyclescope.simulation.engine import Simulation

MOST_RUNS = 100_000
MOST_GENERATIONS = 1_000_000_000
# Update attempts to a task: enough to hide its overhead, few enough to share out evenly.
_TASK_WORK = 2_000_000
# Setting up a run costs as much as this many updates, and one more for each player.
_START_WORK = 20_000
_ESTIMATES = (
    "coexisting",
    "median_first_extinction",
    "amplitude",
    "time_shares",
    "time_alone",
    "time_coexisting",
)
_HEADING = ("", "", "95% interval")
_PERCENT = partial(numbers.percent, decimals=1)
_DECIMAL = partial(numbers.fixed, decimals=4)


@dataclass(frozen=True)
class Outcome:
    """One run of an ensemble."""

    #: The scenario with this seed is the same run, in ``Run`` and in the explorer.
    seed: int
    first_extinction: int | None
    #: The strategy that everyone has at the end, if there is one. Two populations have "a and b".
    winner: str | None
    #: The first share's standard deviation, after the first tenth of the run.
    amplitude: float
    coexisting: bool
    #: Where lost strategies return, after the first tenth of the run: each one's mean share, the
    #: share of the time in which everyone has it, and that in which no strategy is absent.
    time_shares: tuple[float, ...] | None = None
    time_alone: tuple[float, ...] | None = None
    time_coexisting: float | None = None
    #: The strategies that a whole population has at the end.
    winners: tuple[str, ...] = ()


@dataclass(frozen=True)
class Ensemble(Result):
    """Independent runs of one scenario. An ``Estimate`` is a value and its 95% limits.

    Times are in generations, and shares and fractions run from 0 to 1. Its table has a row a run.
    """

    strategies: tuple[str, ...]
    generations: int
    runs: tuple[Outcome, ...] = dataclasses.field(repr=False)
    title: str = dataclasses.field(default="Ensemble", compare=False)

    @property
    def coexisting(self) -> Estimate:
        """The fraction of runs with every strategy present at the end."""
        return intervals.proportion(sum(run.coexisting for run in self.runs), len(self.runs))

    @property
    def median_first_extinction(self) -> Estimate:
        """In generations. Infinite wherever it lies past the horizon."""
        return intervals.median_time([run.first_extinction for run in self.runs])

    @property
    def amplitude(self) -> Estimate:
        """The mean over all runs of the first share's standard deviation."""
        return intervals.mean([run.amplitude for run in self.runs], intervals.AMPLITUDE)

    @property
    def winners(self) -> dict[str, int]:
        """How many runs end with a whole population on each strategy. Mutation may undo that."""
        return {name: sum(name in run.winners for run in self.runs) for name in self.strategies}

    @property
    def time_shares(self) -> dict[str, Estimate] | None:
        """With mutation: the share of their time that players spend on each strategy."""
        return self._by_strategy([run.time_shares for run in self.runs if run.time_shares])

    @property
    def time_alone(self) -> dict[str, Estimate] | None:
        """With mutation: the share of the time in which everyone has each strategy."""
        return self._by_strategy([run.time_alone for run in self.runs if run.time_alone])

    @property
    def time_coexisting(self) -> Estimate | None:
        """With mutation: the share of the time in which every strategy is present."""
        times = [run.time_coexisting for run in self.runs if run.time_coexisting is not None]
        return intervals.mean(times, intervals.SHARE) if times else None

    def _by_strategy(self, rows: list[tuple[float, ...]]) -> dict[str, Estimate] | None:
        if not rows:
            return None
        means = (intervals.mean(column, intervals.SHARE) for column in zip(*rows, strict=True))
        return dict(zip(self.strategies, means, strict=True))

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
        """What ``cyclescope ensemble --json`` prints."""
        fields: dict[str, Any] = {"generations": self.generations}
        for name in _ESTIMATES:
            fields[name], fields[f"{name}_interval"] = _plain(getattr(self, name))
        runs = [dataclasses.asdict(run) for run in self.runs]
        return fields | {"winners": self.winners, "survival": self.survival, "runs": runs}

    def _columns(self) -> dict[str, list[Any]]:
        """A row for each run."""
        final = self.time_shares is None
        names = ["first_extinction", "winner", "coexisting"] if final else ["time_coexisting"]
        columns = {
            name: [getattr(run, name) for run in self.runs]
            for name in ("seed", "amplitude", *names)
        }
        if final:
            return columns
        for name in ("time_shares", "time_alone"):
            for index, strategy in enumerate(self.strategies):
                columns[f"{name}_{strategy}"] = [getattr(run, name)[index] for run in self.runs]
        return columns

    def _lines(self) -> Iterator[str]:
        yield f"{self.title}: {len(self.runs):,} runs of {self.generations:,} generations\n"
        yield from self._outcome_lines() if self.time_shares is None else self._time_lines()
        yield "\nThe amplitude is the share's standard deviation within a run, averaged over all."
        yield f"To replay the first run, give --seed {self.runs[0].seed}. --json lists every run."

    def _outcome_lines(self) -> Iterator[str]:
        def time(value: float) -> str:
            return numbers.fixed(value, 0) if math.isfinite(value) else f"over {self.generations:,}"

        rows = [
            _row("runs that keep every strategy", self.coexisting, _PERCENT),
            _row("median time to a first loss", self.median_first_extinction, time),
            _row(f"amplitude of {self.strategies[0]}", self.amplitude, _DECIMAL),
        ]
        for name, wins in self.winners.items():
            rows.append((f"runs won by {name}", _PERCENT(wins / len(self.runs)), ""))
        yield from aligned([_HEADING, *rows])
        yield "\nRuns that have lost no strategy, by generation"
        steps = self.survival
        for generation in sorted({self.generations * tenth // 10 for tenth in range(11)}):
            alive = min(fraction for when, fraction in steps if when <= generation)
            yield f"{generation:>13,}  {_PERCENT(alive):>6}  {'#' * round(40 * alive)}".rstrip()

    def _time_lines(self) -> Iterator[str]:
        shares, alone, coexisting = self.time_shares, self.time_alone, self.time_coexisting
        if shares is None or alone is None or coexisting is None:
            return
        yield from aligned(
            [
                _HEADING,
                *(_row(f"mean share of {name}", shares[name], _PERCENT) for name in shares),
                _row("time with every strategy", coexisting, _PERCENT),
                *(_row(f"time with only {name}", alone[name], _PERCENT) for name in alone),
                _row(f"amplitude of {self.strategies[0]}", self.amplitude, _DECIMAL),
            ]
        )
        yield "\nNothing is won or lost for good here, so these are averages over time."
        yield "They leave out the first tenth of each run."


def _row(label: str, estimate: Estimate, show: Callable[[float], str]) -> tuple[str, str, str]:
    return label, show(estimate.value), f"{show(estimate.low)} to {show(estimate.high)}"


def _plain(estimate: Estimate | dict[str, Estimate] | None) -> tuple[Any, Any]:
    """A value and its interval, as JSON holds them."""
    if estimate is None:
        return None, None
    if isinstance(estimate, dict):
        values = {name: each.value for name, each in estimate.items()}
        return values, {name: [each.low, each.high] for name, each in estimate.items()}
    value, *bounds = (number if math.isfinite(number) else None for number in estimate)
    return value, bounds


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
    """Simulate ``runs`` populations for ``generations`` each, from seeds of their own.

    Times in the result are in generations. It is the same for any number of ``jobs``, which are
    threads: one for each core by default. ``progress`` is told how many runs are done.
    """
    runs, generations = checked_size(runs, generations)
    scenario = load(scenario)
    done: list[Outcome] = []
    with threads(jobs) as workers:
        for outcome in outcomes(scenario, range(runs), generations, workers):
            done.append(outcome)
            if progress:
                progress(len(done))
    return Ensemble(scenario.strategies, generations, tuple(done), scenario.title)


def checked_size(runs: int, generations: int) -> tuple[int, int]:
    return (
        check_count("runs", runs, 1, MOST_RUNS),
        check_count("generations", generations, 0, MOST_GENERATIONS),
    )


def outcomes(
    scenario: Scenario, indices: range, generations: int, workers: Workers
) -> Iterator[Outcome]:
    for batch in workers.map(run_batch, batches(scenario, indices, generations)):
        yield from batch


def batches(scenario: Scenario, indices: range, generations: int) -> Iterator[Batch]:
    population, tables = scenario.population, scenario.to_dict()
    work = generations * population.update_count + population.size + _START_WORK
    size = max(1, _TASK_WORK // work)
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
    simulation, size = Simulation(scenario), scenario.population.size
    counts, ignored = simulation.counts[0], generations // 10
    first_extinction = None if counts.all() else 0
    # Sums of whole numbers are exact, however the run is cut up.
    total = squares = 0
    shape, is_final = scenario.game.shape, scenario.losses_are_final
    tally = None if is_final else _TimeTally(len(counts), size)
    while (start := simulation.generation) < generations:
        cancel_if_asked()
        if is_final and shape.is_fixed(counts):
            remaining = generations - max(start, ignored)
            total += remaining * int(counts[0])
            squares += remaining * int(counts[0]) ** 2
            break
        records = simulation.advance(min(simulation.batch, generations - start))[:, 0]
        if first_extinction is None and not records.all():
            first_extinction = start + 1 + int(records.argmin()) // len(counts)
        late, counts = records[max(ignored - start, 0) :], records[-1]
        first = late[:, 0].astype(np.int64)
        total += int(first.sum())
        squares += int(first @ first)
        if tally:
            tally.add(late)
    if tally and not generations:
        tally.add(counts[None])
    samples = max(generations - ignored, 1)
    winners = tuple(scenario.strategies[index] for index in np.flatnonzero(counts == size))
    return Outcome(
        seed=scenario.seed,
        first_extinction=first_extinction,
        winner=" and ".join(winners) if shape.is_fixed(counts) else None,
        winners=winners,
        amplitude=math.sqrt(squares * samples - total**2) / (samples * size),
        coexisting=bool(counts.all()),
        **(tally.shares(samples) if tally else {}),
    )


class _TimeTally:
    """How a run spends its generations, where lost strategies return."""

    def __init__(self, strategies: int, size: int) -> None:
        self._size, self._coexisting = size, 0
        self._players, self._alone = np.zeros((2, strategies), np.int64)

    def add(self, counts: Integers) -> None:
        """Takes counts [generation, strategy]."""
        # NumPy reduces a long, contiguous axis many times faster than a short one.
        rows = np.ascontiguousarray(counts.T)
        self._players += rows.sum(axis=1, dtype=np.int64)
        self._alone += (rows == self._size).sum(axis=1)
        self._coexisting += int(rows.all(axis=0).sum())

    def shares(self, generations: int) -> dict[str, Any]:
        return {
            "time_shares": tuple((self._players / (generations * self._size)).tolist()),
            "time_alone": tuple((self._alone / generations).tolist()),
            "time_coexisting": self._coexisting / generations,
        }
