"""Playing the guided tour."""

from collections.abc import Iterator, Mapping
from typing import Any

from cyclescope.errors import InputError
from cyclescope.files.scenario import changed, load
from cyclescope.scenario import Scenario
from cyclescope.scenario.theory import LEVELS
from cyclescope.simulation.engine import Simulation
from cyclescope.theory.orbit import Orbit
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.scenes import SCENES, Beat, Scene


def _scenario(scene: Scene, changes: Mapping[str, Any]) -> Scenario:
    preset = load(scene.preset)
    try:
        return changed(preset, {**changes, **scene.changes})
    except InputError:
        # What suits a well-mixed population, such as its size, need not suit a lattice.
        if preset.network.is_well_mixed:
            raise
        return preset


class Tour:
    """Only the run's thread plays it. A scene goes on until the next one's code is compiled."""

    def __init__(self, changes: Mapping[str, Any]) -> None:
        self.scenarios = [_scenario(scene, changes) for scene in SCENES]
        self.scenes, self.index = SCENES, 0
        self.looping = self.finished = False
        #: How many scenes can begin without a wait, and one that is to begin as soon as it can.
        self.ready = len(SCENES)
        self._awaited: int | None = None
        self._beat: Beat = (0, str)
        self._script: Iterator[Beat] = iter(())

    def rehearse(self) -> Iterator[None]:
        """Load the kernels of every theory and every scene, in the order of need."""
        for level in LEVELS.values():
            Orbit(self.scenarios[0].replace(level)).load_kernel()
        for count, scenario in enumerate(self.scenarios, 1):
            Simulation(scenario).load_kernel()
            Orbit(scenario).load_kernel()
            self.ready = count
            yield

    @property
    def caption(self) -> str:
        if self._awaited is not None:
            return f'The scene "{SCENES[self._awaited].title}" follows as soon as it is prepared.'
        return self._beat[1]()

    def begin(self, live: LiveRun, index: int) -> None:
        live.restart(self.scenarios[index])
        assert live.run is not None
        self.index, self.finished, self._awaited = index, False, None
        self._script = SCENES[index].script(live, live.run)
        self._beat = next(self._script)

    def move(self, direction: int, live: LiveRun) -> None:
        latest = self.index if self._awaited is None else self._awaited
        self._awaited = (latest + direction) % len(SCENES)
        self.go_on(live)

    def go_on(self, live: LiveRun) -> None:
        if self._awaited is not None and self._awaited < self.ready:
            self.begin(live, self._awaited)

    def step(self, live: LiveRun, generations: int) -> None:
        """Beats fall on their generations, whatever the frame rate."""
        while generations and (run := live.run):
            if self.finished or self._awaited is not None:
                run.advance(generations)
                return
            count = min(generations, self._beat[0] - run.generation)
            run.advance(count)
            generations -= count
            if run.generation >= self._beat[0]:
                self._next_beat(live)

    def _next_beat(self, live: LiveRun) -> None:
        if (beat := next(self._script, None)) is not None:
            self._beat = beat
        elif self.index + 1 < len(SCENES) or self.looping:
            self.move(1, live)
        else:
            self.finished = True
