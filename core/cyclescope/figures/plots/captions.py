"""What a panel is called."""

from cyclescope.analyses.forecast import LABELS
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.theory.validity import caveats


def simulation(scenario: Scenario) -> str:
    where = "" if scenario.network.is_well_mixed else f" on {network(scenario)}"
    if scenario.game.shape.roles > 1:
        where += " a side"
    return f"Simulation of {scenario.population.size:,} players{where}"


def network(scenario: Scenario) -> str:
    kind = scenario.network.kind
    rewired = "rewired " if scenario.network.rewiring and kind in ("lattice", "ring") else ""
    names = {"lattice": "lattice", "ring": "ring", "file": "network"}
    return f"a {rewired}{names.get(kind, f'{kind} network')}"


def theory(scenario: Scenario) -> str:
    level = scenario.theory.level
    if level == "generations" and scenario.population.schedule == "sequential":
        level = "ode"  # Updates that come one by one have no generation clock.
    name = LABELS[level]
    if scenario.theory_has_hubs:
        name += ", by degree"
    warnings = [caveat.brief for caveat in caveats(scenario)[:1]]
    return "\n".join([f"Theory ({name})", *warnings])


def spread(value: float) -> str:
    return f"spread {numbers.plain(value, 3)}"
