import itertools

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from cyclescope import InputError, Run, Scenario, equilibria, load
from cyclescope.scenario.games.base import lineups


def game_of(**keys):
    return Scenario(game={"kind": "reciprocity", **keys}).game


def round_by_round(game, shares):
    z, _, x = shares
    good, payoffs = np.full(3, game.reputation), np.zeros(3)
    for _ in range(game.rounds):
        gives = (1 - game.error) * np.array([1, 0, good @ shares])
        payoffs += game.benefit * (1 - game.error) * (z + x * good) - game.cost * gives
        good = gives
    return payoffs


@pytest.mark.parametrize(
    ("reputation", "error", "shares", "eigenvalue"),
    [
        (0.5, 0, (11 / 32, 11 / 32, 5 / 16), 0.137232j),
        (0.8, 0, (0.55, 0.1375, 0.3125), 0.109786j),
        (0.5, 0.05, (0.3618421, 0.3092105, 0.3289474), -0.015127 + 0.122719j),
    ],
)
def test_reference_values(reputation, error, shares, eigenvalue):
    point = equilibria(load("reciprocity", {"game.reputation": reputation, "game.error": error}))[0]
    assert point.shares == pytest.approx(shares, abs=5e-8)
    assert point.standard.eigenvalues[0] == pytest.approx(eigenvalue, abs=7e-7)
    assert point.standard.verdict == ("stable" if error else "marginal")


unit = st.floats(0, 1)


@settings(max_examples=40)
@given(st.integers(1, 20), unit, unit, unit, st.tuples(unit, unit, st.floats(0.01, 1)))
def test_the_table_is_the_sum_over_rounds(rounds, cost, error, reputation, weights):
    game = game_of(benefit=2, cost=cost, rounds=rounds, error=error, reputation=reputation)
    shares = np.array(weights) / sum(weights)
    assert game.mean_payoffs(shares) == pytest.approx(round_by_round(game, shares), abs=1e-11)


@pytest.mark.parametrize("rounds", [1, 2, 5])
@pytest.mark.parametrize("cost", [0, 0.25, 0.7, 1])
def test_rest_points_against_a_scan_of_the_simplex(rounds, cost):
    grid = np.array(lineups(3, 6)) / 6
    for error, reputation in itertools.product((0, 0.1, 1), (0, 0.5, 1)):
        keys = {"rounds": rounds, "cost": cost, "error": error, "reputation": reputation}
        game, points = game_of(**keys), equilibria(Scenario(game={"kind": "reciprocity", **keys}))
        for point in points:
            x = point.shares
            gains = round_by_round(game, x) - round_by_round(game, x) @ x
            assert abs(x * gains).max() < 1e-12, keys
            assert point.nash == (gains.max() < 1e-12), keys
            if point.nash and point.ess is not None:
                near = (x + 1e-3 * (y - x) for y in grid if abs(y - x).max() > 1e-9)
                superior = all((x - y) @ round_by_round(game, y) > 1e-13 for y in near)
                assert point.ess == superior, keys
        if points[0].dimension == 2:
            continue
        for edge in itertools.combinations(range(3), 2):
            first, second = np.eye(3)[list(edge)]
            line = (first + t * (second - first) for t in np.linspace(1e-4, 1 - 1e-4, 6))
            gaps = np.round([(first - second) @ round_by_round(game, y) for y in line], 13)
            on_it = [
                point.dimension
                for point in points
                if (point.shares if point.end_points is None else point.end_points.sum(axis=0))
                .nonzero()[0].tolist() == list(edge)
            ]  # fmt: skip
            assert on_it == ([1] if not gaps.any() else [0] if gaps[0] * gaps[-1] < 0 else []), keys


def test_a_large_population_follows_the_theory():
    changes = {"population.size": 20_000, "population.updates": 2000, "rates.mean": 0.01}
    series = Run(load("reciprocity", changes | {"population.start": [0.5, 0.4, 0.1]})).advance(40)
    assert abs(series.theory[-1] - series.theory[0]).max() > 0.1
    assert series.simulation == pytest.approx(series.theory, abs=0.025)


def test_a_game_needs_as_many_players_as_rounds():
    with pytest.raises(InputError, match=r"game\.rounds: found 11; allowed: at most"):
        load("reciprocity", {"game.rounds": 11, "population.size": 10})


def test_on_a_lattice_each_player_and_its_neighbours_form_a_group():
    lattice = {"network.kind": "lattice", "population.size": 100, "population.start": [0, 0, 1]}
    run = Run(load("reciprocity", lattice | {"game.error": 0.1}))
    run.advance(1)
    assert run.simulation.earnings == pytest.approx(round_by_round(run.scenario.game, [0, 0, 1])[2])
    with pytest.raises(InputError, match="everyone needs 2 neighbours"):
        load("reciprocity", lattice | {"game.rounds": 3})
