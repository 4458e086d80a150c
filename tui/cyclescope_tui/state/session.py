"""The scenario as the user has set it, and the way back from each change."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cyclescope.files.scenario import changed
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import spread_changes, spread_of, theory_spread_of
from cyclescope.scenario.keys import needs_restart, value_of
from cyclescope.theory.flow import Flow
from cyclescope_tui.state.live_run import LiveRun, Shelf
from cyclescope_tui.state.run_thread import Job, Stage

if TYPE_CHECKING:
    from cyclescope.runs.run import Run

_MOST_STEPS = 500
# A run may take a hundred megabytes, so only the latest few wait to be restored.
_SHELVED_RUNS = 3
_PAPER_SPREAD = 0.8


@dataclass
class _Step:
    before: Scenario
    #: Set where the step ended a run.
    shelf: Shelf | None


class Session:
    """Answers at once on the interface's thread, and leaves the work to the stage."""

    def __init__(self, scenario: Scenario, bench: LiveRun, stage: Stage) -> None:
        self.scenario, self._bench, self._stage = scenario, bench, stage
        self._steps: deque[_Step] = deque(maxlen=_MOST_STEPS)
        #: The rates as they were before and after ``toggle_heterogeneity`` levelled them.
        self._levelled: tuple[dict[str, Any], dict[str, Any]] | None = None

    def change(self, changes: Mapping[str, Any]) -> bool:
        """Raises ``InputError`` and changes nothing, or returns whether the run restarts."""
        scenario = changed(self.scenario, changes)
        if scenario == self.scenario:
            return False
        Flow.of(scenario).check_speed()
        shelf = self._record(scenario, restarts=needs_restart(self.scenario, scenario) is not None)
        self._on_the_run(lambda: self._bench.apply(scenario, shelf))
        return shelf is not None

    def open(self, scenario: Scenario, run: "Run | None" = None) -> None:
        Flow.of(scenario).check_speed()
        shelf = self._record(scenario, restarts=True)
        self._on_the_run(lambda: self._bench.restart(scenario, shelf, run))

    def restart(self) -> None:
        scenario = self.scenario
        self._on_the_run(lambda: self._bench.restart(scenario))

    def resynchronise(self) -> None:
        """Make the run follow this scenario, after something else has steered it."""
        scenario = self.scenario
        self._on_the_run(lambda: self._bench.apply(scenario))

    def undo(self) -> bool:
        if not self._steps:
            return False
        step = self._steps.pop()
        self.scenario = step.before
        if (shelf := step.shelf) is None:
            self.resynchronise()
        else:
            self._on_the_run(lambda: self._bench.restart(step.before, run=shelf.run))
        return True

    def toggle_heterogeneity(self) -> None:
        changes = spread_changes(self.scenario, 0)
        now = {key: value_of(self.scenario, key) for key in changes}
        if spread_of(self.scenario) or theory_spread_of(self.scenario):
            self.change(changes)
            self._levelled = now, {key: value_of(self.scenario, key) for key in changes}
        elif self._levelled and self._levelled[1] == now:
            self.change(self._levelled[0])
        else:
            self.change(spread_changes(self.scenario, _PAPER_SPREAD))

    def toggle_units(self) -> None:
        """Between the theory matched to the simulation and the paper's own βx, βy and G(0)."""
        if self.scenario.theory.rates is not None:
            self.change({"theory.rates": None, "theory.response": "matched"})
        else:
            spread = spread_of(self.scenario)
            rates = [round(2 * (1 - spread), 9), round(2 * (1 + spread), 9)]
            self.change({"theory.rates": rates, "theory.response": "smooth"})

    def _record(self, scenario: Scenario, *, restarts: bool) -> Shelf | None:
        step = _Step(self.scenario, Shelf() if restarts else None)
        self._steps.append(step)
        self.scenario = scenario
        for shelf in [step.shelf for step in self._steps if step.shelf][:-_SHELVED_RUNS]:
            self._stage.submit(shelf.clear)
        return step.shelf

    def _on_the_run(self, job: Job) -> None:
        def guarded() -> None:
            with self._stage.stepping:
                job()

        self._stage.submit(guarded)
