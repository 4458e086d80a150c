"""The run on show. Only the stage's thread changes it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import needs_restart
from cyclescope.theory.equilibria import Equilibrium
from cyclescope.theory.stability import Stability
from cyclescope_tui.state.analysis import Analysis, analysis_of

if TYPE_CHECKING:
    from cyclescope.runs.run import Run


@dataclass
class Shelf:
    """Where a run that is put aside waits, in case the step that ended it is undone."""

    run: "Run | None" = None

    def clear(self) -> None:
        self.run = None


def warm_up(scenario: Scenario) -> None:
    """Load or compile the kernels that a scenario needs, on a run that nobody keeps."""
    from cyclescope.runs.run import Run

    size = min(scenario.population.size, 200)
    Run(
        scenario.replace(
            {
                "population.size": size,
                "population.updates": 1,
                "rates.kind": "two",
                "rates.mean": 1e-30,
            }
        )
    ).advance(1)


class LiveRun:
    def __init__(self, scenario: Scenario, run: "Run | None") -> None:
        self.scenario = scenario
        #: None until the engine has loaded.
        self.run = run
        #: Which of the rest points the readouts describe. None is the interior equilibrium.
        self.chosen: int | None = None

    @property
    def analysis(self) -> Analysis:
        return analysis_of(self.scenario)

    @property
    def rest_point(self) -> Equilibrium | None:
        if self.chosen is None:
            return None
        points = self.analysis.equilibria
        return points[min(self.chosen, len(points) - 1)]

    @property
    def described(self) -> Stability:
        point = self.rest_point
        return self.analysis.interior if point is None else point.stability

    @property
    def repeats_interior(self) -> bool:
        """Whether the first rest point is the interior equilibrium over again."""
        return (
            bool(self.analysis.equilibria[0].shares.all()) and not self.scenario.population.mutation
        )

    def choose_next(self, direction: int = 1) -> None:
        order = [None, *range(self.repeats_interior, len(self.analysis.equilibria))]
        place = order.index(self.chosen) if self.chosen in order else 0
        self.chosen = order[(place + direction) % len(order)]

    def restart(
        self, scenario: Scenario, shelf: Shelf | None = None, run: "Run | None" = None
    ) -> None:
        """Start afresh, or take up ``run``."""
        from cyclescope.runs.run import Run

        fresh = run or Run(scenario)
        if run is not None and run.scenario != scenario:
            run.change(scenario)
        if shelf:
            shelf.run = self.run
        if scenario.strategies != self.scenario.strategies:
            self.chosen = None
        self.scenario, self.run = scenario, fresh

    def apply(self, scenario: Scenario, shelf: Shelf | None = None) -> None:
        """Change the running population, or restart if it cannot take the change."""
        if self.run is None or needs_restart(self.scenario, scenario):
            self.restart(scenario, shelf)
        else:
            self.run.change(scenario)
            self.scenario = scenario
