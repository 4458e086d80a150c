"""The Moran process on a graph (Lieberman, Hauert and Nowak 2005; Ohtsuki et al. 2006).

Under death-birth a random player takes the strategy of a neighbour, drawn in proportion to
fitness. Under birth-death a player is drawn so from everyone, and a random neighbour takes its
strategy.
"""

from cyclescope.scenario.rules.base import Draw, ScenarioLike
from cyclescope.scenario.rules.proportional import FITNESS_KEYS, Proportional


class DeathBirth(Proportional):
    summary = "are replaced by the offspring of fit neighbours"
    keys = (*FITNESS_KEYS, "population.fitness")
    draws = Draw.NEIGHBOUR


class BirthDeath(Proportional):
    summary = "breed by fitness, and their offspring replace neighbours"
    keys = (*FITNESS_KEYS, "population.fitness")
    draws = Draw.PARENT

    def refusal(self, scenario: ScenarioLike) -> str | None:
        if scenario.values["population.schedule"] == "synchronous":
            return 'picks a parent first, so not everyone can update at once; try "death-birth"'
        return super().refusal(scenario)
