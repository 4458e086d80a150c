"""The run on show. Only the run's thread changes it."""

from dataclasses import dataclass

from cyclescope.compiled import start_compiling
from cyclescope.errors import InputError
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import needs_restart
from cyclescope_tui.drawing.readouts import Readout
from cyclescope_tui.state.analysis import Analysis, analysis_of
from cyclescope_tui.state.background import Background


@dataclass
class EndedRun:
    """Keeps a run in case the step that ended it is undone."""

    run: Run | None = None

    def forget(self) -> None:
        self.run = None


class LiveRun:
    def __init__(self, scenario: Scenario, background: Background) -> None:
        self.scenario, self.background = scenario, background
        #: None until the engine has loaded.
        self.run: Run | None = None
        #: Which of the rest points the readouts describe. None is the interior equilibrium.
        self.chosen: int | None = None
        #: The timescale with which the run began or was taken up.
        self.first_timescale = 200.0
        #: How far the code that the run waits for has been compiled, from 0 to 1, or None.
        self.compiling: float | None = None
        self._compiled_for: Scenario | None = None

    def watch_compiler(self) -> None:
        """Have the run's kernels compiled, if need be, and bring ``compiling`` up to date."""
        if (run := self.run) is None:
            self.compiling = 0.0
        elif run.scenario is not self._compiled_for:
            self.compiling = start_compiling([run.simulation.load_kernel, run.orbit.load_kernel])
            self._compiled_for = run.scenario if self.compiling is None else None

    @property
    def generation(self) -> int:
        return self.run.generation if self.run else 0

    @property
    def loaded_run(self) -> Run:
        if self.run is None:
            raise InputError("There is no run to write yet.")
        return self.run

    @property
    def analysis(self) -> Analysis:
        return analysis_of(self.scenario)

    @property
    def readout(self) -> Readout:
        if self.chosen is None:
            return Readout(self.scenario, self.analysis.interior)
        points = self.analysis.equilibria
        index = min(self.chosen, len(points) - 1)
        return Readout(self.scenario, points[index].stability, points[index], index + 1)

    @property
    def repeats_interior(self) -> bool:
        """Whether the first rest point is the interior equilibrium over again."""
        inside = bool(self.analysis.equilibria[0].shares.all())
        return inside and not self.scenario.population.mutation

    def choose_next(self, direction: int = 1) -> None:
        order = [None, *range(self.repeats_interior, len(self.analysis.equilibria))]
        place = order.index(self.chosen) if self.chosen in order else 0
        self.chosen = order[(place + direction) % len(order)]

    def restart(
        self, scenario: Scenario, ended: EndedRun | None = None, run: Run | None = None
    ) -> None:
        """Start afresh, or take up ``run``."""
        fresh = run or Run(scenario)
        if run is not None and run.scenario != scenario:
            run.change(scenario)
        if ended:
            ended.run = self.run
        if scenario.strategies != self.scenario.strategies:
            self.chosen = None
        self.scenario, self.run = scenario, fresh
        self.first_timescale = self.analysis.timescale

    def apply(self, scenario: Scenario, ended: EndedRun | None = None) -> None:
        """Change the running population, or restart if it cannot take the change."""
        if self.run is None or needs_restart(self.scenario, scenario):
            self.restart(scenario, ended)
        else:
            self.run.change(scenario)
            self.scenario = scenario
