"""Which keys make a difference in a scenario."""

from cyclescope.games.pairwise import PairwiseGame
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
