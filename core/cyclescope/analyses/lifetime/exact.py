"""The lifetimes that need no simulation."""

import math

import numpy as np

from cyclescope.analyses.lifetime.result import EXACT, Lifetime
from cyclescope.scenario import Scenario
from cyclescope.simulation.start import draw_start
from cyclescope.theory.chains import counts


def exact_lifetime(scenario: Scenario) -> Lifetime | None:
    """None unless it follows from the start, or from a Markov chain that is small enough."""
    _, ranks, start = draw_start(scenario)
    mean, roles = scenario.mean_rate, enumerate(ranks)
    rates = np.concatenate([scenario.rates.of_players(mean, each, role) for role, each in roles])
    everyone = len(scenario.strategies)
    if len(set(start.tolist())) < everyone:
        return _exactly(0.0, "A strategy is absent at the start.")
    if not scenario.population.mutation:
        if not rates.any():
            return _exactly(math.inf, "Every rate is 0, so nobody ever switches.")
        if scenario.rates.applies_to == "learner" and len(set(start[rates == 0])) == everyone:
            reason = "Each strategy has a player whose rate is 0, and who never leaves it."
            return _exactly(math.inf, reason)
    if not counts.is_solvable(scenario, rates):
        return None
    generations, is_bound = counts.lifetime(scenario, rates, start)
    if is_bound:
        reason = "The Markov chain was solved, and its times are too long for floating point."
        return Lifetime(None, generations, math.inf, EXACT, 0, (reason,))
    if math.isinf(generations):
        return _exactly(
            math.inf, "The players can reach a mix from which no strategy is ever lost."
        )
    return _exactly(generations, "Solved from the Markov chain of how many play each strategy.")


def _exactly(generations: float, reason: str) -> Lifetime:
    return Lifetime(generations, generations, generations, EXACT, 0, (reason,))
