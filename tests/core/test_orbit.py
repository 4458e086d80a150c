import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, special, stats

from cyclescope import InputError, Run, Scenario, load
from cyclescope.scenario.rules import RULES
from cyclescope.scenario.rules.base import Tuning
from cyclescope.theory.flow import Flow
from cyclescope.theory.orbit import Orbit

# The population for which the reference amplitudes were worked out.
REFERENCE = {"population.size": 2000, "theory.classes": 8}
VARIED = [
    ("suppression", {}),
    ("suppression", {"theory.response": "piecewise", "theory.classes": 3}),
    ("two-class", {"population.mutation": 0.01}),
    ("public-goods-c", {"rates.values": [0.001, 0.004, 0.01], "rates.weights": [1, 2, 3]}),
    ("chaos", {"population.size": 50, "population.updates": 10, "rates.spread": 0.5}),
    ("zeeman", {"population.rule": "fermi", "rates.mean": 0.1, "population.mutation": 0.02}),
    ("zeeman", {"population.rule": "fermi", "rates.mean": 0.1, "population.selection": 30}),
    ("zeeman", {"rates.applies_to": "teacher", "population.mutation": 0.01}),
    ("skewed", {"population.rule": "invasion", "rates.mean": 0.2}),
    ("zeeman", {"population.rule": "best", "network.kind": "ring", "rates.mean": 0.1}),
]


def test_the_papers_own_equations():
    """Equations 5 and 6 of the paper, term by term."""
    scenario = load("two-class")
    x, y = np.random.default_rng(0).dirichlet(np.ones(3), 2)
    f = scenario.game.matrix() @ (x + y)
    g = np.log1p(np.exp((f[:, None] - f) * math.log(2))) / math.log(2)
    expected = [
        beta * (own * (f - f @ own) + other * (g @ own) - own * (other @ g))
        for beta, own, other in ((1, x, y), (3, y, x))
    ]
    assert Flow.of(scenario).velocity(np.array([x, y])) == pytest.approx(
        np.array(expected), abs=1e-14
    )


def test_one_class_is_the_standard_replicator_equation():
    scenario = Scenario(
        game={"payoffs": [[3, 2, 3], [4, 1, 1], [2, 3, 1]]}, theory={"rates": [0.25]}
    )
    velocity = Flow.of(scenario).velocity(np.array([[0.2, 0.4, 0.4]]))
    assert velocity[0] == pytest.approx([0.128, -0.144, 0.016], abs=1e-15)


def test_reference_state_at_time_five():
    # This mean rate makes a generation a hundredth of the paper's time unit.
    orbit = Orbit(load("two-class", {"game.epsilon": -0.1, "rates.mean": 0.02 / 4.975}))
    expected = [[0.3459247, 0.3264867, 0.3275886], [0.3532764, 0.3334340, 0.3132896]]
    assert orbit.advance(500)[-1] == pytest.approx(np.array(expected), abs=5e-8)


@pytest.mark.parametrize(("preset", "changes"), VARIED)
def test_the_orbit_solves_the_flow(preset, changes):
    scenario = load(preset, changes)
    flow, orbit = Flow.of(scenario), Orbit(scenario)
    start = orbit.shares
    end = 150 * flow.time_per_generation

    def solve(span, state, events=None):
        return integrate.solve_ivp(
            lambda _, flat: flow.velocity(flat.reshape(start.shape)).ravel(),
            span, state, "DOP853", events=events, rtol=1e-11, atol=1e-13,
        )  # fmt: skip

    def payoff_gaps(_, flat):
        payoffs = scenario.game.mean_payoffs(flow.weights @ flat.reshape(start.shape))
        return math.prod(first - second for first, second in combinations(payoffs, 2))

    # The piecewise G has a kink wherever two payoffs cross. A high-order method misjudges its
    # error on a step across one, so the reference stops at each.
    kinks = []
    if scenario.theory.response == "piecewise":
        kinks = solve((0, end), start.ravel(), payoff_gaps).t_events[0]
    state = start.ravel()
    for span in pairwise([0, *kinks, end]):
        state = solve(span, state).y[:, -1]
    assert orbit.advance(150)[-1].ravel() == pytest.approx(state, abs=1e-10)


@pytest.mark.parametrize(("preset", "changes"), VARIED)
def test_the_generation_clock_is_one_euler_step(preset, changes):
    scenario = load(preset, changes | {"theory.clock": "generations"})
    flow, orbit = Flow.of(scenario), Orbit(scenario)
    state = orbit.shares
    for _ in range(30):
        state = state + flow.time_per_generation * flow.velocity(state)
    assert orbit.advance(30)[-1] == pytest.approx(state, abs=1e-13)


@pytest.mark.parametrize(("preset", "changes"), VARIED)
def test_the_jacobian_is_the_flows_derivative_anywhere(preset, changes):
    scenario = load(preset, changes)
    flow = Flow.of(scenario)
    state = np.random.default_rng(1).dirichlet(
        np.full(len(scenario.strategies), 30), len(flow.weights)
    )
    columns = []
    for row, strategy in np.ndindex(len(state), state.shape[1] - 1):
        step = np.zeros_like(state)
        step[row, strategy], step[row, -1] = 1e-6, -1e-6
        columns.append(
            (flow.velocity(state + step) - flow.velocity(state - step))[:, :-1].ravel() / 2e-6
        )
    jacobian = flow.jacobian(state)
    assert jacobian == pytest.approx(np.array(columns).T, abs=1e-7 * abs(jacobian).max())


@given(st.floats(-8, 8), st.floats(0.01, 20))
def test_responses_against_quadrature(gap, width):
    def averaged(function, kink):
        return integrate.quad(
            lambda z: function(gap + width * z) * stats.norm.pdf(z),
            -12,
            12,
            points=[np.clip(kink, -11, 11)],
            epsabs=1e-13,
        )[0]

    matched = RULES["linear"].mean_response(gap, width, Tuning(noisy=True))[0]
    fermi = RULES["fermi"].mean_response(gap, width, Tuning(3))[0]
    assert matched == pytest.approx(averaged(lambda u: max(u, 0), -gap / width), abs=1e-9)
    assert fermi == pytest.approx(
        averaged(lambda u: special.expit(1.5 * u), -gap / width), abs=1e-9
    )


@given(st.floats(-8, 8), st.sampled_from([0, 0.01, 0.6, 0.7, 20]))
def test_the_fermi_response_is_the_same_for_arrays(gap, width):
    rule = RULES["fermi"]
    many = rule.mean_responses(np.array([gap, 1]), np.array([width, 3]), Tuning(3))
    assert many[0, 0] == pytest.approx(rule.mean_response(gap, width, Tuning(3))[0], abs=1e-14)


def test_the_neutral_invariant_over_250_cycles():
    orbit = Orbit(load(changes={"rates.spread": 0}))
    product = (orbit.weights @ orbit.advance(70_000)).prod(axis=1)
    pooled = orbit.weights @ Orbit(load(changes={"rates.spread": 0})).advance(70_000)
    assert (np.diff(np.sign(pooled[:, 0] - 1 / 3)) > 0).sum() >= 250
    assert abs(product / (0.6 * 0.25 * 0.15) - 1).max() < 1e-7


@pytest.mark.parametrize("kind", ["matched", "smooth", "piecewise"])
def test_relative_accuracy_down_to_1e_minus_100(kind):
    """A constant advantage makes the odds fall exactly exponentially."""
    scenario = Scenario(
        game={"payoffs": [[0, 0], [1, 1]]},
        population={"start": [0.5, 0.5]},
        rates={"spread": 0},
        theory={"response": kind, "g0": 0.1},
    )
    rate = 0.2 * 99.5 / 200
    generations = np.arange(1, round(240 / rate))
    loser = Run(scenario).advance(len(generations)).theory[:, 0]
    assert loser[-1] < 1e-100
    assert abs(loser / special.expit(-rate * generations) - 1).max() < 1e-8


def test_a_share_of_1e_minus_100_comes_back_with_the_invariant_intact():
    theory = (
        Run(load(changes={"rates.spread": 0, "population.start": [1e-100, 0.5, 0.5]}))
        .advance(30_000)
        .theory
    )
    assert theory[:, 0].max() > 0.9
    assert abs(theory.prod(axis=1) / 0.25e-100 - 1).max() < 1e-7


@pytest.mark.parametrize("clock", ["continuous", "generations"])
@pytest.mark.parametrize(
    "changes",
    [
        {"game.epsilon": -0.9},
        {"game.epsilon": -0.9, "theory.response": "piecewise", "theory.classes": 16},
        {"rates.mean": 0.1},
        {"rates.kind": "two", "rates.spread": 1},
        {"population.start": [1, 0, 0], "population.mutation": 1e-9},
        {"population.start": [0.5, 0.5, 0]},
        {"theory.response": "smooth", "theory.g0": 1e6},
        {"rates.mean": 0},
    ],
)
def test_shares_stay_on_the_simplex(clock, changes):
    shares = Orbit(load(changes=changes | {"theory.clock": clock})).advance(3000)
    assert shares.min() >= 0
    assert abs(shares.sum(axis=2) - 1).max() < 1e-14


@pytest.mark.slow
@pytest.mark.parametrize(
    ("epsilon", "spread", "clock", "amplitude"),
    [
        (0, 0.4, "continuous", 0),
        (0, 0.8, "continuous", 0),
        (-0.1, 0.8, "continuous", 0.087),
        (0, 0.4, "generations", 0.154),
        (0, 0.8, "generations", 0.041),
        (-0.1, 0.8, "generations", 0.119),
    ],
)
def test_late_amplitudes(epsilon, spread, clock, amplitude):
    orbit = Orbit(
        load(
            changes={"game.epsilon": epsilon, "rates.spread": spread, "theory.clock": clock}
            | REFERENCE
        )
    )
    assert (orbit.weights @ orbit.advance(200_000))[-20_000:, 0].std() == pytest.approx(
        amplitude, abs=1e-3
    )


def test_new_classes_keep_the_pooled_shares():
    orbit = Orbit(load())
    orbit.advance(100)
    before = orbit.weights @ orbit.shares
    orbit.change(load(changes={"theory.classes": 5}))
    assert orbit.weights @ orbit.shares == pytest.approx(before, abs=1e-14)
    assert orbit.weights @ orbit.advance(1)[0] == pytest.approx(before, abs=0.01)


def test_a_flow_too_fast_to_follow_is_refused():
    with pytest.raises(InputError, match="follows up to 2,000"):
        Orbit(load(changes={"rates.mean": 1000}))
