import itertools
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import optimize

from cyclescope import Scenario, equilibria, load, stability


def of(matrix):
    return equilibria(Scenario(game={"payoffs": matrix}))


@pytest.mark.parametrize(
    ("preset", "shares", "eigenvalues"),
    [
        (
            "allc-alld-tft",
            (0.375857, 0.098765, 0.525377),
            [0.234294 + 2.373216j, 0.234294 - 2.373216j],
        ),
        ("zeeman", [1 / 3] * 3, [(-1 + math.sqrt(2) * 1j) / 3, (-1 - math.sqrt(2) * 1j) / 3]),
        ("chaos", [1 / 4] * 4, [0.341105 + 1.982317j, 0.341105 - 1.982317j, -3.182209]),
    ],
)
def test_reference_games(preset, shares, eigenvalues):
    interior = equilibria(load(preset))[0]
    assert interior.shares == pytest.approx(shares, abs=5e-7)
    assert interior.standard.eigenvalues == pytest.approx(eigenvalues, abs=1e-6)
    assert interior.nash


def test_zeemans_game_in_full():
    found = [
        (point.shares.round(3).tolist(), point.nash, point.standard.verdict)
        for point in equilibria(load("zeeman"))
    ]
    assert found == [
        ([0.333] * 3, True, "stable"),
        ([0.8, 0, 0.2], True, "unstable"),
        ([0, 0.625, 0.375], False, "unstable"),
        ([1, 0, 0], True, "stable"),
        ([0, 1, 0], False, "unstable"),
        ([0, 0, 1], False, "unstable"),
    ]


def test_the_interior_point_has_the_scenarios_own_stability():
    assert np.array_equal(
        equilibria(load())[0].stability.eigenvalues, stability(load()).eigenvalues
    )


def test_a_line_of_equilibria_has_its_end_points():
    line = of([[0, 1, 0, -1], [-1, 0, 1, 0], [0, -1, 0, 1], [1, 0, -1, 0]])[0]
    assert (line.isolated, line.dimension, line.nash_throughout) == (False, 1, True)
    assert line.end_points.tolist() == [[0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5]]


def test_a_neutral_game_is_one_continuum():
    whole, *corners = of([[1] * 12] * 12)
    assert (whole.dimension, len(whole.end_points), len(corners)) == (11, 12, 12)
    assert not any(corner.isolated for corner in corners)


def test_a_coordination_game_rests_on_every_face():
    assert len(of(np.eye(9))) == 2**9 - 1


def test_decimals_that_cancel_count_as_degenerate():
    assert of([[0.1 + 0.2, 1 / 3], [0.3, 1 - 2 / 3]])[0].dimension == 1


def is_listed(shares, points):
    for point in points:
        ends = point.shares[None] if point.end_points is None else point.end_points
        if optimize.nnls(ends.T, shares)[1] < 1e-9:
            return True
    return False


def check_honest_and_complete(matrix):
    matrix, points = np.array(matrix), of(matrix)
    assert any(point.nash for point in points)
    json.dumps([point.to_dict() for point in points], allow_nan=False)
    for point in points:
        for shares in [point.shares, *([] if point.end_points is None else point.end_points)]:
            assert shares.min() >= 0
            assert shares.sum() == pytest.approx(1)
            assert shares * (matrix @ shares - shares @ matrix @ shares) == pytest.approx(
                0, abs=1e-9
            )
        assert point.nash == (
            (matrix @ point.shares).max() <= point.shares @ matrix @ point.shares + 1e-9
        )
    for counts in itertools.product(range(7), repeat=len(matrix) - 1):
        whole = np.array([*counts, 6 - sum(counts)])
        if whole[-1] >= 0 and len(set((matrix @ whole)[whole > 0])) == 1:
            assert is_listed(whole / 6, points)


@pytest.mark.parametrize(
    "matrix",
    [
        [[0, 1, 0, -1], [-1, 0, 1, 1], [0, -1, 0, 1], [1, -1, -1, 0]],
        [[-1, -1, -1], [0, 0, 0], [-1, -1, -10000]],
    ],
)
def test_games_that_defeat_other_solvers(matrix):
    check_honest_and_complete(matrix)


@settings(max_examples=150)
@given(
    st.integers(2, 4).flatmap(
        lambda n: st.lists(
            st.lists(st.integers(-1, 1), min_size=n, max_size=n), min_size=n, max_size=n
        )
    )
)
def test_small_degenerate_games(matrix):
    check_honest_and_complete(matrix)


def test_public_goods():
    assert [point.nash for point in equilibria(load("public-goods-c"))] == [
        True,
        False,
        False,
        True,
    ]
    edge = equilibria(load("public-goods-c", {"game.multiplier": 5}))[0]
    assert edge.end_points.tolist() == [[1, 0, 0], [0, 1, 0]]
    assert (edge.nash, edge.nash_throughout) == (True, False)
