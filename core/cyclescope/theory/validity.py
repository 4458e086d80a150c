"""Where the theory does not describe the simulation, however many players there are.

Every command and view takes its warning from ``caveats``. The theory meant here is the one that
is matched to the players: whoever gives it rates or a response of its own knows that it differs.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.notes import note
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario

# With fewer games than this, a payoff is too far from the normal law that the theory gives it.
_FEWEST_GAMES = 10
# With fewer, a player is too like its neighbours even in a random network.
_FEWEST_NEIGHBOURS = 8
# The part of all switching that may be lost to cut probabilities.
_TOLERATED_LOSS = 0.03
# A player's revisions in a generation. Half of this is the part that a second one undoes.
_MOST_SWITCHES = 0.123
# Encounters are sampled at this many mixes of strategies, and so many at each.
_MIXES, _ENCOUNTERS = 24, 16
_RATE_CLASSES = 4


class Caveat(NamedTuple):
    kind: Literal["network", "hubs", "neighbours", "few games", "cut", "large steps"]
    #: For a caption, in up to 24 characters.
    brief: str
    #: A clause that gives the cause, and the remedy if there is one.
    reason: str

    def __str__(self) -> str:
        return f"the theory may not describe this simulation: {self.reason}"


@lru_cache(maxsize=64)
def caveats(scenario: Scenario) -> tuple[Caveat, ...]:
    """The conditions that hold in this scenario, the gravest first."""
    # Nothing else matters beside a network.
    if caveat := _network(scenario):
        return (caveat,)
    found = _few_games(scenario), _cut(scenario), _large_steps(scenario)
    return tuple(caveat for caveat in found if caveat)


def note_caveats(scenario: Scenario) -> None:
    for caveat in caveats(scenario):
        note(str(caveat))


def _network(scenario: Scenario) -> Caveat | None:
    network = scenario.network
    if network.is_well_mixed:
        return None
    if not scenario.has_hubs:
        return Caveat("network", "ignores the network", "it is well mixed, and ignores the links")
    if not scenario.theory.degrees:
        reason = "it is well mixed, and ignores the hubs; set theory.degrees to include them"
        return Caveat("hubs", "ignores the hubs", reason)
    # Without the hubs' damping, the small delay that like neighbours cause adds up.
    damped = scenario.population.schedule != "synchronous"
    if damped and network.kind == "scale-free" and network.neighbours >= _FEWEST_NEIGHBOURS:
        return None
    reason = "it knows how many links each player has, and ignores that neighbours are alike"
    return Caveat("neighbours", "ignores local patches", reason)


def _few_games(scenario: Scenario) -> Caveat | None:
    meetings = scenario.population.meetings(scenario.game)
    noisy = scenario.rule.draws_games and meetings.variance_spread > 0
    if not noisy or meetings.games_per_player >= _FEWEST_GAMES:
        return None
    return Caveat(
        "few games",
        "rough: few games each",
        f"a player has only {numbers.general(meetings.games_per_player, 2)} games a generation, "
        f"and it takes about {_FEWEST_GAMES} for payoffs to be normally distributed",
    )


def _cut(scenario: Scenario) -> Caveat | None:
    chances, weights = _chances(scenario)
    lost = (weights @ np.maximum(chances - 1, 0)).sum()
    if lost <= _TOLERATED_LOSS * (weights @ chances).sum():
        return None
    return Caveat(
        "cut",
        "rough: rates too high",
        "some chances of switching exceed 1, and only the simulation cuts them; lower rates.mean",
    )


def _large_steps(scenario: Scenario) -> Caveat | None:
    population = scenario.population
    # Where everyone has one update, the generation clock is exact for steps of any size.
    exact = population.schedule == "synchronous" and scenario.theory.level != "ode"
    if exact or population.schedule == "sequential":
        return None
    chances, weights = _chances(scenario)
    # Each chance counts as often as it leads to a switch.
    chances = np.minimum(chances, 1)
    chance = float((weights @ chances**2).sum() / ((weights @ chances).sum() or 1))
    chance = population.mutation + (1 - population.mutation) * chance
    switches = chance * population.update_count / population.size
    if switches <= _MOST_SWITCHES:
        return None
    remedy = "lower population.updates"
    if population.schedule == "synchronous":
        remedy = 'set theory.clock to "generations"'
    return Caveat(
        "large steps",
        "rough: large steps",
        f"a player revises {numbers.general(switches, 2)} times a generation, "
        f"and it assumes small steps; {remedy}",
    )


@lru_cache(maxsize=2)
def _chances(scenario: Scenario) -> tuple[Floats, Floats]:
    """The uncut chance to switch [class, encounter] in a fixed sample, and the classes' weights."""
    rule, meetings = scenario.rule, scenario.meetings
    table, shape = scenario.game.table, scenario.game.shape
    random = np.random.default_rng(0)
    roles, gaps = np.arange(_MIXES) % shape.roles, []
    for role in roles:
        shares = shape.normalised(random.exponential(size=shape.strategies))
        own = np.where(shape.role_of == role, shares, 0)
        learners, models = random.choice(len(shares), (2, _ENCOUNTERS), p=own)
        if not rule.compares_payoffs:
            gaps.append(table.payoffs[models, learners] - table.payoffs[learners, models])
            continue
        lineups = table.chances(shares)
        means, squares = table.payoffs @ lineups, table.payoffs**2 @ lineups
        variances = meetings.variance_spread * squares - meetings.variance_offset * means**2
        noise = np.sqrt(np.maximum(variances[learners] + variances[models], 0))
        lead = meetings.games_per_player * meetings.playing * (means[models] - means[learners])
        gaps.append(lead + noise * random.normal(size=_ENCOUNTERS))
    selection = scenario.population.selection / meetings.games_per_player
    responses = [rule.response(gap, selection) for gap in np.concatenate(gaps).tolist()]
    rates, weights = scenario.rate_classes(_RATE_CLASSES)
    return rates[roles.repeat(_ENCOUNTERS)].T * np.maximum(responses, 0), weights
