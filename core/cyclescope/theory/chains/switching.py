"""What one update does, wherever the numbers of players alone decide its probabilities."""

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.base import PayoffTable
from cyclescope.scenario.games.pairwise import PairwiseGame

# Payoffs that differ by less than this fraction of the largest are equal but for rounding.
_TIE = 1e-14


def is_known(scenario: Scenario) -> bool:
    """Whether ``adoptions`` describes the simulation."""
    if not scenario.network.is_well_mixed or scenario.game.shape.roles > 1 or scenario.rule.draws:
        return False
    return has_certain_payoffs(scenario) or not scenario.rule.compares_payoffs


def has_certain_payoffs(scenario: Scenario) -> bool:
    """Whether everyone plays everyone, so that no payoff depends on whom one happened to meet."""
    if isinstance(scenario.game, PairwiseGame):
        return scenario.population.match_probability == 1
    return scenario.game.table.coplayers + 1 == scenario.population.size


def adoptions(scenario: Scenario, rates: Floats, counts: Integers) -> Floats:
    """[state, class, own, new]: the chance that a player who updates adopts a strategy.

    ``counts`` is [state, class, strategy], and ``rates`` is [class]. A player may adopt its own
    strategy, which undoes an earlier switch in the same generation.
    """
    population, table = scenario.population, scenario.game.table
    _, classes, strategies = counts.shape
    rule, games = scenario.rule, scenario.meetings.games_per_player
    if rule.compares_payoffs:
        gaps = games * _payoff_gaps(table, counts.sum(axis=1))
    else:
        gaps = (table.payoffs.T - table.payoffs)[None]
    # From here on the axes are [state, learner's class, own, model's class, new].
    response = np.vectorize(rule.response)(gaps, population.selection / games)[:, None, :, None, :]
    by_teacher = scenario.rates.applies_to == "teacher"
    rate = rates[:, None] if by_teacher else rates[:, None, None, None]
    oneself = np.eye(classes * strategies).reshape(classes, strategies, classes, strategies)
    models = (counts[:, None, None] - oneself).clip(min=0) / (population.size - 1)
    copies = (models * (rate * response).clip(0, 1)).sum(axis=3)
    chances: Floats = (1 - population.mutation) * copies + population.mutation / strategies
    return chances


def _payoff_gaps(table: PayoffTable, counts: Integers) -> Floats:
    """[state, own, new]: how much more one game pays the new strategy. Nobody plays itself."""
    from scipy.special import comb

    others = counts[:, None, :] - np.eye(counts.shape[1])
    # The co-players' line-up is hypergeometric: [state, own, line-up].
    ways = comb(others[:, :, None, :], table.lineups).prod(axis=3)
    payoffs = (ways * table.payoffs).sum(axis=2) / comb(counts[0].sum() - 1, table.coplayers)
    gaps = payoffs[:, None, :] - payoffs[:, :, None]
    return np.where(np.abs(gaps) > _TIE * np.abs(table.payoffs).max(), gaps, 0)
