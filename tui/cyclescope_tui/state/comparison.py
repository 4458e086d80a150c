"""The same scenario at several spreads: one run of each, and ensembles."""

from collections.abc import Iterator, Sequence

from cyclescope.analyses.ensemble import Ensemble, Outcome, outcomes
from cyclescope.analyses.workers import spare_cores, threads
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import with_spread
from cyclescope_tui.state.background import Task
from cyclescope_tui.state.live_run import LiveRun

_ROUND = 8
# New runs catch up with the live one, by so many updates or generations: some tenths of a second.
_HEAD_START, _LONGEST_HEAD_START = 10_000_000, 10_000


def at_spreads(scenario: Scenario, spreads: Sequence[float]) -> list[Scenario]:
    return [with_spread(scenario, spread) for spread in spreads]


class ParallelRuns:
    """Runs that restart when the live one does, and otherwise take up its changes."""

    def __init__(self) -> None:
        self._runs: list[Run] = []
        self._leader: Run | None = None
        self._settings: object = None

    def following(self, live: LiveRun, spreads: Sequence[float]) -> list[Run]:
        if live.run is None:
            return []

        if live.run is not self._leader:
            self._runs = []  # Their memory is freed first.
            self._runs = [Run(scenario) for scenario in at_spreads(live.scenario, spreads)]
            affordable = _HEAD_START // live.scenario.population.update_count
            for run in self._runs:
                run.advance(min(live.generation, affordable, _LONGEST_HEAD_START))
        elif (live.scenario, spreads) != self._settings:
            for run, scenario in zip(self._runs, at_spreads(live.scenario, spreads), strict=True):
                run.change(scenario)
        self._leader, self._settings = live.run, (live.scenario, spreads)
        return self._runs


class Survival:
    """Ensembles that fill in together."""

    def __init__(
        self, scenario: Scenario, spreads: Sequence[float], runs: int, horizon: int
    ) -> None:
        self.scenarios = at_spreads(scenario, spreads)
        self.spreads, self.runs, self.horizon = spreads, runs, horizon
        self.task = Task[None]()
        self._done: list[list[Outcome]] = [[] for _ in spreads]

    def fill(self) -> Iterator[None]:
        with threads(spare_cores()) as workers:
            for start in range(0, self.runs, _ROUND):
                indices = range(self.runs)[start : start + _ROUND]
                for scenario, done in zip(self.scenarios, self._done, strict=True):
                    for outcome in outcomes(scenario, indices, self.horizon, workers):
                        done.append(outcome)
                        yield

    @property
    def finished_runs(self) -> int:
        return len(self._done[-1])

    @property
    def running(self) -> bool:
        return self.finished_runs < self.runs and not self.task.cancel.is_set()

    def ensembles(self) -> list[Ensemble]:
        return [
            Ensemble(scenario.strategies, self.horizon, tuple(done))
            for scenario, done in zip(self.scenarios, self._done, strict=True)
        ]
