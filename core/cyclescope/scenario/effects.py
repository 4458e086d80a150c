"""Which keys make a difference in a scenario."""

from collections.abc import Iterable

from cyclescope.games.pairwise import PairwiseGame
from cyclescope.notes import note
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import declared, value_of


def matters(scenario: Scenario, key: str) -> bool:
    """Whether a declared key has any effect, given the others."""
    if key == "population.match_probability":
        return isinstance(scenario.game, PairwiseGame)
    if key == "theory.classes":
        return scenario.rates.kind == "uniform" and scenario.theory.rates is None
    needs = declared(scenario)[key].needs
    return needs is None or value_of(scenario, f"{key.split('.')[0]}.{needs[0]}") in needs[1]


def note_idle_keys(scenario: Scenario, keys: Iterable[str]) -> None:
    """Warn of each of these keys that has no effect."""
    known = declared(scenario)
    for key in keys:
        if key in known and not matters(scenario, key):
            note(f"{key} has no effect in this scenario")
