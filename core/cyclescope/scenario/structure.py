"""What follows from a game, a population and a network together."""

from collections.abc import Callable

import numpy as np

from cyclescope.arrays import Integers
from cyclescope.errors import InputError
from cyclescope.scenario.games import Game
from cyclescope.scenario.games.base import Meetings
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.scenario.network import Network
from cyclescope.scenario.population import Population
from cyclescope.scenario.rules import RULES

# The largest mean at which no spread takes a probability past 1.
_MEAN_PROBABILITY = 0.5


def check(game: Game, population: Population, network: Network) -> None:
    """Raise ``InputError`` for a combination that has no meaning."""
    topology = network.topology(population.size)
    if topology is not None and game.shape.roles > 1:
        raise InputError(
            f'network.kind: found "{network.kind}"; two populations can only be well mixed'
        )
    if topology is not None:
        topology.check()
    if population.layout == "centre" and (topology is None or topology.middle is None):
        raise InputError(
            f'population.layout: "centre" needs a middle, and network.kind "{network.kind}" '
            "has none; allowed: a lattice or a ring"
        )
    if topology is None or isinstance(game, PairwiseGame):
        return
    if network.self_play:
        raise InputError(f'network.self_play: "{game.kind}" is played in groups, not with oneself')
    if topology.common_degree != (coplayers := game.table.coplayers):
        found = f"{topology.common_degree} each" if topology.common_degree else "unequal numbers"
        raise InputError(
            f'network.neighbours: in "{game.kind}" a player and its neighbours form one group of '
            f"{coplayers + 1}, so everyone needs {coplayers} neighbours; here they have {found}"
        )


def occasions_to_play(game: Game, population: Population) -> int:
    """The groups that a well-mixed player may be drawn into, or the opponents that it may meet."""
    opponents = population.size - 1 if game.shape.roles == 1 else population.size
    return population.meetings(game).rounds or opponents


def meetings(game: Game, population: Population, network: Network) -> Meetings:
    """c, and the variance of a payoff where co-players are drawn from the whole population."""
    topology, chance = network.topology(population.size), population.chance_to_meet
    if topology is None:
        summed = population.meetings(game)
    elif isinstance(game, PairwiseGame):
        games = chance * topology.mean_degree
        summed = Meetings(games, games, games * chance)
    else:
        summed = Meetings(1.0, 1.0, 1.0, rounds=population.size)
    if population.payoffs == "summed":
        return summed
    # An average varies with whom one meets, and with whether one meets anybody.
    occasions = topology.mean_degree if topology else occasions_to_play(game, population)
    idle = max(1 - summed.games_per_player / occasions, 0) ** occasions
    if network.self_play or (topology and summed.rounds) or not RULES[population.rule].draws_games:
        idle = 0.0
    variance = min(summed.variance_spread / summed.games_per_player**2, 1 - idle)
    return Meetings(1.0, variance, variance - idle * (1 - idle), summed.rounds, 1 - idle)


def payoff_range(
    game: Game, population: Population, network: Network, degrees: Callable[[], Integers]
) -> tuple[float, float]:
    """The least and the most that a player can expect if all its links play, as f/c."""
    payoffs, role = game.table.payoffs, game.shape.role_of
    topology = network.topology(population.size)
    if game.shape.roles > 1:
        payoffs = payoffs[role[:, None] != role]
    if topology and isinstance(game, PairwiseGame) and population.payoffs == "summed":
        each = np.array([topology.common_degree]) if topology.common_degree else degrees()
        totals = np.multiply.outer([each.min(), each.max()], payoffs)
        payoffs = (totals + network.self_play * payoffs.diagonal()[:, None]) / topology.mean_degree
    return float(payoffs.min()), float(payoffs.max())


def default_rate(game: Game, population: Population, network: Network) -> float:
    """The mean adaptation rate where the scenario gives none."""
    topology, rule = network.topology(population.size), RULES[population.rule]
    summed = population.payoffs == "summed"
    if topology is None and rule.draws_games:
        rate = game.default_rate(population.size)
        if summed or rule.rate_is_probability:
            return rate
        return rate * population.meetings(game).games_per_player
    if topology is None or rule.rate_is_probability:
        return _MEAN_PROBABILITY
    widest_gap = float(np.ptp(np.append(game.table.payoffs, 0)))
    if summed and isinstance(game, PairwiseGame):
        widest_gap *= topology.mean_degree + network.self_play
    return _MEAN_PROBABILITY / (widest_gap if widest_gap > 1e-100 else 1)
