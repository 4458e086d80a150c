"""What the rules share that draw in proportion to fitness, F, which follows from expected payoffs.

A rule that imitates draws a player, so G[i, j] = F_i / Σ X_l F_l in an infinite, well-mixed
population. Any other draws a strategy, so G[i, j] = F_i / Σ F_l.
"""

import math
from functools import cache

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.compiled import helper
from cyclescope.scenario.rules.base import (
    SELECTION,
    VARIANT,
    CompiledSwitching,
    Prospects,
    Rule,
    ScenarioLike,
    Tuning,
)

#: The keys that all of them read.
FITNESS_KEYS = ("population.selection", "population.payoffs", "network.self_play")
EXPONENTIAL, LINEAR = range(2)
# Of the fitness of an absent strategy over the fittest present one. Its square must not overflow.
_LARGEST_EXPONENT = 300.0
# G exceeds this only for a share below its inverse, which no population is large enough to have.
# An orbit would then move faster than any solver can follow.
_STEEPEST = 1e6
# What rounding may leave below a fitness of exactly 0.
_ROUNDING = 1e-12


def log_fitness(payoff: float, selection: float, variant: float) -> float:
    """From the mean payoff of a game, f/c. The engine compiles this function as it stands."""
    if variant == EXPONENTIAL:
        return selection * payoff
    fitness = 1 - selection + selection * payoff
    return math.log(fitness) if fitness > 0 else -math.inf


class Proportional(Rule):
    def refusal(self, scenario: ScenarioLike) -> str | None:
        tuning = self.tuning(scenario)
        if tuning.variant != LINEAR:
            return None
        lowest = scenario.payoff_range[0]
        if 1 - tuning.selection + tuning.selection * lowest >= -_ROUNDING:
            return None
        return (
            f"would give a negative fitness to a player who earns {lowest:.4g} a game; allowed: "
            f'population.selection up to 1/{1 - lowest:.4g}, or population.fitness "exponential"'
        )

    def tuning(self, scenario: ScenarioLike) -> Tuning:
        values = scenario.values
        is_linear = "population.fitness" in self.keys and values["population.fitness"] == "linear"
        return Tuning(values["population.selection"], variant=LINEAR if is_linear else EXPONENTIAL)

    def steepness(self, tuning: Tuning, payoff_range: float) -> float:
        return max(tuning.selection * payoff_range / (2 if self.imitates else 4), 1.0)

    def switching(self, tuning: Tuning, prospects: Prospects) -> tuple[Floats, Floats]:
        shares, d_shares = prospects.shares, prospects.d_shares
        if not self.imitates:
            shares, d_shares = np.ones_like(shares), np.zeros_like(d_shares)
        means, selection = prospects.means, tuning.selection
        if tuning.variant == LINEAR:
            fitness = np.maximum(1 - selection + selection * means, 0)
            d_fitness = selection * prospects.d_means
        else:
            lead = means - means[shares > 0].max()
            fitness = np.exp(np.minimum(selection * lead, _LARGEST_EXPONENT))
            d_fitness = selection * fitness[:, None] * prospects.d_means
        if not shares @ fitness:
            fitness, d_fitness = np.ones_like(fitness), np.zeros_like(d_fitness)
        mean, d_mean = shares @ fitness, shares @ d_fitness + fitness @ d_shares
        value = fitness / mean
        slopes = (d_fitness - value[:, None] * d_mean) / mean
        return value[:, None], slopes[:, None]

    def compiled_switching(self) -> CompiledSwitching:
        return _compiled(self.imitates)


@cache
def _compiled(imitates: bool) -> CompiledSwitching:
    logarithm = helper(log_fitness)

    @helper
    def fill(
        tuning: Floats, shares: Floats, means: Floats, _noise: Floats, _: Floats, out: Floats
    ) -> None:
        highest, mean = -math.inf, 0.0
        for i in range(len(shares)):
            out[i, i] = logarithm(means[i], tuning[SELECTION], tuning[VARIANT])
            if shares[i] > 0 or not imitates:
                highest = max(highest, out[i, i])
        for i in range(len(shares)):
            lead = out[i, i] - highest if highest > -math.inf else 0.0
            out[i, i] = math.exp(min(lead, _LARGEST_EXPONENT))
            mean += shares[i] * out[i, i] if imitates else out[i, i]
        for i in range(len(shares)):
            value = min(out[i, i] / mean, _STEEPEST)
            for j in range(len(shares)):
                out[i, j] = value if i != j else 0.0

    return fill
