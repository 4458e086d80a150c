"""The exact chain: two strategies, whose numbers change by one player at a time.

With k players of the first strategy among n, an update makes it k ± 1 with probability

    T±_k = k(n − k) / (n(n − 1)) · R±_k

where R depends on the rule. With a rate b, a lead Δ in mean payoff and a ratio r of fitness,

    fermi         R+ = min(1, b / (1 + exp(−w·Δ)))
    death-birth   R+ = min(1, b) · (n − 1) / (k + (n − k − 1)/r)
    birth-death   R+ = min(1, b) · n / (k + (n − k)/r)

and R− is the same with the two strategies exchanged.
See Traulsen and Hauert (2009), "Stochastic evolutionary game dynamics". All results are natural
logarithms.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.scenario.rules.base import Draw
from cyclescope.scenario.rules.fermi import Fermi
from cyclescope.scenario.rules.proportional import LINEAR, log_fitness
from cyclescope.theory.chains.switching import has_certain_payoffs

# Stands in for the logarithm of a fitness of 0. No sum of other linear fitnesses comes near it.
_LOG_OF_ZERO = -1e12


class Departure(NamedTuple):
    """One reason why the chain does not describe a scenario."""

    reason: str
    #: The changes that undo it. There are none where that would take another game.
    changes: dict[str, str | int]


#: The chain takes the mean over all groups, which a player earns only in the limit of many games.
RANDOM_GROUPS = Departure("payoffs depend on which groups happen to form", {})


class Contest(NamedTuple):
    #: That one player of the first strategy takes over, and that one of the second does.
    log_first: float
    log_second: float
    #: The mean number of generations that this takes when it happens. It is the same for both.
    log_time: float


def departures(scenario: Scenario) -> Iterator[Departure]:
    """Nothing, if the chain describes the simulation of this scenario without its mutation."""
    population = scenario.population
    is_moran = scenario.rule.draws in (Draw.NEIGHBOUR, Draw.PARENT)
    if not (is_moran or isinstance(scenario.rule, Fermi)):
        yield Departure(f"the rule is {population.rule}", {"population.rule": "fermi"})
    if mixed := mixed_rates(scenario):
        yield mixed
    if not scenario.network.is_well_mixed:
        changes: dict[str, str | int] = {"network.kind": "well-mixed"}
        if population.layout != "random":
            changes["population.layout"] = "random"
        yield Departure("the players are on a network", changes)
    if not is_moran and not has_certain_payoffs(scenario):
        if isinstance(scenario.game, PairwiseGame):
            yield Departure("not all pairs meet", {"population.match_probability": 1})
        else:
            yield RANDOM_GROUPS
    if population.schedule != "sequential" and population.update_count > 1:
        yield Departure("updates take effect together", {"population.schedule": "sequential"})


def mixed_rates(scenario: Scenario) -> Departure | None:
    """With the changes that give everyone the mean rate."""
    rates = scenario.rates
    if rates.values is None:
        return Departure("rates differ", {"rates.spread": 0}) if rates.spread else None
    if len(set(rates.values)) == 1:
        return None
    return Departure("rates differ", {"rates.kind": "uniform", "rates.spread": 0})


def contest(scenario: Scenario, first: int, second: int) -> Contest:
    """Solves the chain between two strategies, in time linear in n."""
    population, size = scenario.population, scenario.population.size
    counts = np.arange(1.0, size)
    rise, fall, odds = _steps(scenario, _advantage(scenario, first, second, counts), counts)
    # From k, the chance to reach n before k − 1 is 1/above[k − 1]. That to reach 0 before
    # k + 1 is 1/below[k].
    above, below = _running_sums(-odds[::-1])[::-1], _running_sums(odds)
    # Given that the first takes over, it stays at k for one over the rate of leaving for good.
    leaving = np.logaddexp(rise - above[1:], fall - below[:-1])
    stays = np.log(size * (size - 1) / (counts * (size - counts))) - leaving
    updates = stays.max() + math.log(np.exp(stays - stays.max()).sum())
    chances = -np.array([above[0], below[-1]])
    if _has_linear_fitness(scenario):
        chances[chances < _LOG_OF_ZERO / 2] = -np.inf
    return Contest(chances[0], chances[1], updates - math.log(population.update_count))


def _steps(scenario: Scenario, advantage: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """ln R+, ln R− and their difference, which is taken where it loses no digits."""
    rule, size = scenario.rule, scenario.population.size
    log_rate = math.log(scenario.mean_rate)
    if isinstance(rule, Fermi):
        rise, fall = (log_rate - np.logaddexp(0, way * advantage) for way in (-1, 1))
        odds = advantage - rise.clip(min=0) + fall.clip(min=0)
        return rise.clip(max=0), fall.clip(max=0), odds
    # Under death-birth, the player who dies does not compete for its own place.
    dead = int(rule.draws == Draw.NEIGHBOUR)

    def step(own: Floats, lead: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            rivals: Floats = np.logaddexp(np.log(own), np.log(size - own - dead) - lead)
        return min(log_rate, 0) + math.log(size - dead) - rivals

    rise, fall = step(counts, advantage), step(size - counts, -advantage)
    return rise, fall, rise - fall if dead else advantage


def _has_linear_fitness(scenario: Scenario) -> bool:
    return "population.fitness" in scenario.rule.keys and scenario.population.fitness == "linear"


def _running_sums(factors: Floats) -> Floats:
    """ln s_0, ln s_1, …, where s_0 = 1 and s_k = 1 + s_(k − 1)·exp(factors[k − 1]).

    Differences of cumulative sums would be simpler, and would lose every digit under strong
    selection.
    """
    return _scan(np.append(0.0, factors), np.zeros(len(factors) + 1))


def _scan(factors: Floats, terms: Floats) -> Floats:
    """s_k = term_k + factor_k·s_(k − 1) in logarithms, by joining the steps in pairs."""
    if len(terms) == 1:
        return terms
    sums, paired = terms.copy(), len(terms) // 2 * 2
    sums[1::2] = _scan(
        factors[1::2] + factors[:paired:2],
        np.logaddexp(terms[1::2], factors[1::2] + terms[:paired:2]),
    )
    sums[2::2] = np.logaddexp(terms[2::2], factors[2::2] + sums[1:-1:2])
    return sums


def _advantage(scenario: Scenario, first: int, second: int, counts: Floats) -> Floats:
    """w·Δ or ln r, at each count of the first strategy from 1 to n − 1. Nobody plays itself."""
    table, selection = scenario.game.table, scenario.population.selection
    theirs = np.flatnonzero(table.lineups[:, [first, second]].sum(axis=1) == table.coplayers)
    payoffs = table.payoffs[[first, second]][:, theirs[table.lineups[theirs, first].argsort()]]
    is_linear = _has_linear_fitness(scenario)
    if not is_linear:
        # Only differences count, and a common part would cost them digits.
        payoffs = payoffs - payoffs[0, 0]
    of_first = _mean_payoff(payoffs[0], counts - 1, len(counts))
    of_second = _mean_payoff(payoffs[1], counts, len(counts))
    if not is_linear:
        return selection * (of_first - of_second)
    fitness = np.vectorize(log_fitness)([of_first, of_second], selection, LINEAR)
    advantage: Floats = np.subtract(*fitness.clip(min=_LOG_OF_ZERO))
    return advantage


def _mean_payoff(payoffs: Floats, marked: Floats, others: int) -> Floats:
    """The hypergeometric mean of ``payoffs[s]``, where s co-players are among the ``marked``."""
    coplayers = len(payoffs) - 1
    total, all_marked = np.full(len(marked), payoffs[0]), np.ones(len(marked))
    # Horner's scheme in falling factorials. Each step adds one factor to every term.
    for drawn in range(coplayers):
        all_marked *= (marked - drawn) / (others - drawn)
        total *= (others - marked - (coplayers - 1 - drawn)) / (others - drawn)
        total += math.comb(coplayers, drawn + 1) * payoffs[drawn + 1] * all_marked
    return total
