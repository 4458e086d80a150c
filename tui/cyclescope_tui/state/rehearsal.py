"""Compiling for the tour's later scenes while its first one plays."""

from collections.abc import Iterator

from cyclescope.scenario import Scenario
from cyclescope.scenario.theory import LEVELS
from cyclescope.simulation.engine import Simulation


def rehearse(scenarios: tuple[Scenario, ...]) -> Iterator[None]:
    """Load the kernels of every theory and every scene, one at a time, in the order of need."""
    from cyclescope.theory.orbit import Orbit

    for level in LEVELS.values():
        Orbit(scenarios[0].replace(level)).load_kernel()
    for scenario in scenarios:
        Simulation(scenario).load_kernel()
        Orbit(scenario).load_kernel()
        yield
