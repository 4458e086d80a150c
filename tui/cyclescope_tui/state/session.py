"""The scenario as the user has set it, and the way back from each change."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from cyclescope.files.scenario import changed
from cyclescope.notes import note
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import spread_changes, spread_of, theory_spread_of
from cyclescope.scenario.keys import needs_restart, value_of
from cyclescope.scenario.theory import LEVELS
from cyclescope.theory.flow import Flow
from cyclescope_tui.state.live_run import EndedRun, LiveRun

_MOST_STEPS = 500
# A run may take a hundred megabytes, so only the latest few wait to be restored.
_KEPT_RUNS = 3
_PAPER_SPREAD = 0.8


@dataclass
class _Step:
    before: Scenario
    #: Set where the step ended a run.
    ended: EndedRun | None


class Session:
    """Answers at once, and hands the work on the run to ``submit``.

    A change that raises ``InputError`` changes nothing.
    """

    def __init__(
        self, scenario: Scenario, submit: Callable[[Callable[[LiveRun], object]], None]
    ) -> None:
        self.scenario, self._submit = scenario, submit
        self._steps: deque[_Step] = deque(maxlen=_MOST_STEPS)
        #: The rates as they were before and after ``toggle_heterogeneity`` levelled them.
        self._levelled: tuple[dict[str, Any], dict[str, Any]] | None = None

    def change(self, changes: Mapping[str, Any]) -> None:
        scenario = changed(self.scenario, changes)
        if scenario == self.scenario:
            return
        ended = self._record(scenario, restarts=needs_restart(self.scenario, scenario) is not None)
        self._submit(lambda live: live.apply(scenario, ended))
        if ended:
            note(
                "That change needs a new population, so the run has restarted. "
                "Press u to get the old run back."
            )

    def open(self, scenario: Scenario, run: Run | None = None) -> None:
        ended = self._record(scenario, restarts=True)
        self._submit(lambda live: live.restart(scenario, ended, run))

    def restart(self) -> None:
        scenario = self.scenario
        self._submit(lambda live: live.restart(scenario))

    def reseed(self) -> None:
        from cyclescope.analyses.ensemble import run_seed

        self.open(self.scenario.replace({"seed": run_seed(self.scenario.seed, -1) % 1_000_000}))

    def resynchronise(self) -> None:
        """Make the run follow this scenario, after something else has steered it."""
        scenario = self.scenario
        self._submit(lambda live: live.apply(scenario))

    def undo(self) -> None:
        if not self._steps:
            note("There is no change to undo.")
            return
        step = self._steps.pop()
        self.scenario = step.before
        if (ended := step.ended) is None:
            self.resynchronise()
        else:
            self._submit(lambda live: live.restart(step.before, run=ended.run))

    @property
    def is_mixed(self) -> bool:
        return bool(spread_of(self.scenario) or theory_spread_of(self.scenario))

    def toggle_heterogeneity(self) -> None:
        changes = spread_changes(self.scenario, 0)
        now = {key: value_of(self.scenario, key) for key in changes}
        if self.is_mixed:
            self.change(changes)
            self._levelled = now, {key: value_of(self.scenario, key) for key in changes}
        elif self._levelled and self._levelled[1] == now:
            self.change(self._levelled[0])
        else:
            self.change(spread_changes(self.scenario, _PAPER_SPREAD))

    def next_theory(self) -> None:
        """The ODE, then with generations, then with the chance of n players too."""
        levels = list(LEVELS)
        following = levels[(levels.index(self.scenario.theory.level) + 1) % len(levels)]
        self.change(LEVELS[following])

    def toggle_units(self) -> None:
        """Between the theory matched to the simulation and the paper's own βx, βy and G(0)."""
        if self.scenario.theory.rates is not None:
            self.change({"theory.rates": None, "theory.response": "matched"})
        else:
            spread = spread_of(self.scenario)
            rates = [round(2 * (1 - spread), 9), round(2 * (1 + spread), 9)]
            self.change({"theory.rates": rates, "theory.response": "smooth"})

    def _record(self, scenario: Scenario, *, restarts: bool) -> EndedRun | None:
        Flow.of(scenario).check_speed()
        step = _Step(self.scenario, EndedRun() if restarts else None)
        self._steps.append(step)
        self.scenario = scenario
        for ended in [step.ended for step in self._steps if step.ended][:-_KEPT_RUNS]:
            ended.forget()
        return step.ended
