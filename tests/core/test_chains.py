"""The exact lifetime, against closed forms, fractions and plain runs of the engine."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

from cyclescope import lifetime, load
from cyclescope.analyses.lifetime.exact import exact_lifetime
from cyclescope.simulation.engine import Simulation
from cyclescope.theory.chains.absorption import mean_times
from tests.support import birth_death
from tests.support.chains import overshooting_game, solved_scenario

EVERYONE_MEETS = {"population.match_probability": 1, "rates.spread": 0}


@pytest.mark.parametrize(
    ("size", "selection", "mutation"), [(10, 1, 0.05), (50, 2, 0), (400, 3, 0)]
)
def test_a_birth_death_chain_to_the_last_digits(size, selection, mutation):
    scenario = birth_death.coexistence_game(size, selection, mutation)
    expected = birth_death.exact_lifetime(scenario)
    assert lifetime(scenario).lifetime == pytest.approx(expected, rel=1e-12)


def test_elimination_against_fractions():
    random = np.random.default_rng(0)
    moves, exits = 10 ** random.uniform(-30, -1, (7, 7)), 10 ** random.uniform(-90, -60, 7)
    exact = np.vectorize(Fraction)
    leaving = np.diag(exact(moves).sum(axis=1) + exact(exits)) - exact(moves)
    rows = np.column_stack([leaving, exact(np.ones(7))])
    for k in range(7):
        lead = rows[k] / rows[k, k]
        rows -= np.outer(rows[:, k], lead)
        rows[k] = lead
    assert mean_times(moves, exits) == pytest.approx(rows[:, -1].astype(float), rel=1e-14)


def assert_plain_runs_last(scenario, expected, runs):
    simulation, lengths = Simulation(scenario), []
    # These runs are short, and a batch goes on after a loss.
    start, simulation.batch = simulation.strategies, 16
    for _ in range(runs):
        simulation.set_strategies(start)
        lengths.append(simulation.first_loss(10**6))
    assert abs(np.mean(lengths) - expected) < 4 * np.std(lengths) / math.sqrt(runs)


@pytest.mark.parametrize("index", range(6))
def test_against_plain_runs(index):
    assert_plain_runs_last(*solved_scenario(index, 3, 40, (14, 12)), runs=1000)


@pytest.mark.slow
@pytest.mark.parametrize("index", range(6, 66))
def test_against_more_plain_runs(index):
    assert_plain_runs_last(*solved_scenario(index, 2, 60, (14, 12)), runs=4000)


@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("public-goods-a", {"game.group_size": 10, "game.rounds": 2, "rates.mean": 0.2}),
        ("rsp-neutral-a", {"population.rule": "invasion"}),
    ],
)
def test_one_group_of_everyone_and_contests_without_payoffs(preset, changes):
    start = {"population.size": 10, "population.start": [0.4, 0.3, 0.3]}
    scenario = load(preset, start | changes)
    assert_plain_runs_last(scenario, exact_lifetime(scenario).lifetime, runs=1000)


@pytest.mark.parametrize(
    ("size", "mutation", "text"), [(20, 0.01, "3.386346e5"), (30, 0, "2.759833e8")]
)
def test_losses_by_one_leap(size, mutation, text):
    found = lifetime(overshooting_game(size, mutation))
    assert (found.method, found.effort, found.figures()) == ("exact", 0, (text, "exact"))


@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("hawk-dove", {"population.match_probability": 0.9}),
        ("hawk-dove", {"rates.spread": 0.1}),
        ("hawk-dove", {"network.kind": "ring"}),
        ("hawk-dove", {"population.size": 100_000}),
        ("public-goods-a", {}),
    ],
)
def test_what_the_chain_leaves_to_the_sampler(preset, changes):
    base = EVERYONE_MEETS if preset == "hawk-dove" else {}
    assert exact_lifetime(load(preset, base | {"population.size": 20} | changes)) is None


def test_only_what_can_never_end_is_infinite():
    """Under the linear rule, the players only ever move towards the mix."""
    changes = {"population.schedule": "sequential", "population.size": 30}
    assert lifetime(load("hawk-dove", EVERYONE_MEETS | changes)).lifetime == math.inf
    found = lifetime(birth_death.coexistence_game(30, 10_000))
    assert (found.lifetime, found.low, found.method) == (None, 1e260, "exact")


def test_the_command_keeps_its_keys(command):
    settings = EVERYONE_MEETS | {"population.rule": "fermi", "population.size": 30}
    words = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    found = json.loads(command("lifetime", "hawk-dove", *words, "--json")[1])
    assert found["lifetime_interval"] == [found["lifetime"]] * 2
    assert (found["method"], found["converged"], found["effort"]) == ("exact", True, 0)
