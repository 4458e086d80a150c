"""Playing the guided tour."""

from collections.abc import Iterator, Mapping
from typing import Any

from cyclescope.errors import InputError
from cyclescope.files.scenario import changed, load
from cyclescope.scenario import Scenario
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
    """Only the run's thread plays it."""

    def __init__(self, changes: Mapping[str, Any]) -> None:
        self.scenarios = [_scenario(scene, changes) for scene in SCENES]
        self.scenes, self.index = SCENES, 0
        self.looping = self.finished = False
        self._beat: Beat = (0, str)
        self._script: Iterator[Beat] = iter(())

    @property
    def caption(self) -> str:
        return self._beat[1]()

    def begin(self, live: LiveRun, index: int) -> None:
        live.restart(self.scenarios[index])
        assert live.run is not None
        self.index, self.finished = index, False
        self._script = SCENES[index].script(live, live.run)
        self._beat = next(self._script)

    def move(self, direction: int, live: LiveRun) -> None:
        self.begin(live, (self.index + direction) % len(SCENES))

    def step(self, live: LiveRun, generations: int) -> None:
        """Beats fall on their generations, whatever the frame rate."""
        while generations and (run := live.run):
            count = (
                generations if self.finished else min(generations, self._beat[0] - run.generation)
            )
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
