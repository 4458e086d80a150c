"""A seed keeps its trajectory. The stored ones come from release 0.1.0."""

import json
from pathlib import Path

from cyclescope import load
from cyclescope.simulation.engine import Simulation

STORED = Path(__file__).parents[1] / "formats" / "trajectories-0.1.0.jsonl"


def test_runs_end_with_the_released_counts_and_random_state():
    for stored in map(json.loads, STORED.read_text().splitlines()):
        simulation = Simulation(load(stored["preset"]).replace(stored["changes"]))
        counts = simulation.advance(stored["generations"])[-1, 0].tolist()
        word = f"{int(simulation.state()['generator'][0]):016x}"
        assert stored | {"counts": counts, "generator": word} == stored
