"""The measurements behind the Map view, made in the background and kept while they apply."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from cyclescope.errors import InputError
from cyclescope.experiments import maps
from cyclescope.experiments.grid import Axis
from cyclescope.experiments.maps import Survey
from cyclescope.experiments.workers import spare_cores, threads
from cyclescope.scenario import Scenario
from cyclescope.theory.thresholds import Crossing, crossings

LAYERS = ("eigenvalue", "amplitude", "coexistence")


@dataclass(unsafe_hash=True)
class Surveys:
    """Over two axes, or along one where ``rows`` is None."""

    scenario: Scenario
    columns: Axis
    rows: Axis | None
    runs: int
    horizon: int
    crossings: list[Crossing] = field(default_factory=list, compare=False)

    def __post_init__(self) -> None:
        measures: dict[str, maps.Measure] = {
            "eigenvalue": maps.leading_growth,
            "amplitude": partial(maps.cycle_amplitude, generations=self.horizon),
            "coexistence": partial(maps.coexistence, runs=self.runs, generations=self.horizon),
        }
        self.layers = {
            name: Survey(self.scenario, self.columns, self.rows, m) for name, m in measures.items()
        }

    def fill(self, layer: str, cancel: threading.Event) -> Iterator[int]:
        """Counts the cells that it measures."""
        return (count for count, _ in enumerate(self._fill(layer, cancel)))

    def _fill(self, layer: str, cancel: threading.Event) -> Iterator[None]:
        """The eigenvalues come first, since every layer shows their boundary."""
        # Only the simulation releases the GIL, so only it gains from more threads.
        with threads(1, cancel) as workers:
            yield from self.layers["eigenvalue"].fill(workers)
            if self.rows is None and not self.columns.whole:
                self._find_crossings()
            if layer == "amplitude":
                yield from self.layers[layer].fill(workers)
        if layer == "coexistence":
            with threads(spare_cores(), cancel) as workers:
                yield from self.layers[layer].fill(workers)

    def _find_crossings(self) -> None:
        growth = self.layers["eigenvalue"].values[0]
        known = [
            value
            for value, rate in zip(self.columns.values, growth, strict=True)
            if math.isfinite(rate)
        ]
        try:
            self.crossings = crossings(self.scenario, self.columns.key, known)
        except InputError:
            self.crossings = []
