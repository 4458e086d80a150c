import math

import numpy as np
import pytest
from hypothesis import assume, example, given, strategies as st

from cyclescope import Scenario, load, stability
from cyclescope.paper.formulas import TwoClassModel
from cyclescope.theory.flow import Flow
from cyclescope.theory.orbit import Orbit
from cyclescope.theory.stability import homotopy, mutation, spectrum
from cyclescope.theory.stability.thresholds import critical_spread, crossings


def two_class(epsilon, beta_x, beta_y, g0=1.0):
    return load(
        "two-class", {"game.epsilon": epsilon, "theory.rates": [beta_x, beta_y], "theory.g0": g0}
    )


def with_conjugates(*values):
    return [v for value in values for v in ([value, value.conjugate()] if value.imag else [value])]


def boundary(epsilon, h, g):
    q = 3 + 3 * epsilon + epsilon**2
    return 9 * g * h**2 * (2 + epsilon) ** 2 + epsilon * (4 * q + 6 * epsilon * g + 9 * g**2)


@pytest.mark.parametrize(
    ("epsilon", "beta_y", "minors", "eigenvalues", "verdict"),
    [
        (0, 1, (4, 16, 0, 0), (2.309401j, -2, -2), "marginal"),
        (
            0,
            3,
            (8, 170.6667, 9557.333, 1835008),
            (-0.682034 + 4.061647j, -3.317966 + 0.557155j),
            "stable",
        ),
        (
            -0.2,
            3,
            (7.466667, 123.4394, 3354.760, 523879.2),
            (-0.337654 + 3.619056j, -3.395679 + 0.537866j),
            "stable",
        ),
        (
            -0.5,
            3,
            (6.666667, 68.74074, -944.9877, -105838.6),
            (0.167305 + 2.991286j, -3.500638 + 0.472816j),
            "unstable",
        ),
    ],
)
def test_reference_table(epsilon, beta_y, minors, eigenvalues, verdict):
    result = stability(two_class(epsilon, 1, beta_y))
    assert result.hurwitz == pytest.approx(minors, rel=5e-7, abs=0)
    assert result.eigenvalues == pytest.approx(with_conjugates(*eigenvalues), abs=1e-6)
    assert result.verdict == verdict


@pytest.mark.parametrize(
    ("preset", "real", "imaginary", "verdict"),
    [
        ("rsp-neutral-a", 0, 0.0287232, "marginal"),
        ("rsp-neutral-c", -0.000346081, 0.0287078, "stable"),
        ("rsp-unstable-c", 0.00050038, 0.0272724, "unstable"),
        ("public-goods-a", 0, 0.0171073, "marginal"),
        ("public-goods-c", -0.00093082, 0.0169104, "stable"),
    ],
)
def test_matched_reference_values(preset, real, imaginary, verdict):
    result = stability(load(preset))
    assert result.leading.real == pytest.approx(real, rel=6e-6, abs=0)
    assert result.leading.imag == pytest.approx(imaginary, abs=5e-8)
    assert result.verdict == verdict


def test_the_default_in_the_papers_symbols():
    model, result = TwoClassModel.of(load()), stability(load())
    assert (model.beta_x, model.beta_y) == pytest.approx((0.00669287, 0.01818214), abs=1e-8)
    assert model.g0 == pytest.approx(0.0653105, abs=5e-8)
    assert result.hurwitz[3] == pytest.approx(1.6e-21, rel=0.03, abs=0)
    assert (round(result.period), round(math.log(2) / -result.growth)) == (219, 2003)


epsilons, rates, responses = st.floats(-0.95, 1), st.floats(0.1, 10), st.floats(0.02, 5)


@given(epsilons, rates, rates, responses)
def test_the_papers_jacobian_and_the_corrected_polynomial(e, beta_x, beta_y, g):
    bx, by, cx, cy, q = 2 * beta_x / 3, 2 * beta_y / 3, beta_x * g, beta_y * g, 3 + 3 * e + e * e
    jacobian = [
        [-(1 + e) * bx - cx, -(2 + e) * bx, -(1 + e) * bx + cx, -(2 + e) * bx],
        [(2 + e) * bx, bx - cx, (2 + e) * bx, bx + cx],
        [-(1 + e) * by + cy, -(2 + e) * by, -(1 + e) * by - cy, -(2 + e) * by],
        [(2 + e) * by, by + cy, (2 + e) * by, by - cy],
    ]
    polynomial = [
        1,
        2 * (cx + cy) + e * (bx + by),
        q * (bx + by) ** 2 + (cx + cy) ** 2 + e * (bx * cx + by * cy + 3 * bx * cy + 3 * by * cx),
        8 * q * bx * by * (cx + cy) + 4 * e * (bx + by) * cx * cy,
        16 * q * bx * by * cx * cy,
    ]
    result = stability(two_class(e, beta_x, beta_y, g))
    assert result.jacobian == pytest.approx(np.array(jacobian), abs=1e-12)
    assert result.polynomial == pytest.approx(polynomial, rel=1e-9)


@given(epsilons, rates, rates, responses, st.integers(-40, 10))
def test_minors_eigenvalues_and_boundary_agree_in_any_time_unit(epsilon, beta_x, beta_y, g, power):
    margin = boundary(epsilon, (beta_x - beta_y) / (beta_x + beta_y), g)
    assume(abs(margin) > 1e-6)
    result = stability(two_class(epsilon, beta_x * 10.0**power, beta_y * 10.0**power, g))
    assert result.verdict == ("stable" if margin > 0 else "unstable")
    assert (min(result.hurwitz) > 0) == (result.eigenvalues.real.max() < 0) == (margin > 0)


@given(rates, responses, st.integers(-40, 10))
def test_a_neutral_centre_is_marginal(beta, g, power):
    result = stability(two_class(0, beta * 10.0**power, beta * 10.0**power, g))
    assert (result.verdict, result.hurwitz[2:]) == ("marginal", [0, 0])


@given(st.integers(0, 10**6), st.integers(1, 4))
def test_minors_are_determinants_in_any_game(seed, classes):
    matrix = np.random.default_rng(seed).normal(size=(4, 4))
    matrix -= matrix.mean(axis=1, keepdims=True)
    result = stability(
        Scenario(
            game={"payoffs": matrix},
            theory={"rates": list(range(1, classes + 1)), "response": "smooth"},
        )
    )
    coefficients, degree = np.poly(result.jacobian), 3 * classes
    assert result.polynomial == pytest.approx(coefficients, rel=1e-8)
    hurwitz = [
        [coefficients[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= degree else 0 for j in range(degree)]
        for i in range(degree)
    ]
    assert result.hurwitz == pytest.approx(
        [np.linalg.det(np.array(hurwitz)[:n, :n]) for n in range(1, degree + 1)], rel=1e-5
    )
    assert (min(result.hurwitz) > 0) == (result.verdict == "stable")


def test_critical_epsilon_exact_and_as_printed():
    (crossing,) = crossings(load("two-class"), "game.epsilon", [-0.9, -0.5, 0])
    assert (crossing.value, crossing.hopf) == (pytest.approx(-0.3989832, abs=5e-8), True)
    before, after = (
        np.roots(TwoClassModel(-0.3984187 + step, 1, 3, 1).printed_polynomial()).real.max()
        for step in (-1e-7, 1e-7)
    )
    assert before > 0 > after


@given(rates, rates, responses)
def test_the_mended_first_order_minors_are_right_to_first_order(beta_x, beta_y, g):
    def slope(minors):
        return (np.array(minors(1e-5)) - minors(-1e-5)) / 2e-5

    exact = slope(lambda e: stability(two_class(e, beta_x, beta_y, g)).hurwitz)
    assert slope(
        lambda e: TwoClassModel(e, beta_x, beta_y, g).first_order_minors()
    ) == pytest.approx(exact, rel=1e-4)


@given(st.floats(-0.9, -0.01), responses)
def test_critical_spread_is_the_closed_form(epsilon, g):
    squared = -boundary(epsilon, 0, g) / (9 * g * (2 + epsilon) ** 2)
    assume(abs(squared - 1) > 0.01)
    found = critical_spread(two_class(epsilon, 1, 3, g))
    assert found.spread == (pytest.approx(math.sqrt(squared), rel=1e-8) if squared < 1 else None)


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        ({}, "any"),
        ({"game.epsilon": 0.1}, "needless"),
        ({"game.epsilon": -0.1}, "none"),
        ({"theory.classes": 1}, "one class"),
    ],
)
def test_critical_spread_outcomes(changes, outcome):
    assert critical_spread(load(changes=changes)).outcome == outcome


def test_piecewise_has_eigenvalues_of_zero():
    result = stability(load(changes={"theory.response": "piecewise", "game.epsilon": 0.3}))
    assert ((result.eigenvalues == 0).sum(), result.verdict) == (2, "marginal")


def test_the_generation_clock_has_its_own_test():
    for epsilon, verdict in ((0, "unstable"), (0.05, "stable")):
        result = stability(load(changes={"theory.clock": "generations", "game.epsilon": epsilon}))
        assert result.eigenvalues.real.max() < 0
        assert result.verdict == verdict
        assert (abs(1 + result.eigenvalues).max() < 1) == (verdict == "stable")


def test_minors_stop_above_degree_twelve_and_keep_their_signs_below():
    assert stability(load(changes={"theory.classes": 7})).hurwitz is None
    result = stability(load(changes={"theory.classes": 6, "rates.mean": 1e-7}))
    assert (len(result.hurwitz), min(result.hurwitz) > 0, result.verdict) == (12, True, "stable")


def test_no_interior_equilibrium():
    assert stability(load("prisoners-dilemma")).to_dict()["verdict"] == "none"


@pytest.mark.parametrize(
    "preset", ["skewed", "prisoners-dilemma", "public-goods-c", "hawk-dove", "allc-alld-tft"]
)
def test_mutation_moves_the_equilibrium_to_where_the_orbit_ends(preset):
    scenario = load(preset, {"population.mutation": 0.01})
    result, orbit = stability(scenario), Orbit(scenario)
    assert result.verdict == "stable"
    assert orbit.weights @ orbit.advance(40_000)[-1] == pytest.approx(result.equilibrium, abs=1e-9)


@given(st.integers(0, 10**6), st.integers(2, 5), st.integers(-7, 0))
def test_mutation_always_leaves_a_rest_point(seed, strategies, power):
    matrix = np.random.default_rng(seed).integers(-5, 6, (strategies, strategies))
    scenario = Scenario(
        game={"payoffs": matrix}, population={"mutation": 10.0**power}, theory={"classes": 1}
    )
    shares = stability(scenario).equilibrium
    assert shares.min() > 0
    assert abs(Flow.of(scenario).velocity(shares[None])).max() < 1e-13


def test_mutation_damps_the_symmetric_cycle_by_its_own_rate():
    plain, mutating = (
        stability(load("mutation", {"population.mutation": mu})) for mu in (0, 0.001)
    )
    assert mutating.leading == pytest.approx(0.999 * plain.leading - 0.2 * 0.001, abs=1e-14)


def test_a_rest_point_beyond_a_fold_that_no_orbit_leads_to():
    strategies = ["ALLC", "ALLD", "STFT", "GTFT", "WSLS", "RANDOM"]
    result = stability(
        Scenario(
            game={"kind": "repeated", "strategies": strategies, "error": 0.01},
            population={"mutation": 0.001},
            rates={"spread": 0},
        )
    )
    expected = (0.0097, 0.2050, 0.0107, 0.3841, 0.3822, 0.0083)
    assert result.equilibrium == pytest.approx(expected, abs=5e-5)
    assert result.leading == pytest.approx(8.85e-4 + 7.51e-4j, abs=1e-6)


@pytest.mark.slow
@given(
    st.integers(0, 10**6),
    st.integers(2, 7),
    st.integers(-9, -1),
    st.sampled_from(["linear", "fermi"]),
    st.sampled_from(["matched", "smooth", "piecewise"]),
)
def test_every_game_has_a_rest_point_under_mutation(seed, strategies, power, rule, response):
    matrix = np.random.default_rng(seed).integers(-5, 6, (strategies, strategies))
    scenario = Scenario(
        game={"payoffs": matrix},
        population={"mutation": 10.0**power, "rule": rule},
        theory={"response": response},
    )
    flow = Flow.of(scenario)
    for state in (mutation.equilibrium_state(scenario, flow), homotopy.from_centre(flow)):
        assert state.min() > 0
        assert state.sum(axis=1) == pytest.approx(1, abs=1e-12)
        assert abs(flow.velocity(state)).max() < 1e-13 + 1e-6 * flow.mutation


def test_the_critical_spread_searches_afresh_only_where_the_equilibrium_vanishes(monkeypatch):
    scenario = Scenario(
        game={"payoffs": [[3, 0, 0, 3], [1, 3, -3, 5], [0, 2, 8, 0], [3, -1, -5, 7]]},
        population={"size": 50, "mutation": 0.00172, "rule": "fermi", "selection": 2.7336},
        rates={"kind": "two", "mean": 1},
    )
    searches, search = [], mutation.displaced_equilibrium
    monkeypatch.setattr(
        mutation, "displaced_equilibrium", lambda *given: searches.append(1) or search(*given)
    )
    spread = critical_spread(scenario).spread
    assert len(searches) <= 3
    verdicts = [
        stability(scenario.replace({"rates.spread": spread + step})).verdict
        for step in (-1e-5, 1e-5)
    ]
    assert verdicts == ["unstable", "stable"]


@pytest.mark.parametrize("size", [2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_rounding_does_not_split_a_repeated_eigenvalue(size, seed):
    basis = np.linalg.qr(np.random.default_rng(seed).normal(size=(size, size)))[0]
    values = spectrum.eigenvalues(basis @ (np.eye(size, k=1) - np.eye(size)) @ basis.T)
    assert len(set(values.tolist())) == 1
    assert (values[0].real, values[0].imag) == (pytest.approx(-1, abs=1e-12), 0)


def test_nor_does_it_beside_a_null_space_that_is_nearly_parallel():
    triangular = np.array([[-0.003, 0.01, 1], [0, -0.003, 0], [0, 0, 0]])
    for seed in range(100):
        basis = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
        zero, first, second = spectrum.eigenvalues(basis @ triangular @ basis.T)
        assert (zero, first, first.imag) == (0, second, 0)
        assert first.real == pytest.approx(-0.003)


def test_a_slow_oscillation_is_not_taken_for_a_repeated_eigenvalue():
    values = spectrum.eigenvalues(np.array([[-1, 1], [-1e-10, -1]]))
    assert values.imag == pytest.approx([1e-5, -1e-5])


@example(160001, 4, 1, 0.5, 0, "continuous")
@given(
    st.integers(0, 10**6),
    st.integers(2, 5),
    st.sampled_from([0, 0.5, 1]),
    st.sampled_from([0.5, 1]),
    st.sampled_from([0, 0.01]),
    st.sampled_from(["continuous", "generations"]),
)
def test_nothing_decided_hangs_on_last_bits(seed, strategies, spread, pairing, mu, clock):
    # Few values and a cyclic pattern make ties of every kind.
    row = np.random.default_rng(seed).integers(-1, 2, strategies)
    matrix = np.array([np.roll(row, shift * (seed % 3)) for shift in range(strategies)])

    def decided(nudge):
        scenario = Scenario(
            game={"payoffs": matrix},
            population={"match_probability": pairing, "mutation": mu},
            rates={"kind": "two", "spread": spread, "mean": 0.0025 * (1 + 2.3e-16 * nudge)},
            theory={"clock": clock},
        )
        result = stability(scenario)
        numbers = [result.period or 0, result.leading or 0, *result.eigenvalues]
        return result.verdict, numbers

    verdict, numbers = decided(0)
    for nudge in (-2, 1, 3):
        assert decided(nudge) == (verdict, pytest.approx(numbers, rel=1e-9, abs=0))


def test_a_round_threshold_comes_out_round():
    for nudge in range(-2, 3):
        scenario = load("rsp-neutral-a", {"rates.mean": 0.0025 * (1 + 2.3e-16 * nudge)})
        (crossing,) = crossings(scenario, "game.epsilon", [-0.13, 0.07])
        assert (str(crossing.value), crossing.hopf) == ("0.0", True)
