import itertools

import numpy as np
import pytest
from hypothesis import given, strategies as st

from cyclescope import Scenario, load


def test_public_goods_reference_values():
    game = load("public-goods-a").game
    assert game.mean_payoffs([0.2, 0.3, 0.5]) == pytest.approx([0.835, 0.7975, 1], abs=1e-14)
    assert game.interior_equilibrium() == pytest.approx(
        [0.26933012, 0.26933012, 0.46133976], abs=5e-9
    )


@given(st.integers(3, 50), st.floats(0.01, 0.99), st.floats(0.01, 0.99))
def test_public_goods_equilibrium_levels_the_payoffs(size, along, loner):
    multiplier = 2 + along * (size - 2)
    game = Scenario(
        game={
            "kind": "public-goods",
            "group_size": size,
            "multiplier": multiplier,
            "loner_payoff": loner * (multiplier - 1),
        }
    ).game
    shares = game.interior_equilibrium()
    assert shares.min() > 0
    assert game.mean_payoffs(shares) == pytest.approx([game.loner_payoff] * 3, rel=1e-10)


@pytest.mark.parametrize(
    "changes", [{"multiplier": 2}, {"multiplier": 5}, {"loner_payoff": 2}, {"loner_payoff": 0}]
)
def test_public_goods_without_an_interior_equilibrium(changes):
    assert Scenario(game={"kind": "public-goods", **changes}).game.interior_equilibrium() is None


@given(st.lists(st.floats(0.05, 5), min_size=6, max_size=6))
def test_cyclic_equilibrium_is_the_papers_formula(payoffs):
    a1, a2, a3, b1, b2, b3 = payoffs
    expected = np.array(
        [a2 * a3 + a3 * b2 + b2 * b3, a1 * a3 + a1 * b3 + b1 * b3, a1 * a2 + a2 * b1 + b1 * b2]
    )
    game = Scenario(game={"kind": "cyclic", "a": payoffs[:3], "b": payoffs[3:]}).game
    assert game.interior_equilibrium() == pytest.approx(expected / expected.sum(), rel=1e-12)


def test_imhof_fudenberg_nowak_matrix():
    expected = [[30, 1, 30], [50, 10, 14], [29.2, 8.3, 29.2]]
    assert load("allc-alld-tft").game.matrix() == pytest.approx(np.array(expected), abs=1e-13)


chances = st.lists(st.floats(0, 1), min_size=5, max_size=5)


@given(chances, chances, st.floats(0, 0.5))
def test_repeated_payoffs_against_every_possible_match(own, other, error):
    stage, expected = [[3, 0], [5, 1]], 0.0
    for moves in itertools.product(itertools.product((0, 1), repeat=2), repeat=4):
        chance, states = 1.0, (0, 0)
        for mine, theirs in moves:
            for strategy, state, defects in zip((own, other), states, (mine, theirs), strict=True):
                cooperates = strategy[state] * (1 - error) + (1 - strategy[state]) * error
                chance *= 1 - cooperates if defects else cooperates
            states = (1 + 2 * mine + theirs, 1 + 2 * theirs + mine)
        expected += chance * sum(stage[mine][theirs] for mine, theirs in moves)
    strategies = [{"probabilities": own, "cost": 0.25}, other]
    game = Scenario(
        game={
            "kind": "repeated",
            "payoffs": stage,
            "rounds": 4,
            "error": error,
            "strategies": strategies,
        }
    ).game
    assert game.matrix()[0, 1] == pytest.approx(expected - 0.25, abs=1e-12)


def test_win_stay_lose_shift_alternates_against_a_defector():
    game = Scenario(
        game={"kind": "repeated", "payoffs": [[3, 0], [5, 1]], "strategies": ["wsls", "ALLD"]}
    ).game
    assert game.matrix().tolist() == [[30, 5], [30, 10]]
