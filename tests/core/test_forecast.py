import json
import math
import threading
from concurrent.futures import CancelledError
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from cyclescope import InputError, Scenario, load, stability
from cyclescope.analyses import maps
from cyclescope.analyses.bifurcation import diagrams
from cyclescope.analyses.forecast import forecast, forecasts
from cyclescope.analyses.grid import Axis
from cyclescope.analyses.workers import threads
from cyclescope.cancelling import stopping_when
from cyclescope.theory.attractors.prediction import Prediction
from cyclescope.theory.attractors.solver import Solver
from cyclescope.theory.flow import Flow
from cyclescope.theory.orbit import Orbit

# A generation is a hundredth of the standard replicator equation's time.
STANDARD = {
    "population.size": 201,
    "population.updates": 67,
    "rates.mean": 3e-4,
    "rates.spread": 0,
    "theory.classes": 1,
}
CYCLIC = {"game.kind": "cyclic", "game.a": [1.5] * 3, "game.b": [1] * 3}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def predicted(preset, changes=None, effort=1):
    return Prediction(load(preset, changes), effort)


def late_shares(scenario, skipped, kept):
    orbit = Orbit(scenario, tolerance=1e-9)
    return (orbit.weights @ orbit.advance(skipped + kept))[skipped:]


@pytest.mark.parametrize("clock", ["continuous", "generations"])
@pytest.mark.parametrize(
    ("preset", "changes", "error"),
    [
        ("public-goods-c", {"population.mutation": 0.01}, 1e-8),
        ("zeeman", {"rates.applies_to": "teacher", "theory.response": "piecewise"}, 1e-6),
        ("zeeman", {"population.rule": "fermi", "rates.mean": 0.1}, 1e-5),
        # So slow that a step stands for many generations.
        ("suppression", {"rates.mean": 1e-4}, 2e-4),
    ],
)
def test_the_solver_follows_the_orbit(clock, preset, changes, error):
    scenario = load(preset, changes | {"theory.clock": clock})
    orbit, solver = Orbit(scenario), Solver(Flow.of(scenario))
    path = solver.orbit(orbit.shares, 100, 10, tolerance=1e-10)
    assert path[1:] == pytest.approx(orbit.advance(1000)[99::100], abs=error)


def test_the_reference_cycle():
    cycle = predicted("suppression", STANDARD | CYCLIC | {"population.mutation": 0.0018}).ode
    assert (cycle.kind, cycle.lyapunov) == ("cycle", 0)
    assert cycle.period == pytest.approx(970.2445, abs=1e-4)
    assert cycle.floquet == pytest.approx(0.626297, abs=1e-6)
    assert cycle.amplitude == pytest.approx(0.17773, abs=1e-5)


def test_the_reference_chaos():
    chaos = predicted("chaos", STANDARD, effort=4).ode
    assert (chaos.kind, chaos.period, chaos.floquet) == ("chaos", None, None)
    # Five standard errors, since each processor follows an orbit of its own.
    assert 100 * chaos.lyapunov == pytest.approx(0.164, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "generations", "simulated"),
    [
        ({}, 0.024, 0.090),
        ({"game.epsilon": -0.1}, 0.114, 0.146),
        ({"population.size": 2000}, 0.04, 0.048),
        ({"population.size": 1000, "rates.spread": 0.6}, 0.07, 0.088),
        ({"game.epsilon": 0.2, "population.size": 500, "rates.spread": 0}, 0, 0.030),
        ({"game.epsilon": 0.2}, 0, 0.044),
        ({"game.epsilon": -0.1, "population.mutation": 0.001}, 0.093, 0.129),
        ({"population.mutation": 0.01, "rates.spread": 0}, 0, 0.063),
    ],
)
def test_reference_amplitudes(changes, generations, simulated):
    prediction = predicted("rsp-neutral-c", changes, effort=3)
    assert prediction.generations.amplitude == pytest.approx(generations, abs=0.005)
    assert prediction.noise.amplitudes[0] == pytest.approx(simulated, rel=0.1)


def test_the_generation_clock_reports_its_contraction_per_turn():
    scenario = load("rsp-unstable-c", {"theory.clock": "generations"})
    result = next(forecasts(scenario))
    shares = late_shares(scenario, 0, 60_000)
    # How far each turn is from the last ones, by the mean of a quantity that a turn conserves.
    period = result.attractor.period
    levels = np.cumsum(np.log(shares).sum(axis=1))
    turns = np.diff(np.interp(period * np.arange(201), np.arange(len(levels)), levels))
    gaps = turns - turns[-50:].mean()
    assert (gaps[26] / gaps[20]) ** (1 / 6) == pytest.approx(result.attractor.floquet, abs=0.01)
    assert result.amplitude["generations"] == pytest.approx(shares[-30_000:, 0].std(), rel=2e-3)
    assert result.to_dict()["attractor"]["floquet_method"] == "contraction per turn"
    assert "in place of a Floquet multiplier" in str(result)


def test_a_point_that_takes_a_million_generations_to_reach():
    point, linear = (
        predicted("suppression", {"rates.spread": 0.05}).ode,
        stability(load(changes={"rates.spread": 0.05})),
    )
    assert (point.kind, point.amplitude, point.settled) == ("point", 0, True)
    assert point.lyapunov == pytest.approx(linear.growth, rel=1e-6)
    assert math.log(2) / -point.lyapunov > 500_000


def test_a_neutral_cycle_keeps_the_size_of_its_start():
    cycle = predicted("suppression", {"rates.spread": 0}).ode
    shares = late_shares(load(changes={"rates.spread": 0}), 0, round(20 * cycle.period))
    assert (cycle.kind, cycle.floquet) == ("cycle", 1)
    assert cycle.amplitude == pytest.approx(shares[:, 0].std(), rel=1e-3)


@pytest.mark.parametrize(
    ("preset", "changes", "amplitude", "shares"),
    [
        ("rsp-unstable-a", {}, None, None),
        ("rsp-neutral-a", {"game.epsilon": -0.001}, None, None),
        ("prisoners-dilemma", {}, 0, [0, 1]),
        ("zeeman", {"population.start": [0.9, 0.05, 0.05]}, 0, [1, 0, 0]),
        ("suppression", {"population.start": [0.5, 0.5, 0]}, 0, [0, 1, 0]),
        (
            "suppression",
            {"game.payoffs": [[1, 0], [0, 1]], "population.start": [0.5] * 2},
            0,
            [1, 0],
        ),
        (
            "suppression",
            {"game.payoffs": [[-1, 4, 0], [0, 2, 0], [-5, 0, -1]]},
            0,
            [2 / 3, 1 / 3, 0],
        ),
    ],
)
def test_the_edge(preset, changes, amplitude, shares):
    edge = predicted(preset, changes).ode
    assert (edge.kind, edge.amplitude) == ("edge", amplitude)
    assert shares is None or edge.shares == pytest.approx(shares, abs=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"game.kind": "repeated"},
        {"game.payoffs": [[3, 0, 3], [5, 1, 1.2], [3, 0.9, 3]]},
        {"game.payoffs": [[3, 0, 3], [5, 1, 1.2], [3, 0.9, 3]], "population.start": [0.3, 0, 0.7]},
    ],
)
def test_an_orbit_may_come_to_rest_on_a_neutral_face(changes):
    scenario = load(changes=changes)
    edge = next(forecasts(scenario)).attractor
    assert (edge.kind, edge.amplitude, edge.settled) == ("edge", 0, True)
    assert edge.shares == pytest.approx(late_shares(scenario, 10_000, 1)[0], abs=1e-6)


def test_a_face_that_is_nearly_neutral_is_followed_to_its_corner():
    payoffs = [[3, 0, 3], [5, 1, 1.2], [3.0001, 0.9, 3.0001]]
    edge = predicted("suppression", {"game.payoffs": payoffs}).ode
    assert (edge.kind, edge.amplitude) == ("edge", 0)
    assert edge.shares == pytest.approx([0, 0, 1])


def test_a_strategy_that_comes_back_once_may_still_sink_for_good():
    # The fourth earns just the mean payoff at the others' equilibrium, and fades as 1/t.
    payoffs = [[-1, -1, 1, -2], [0, -1, -3, 8], [-2, 2, 0, 4], [3, -7, -5, 1]]
    changes = {"game.payoffs": payoffs, "population.start": [0.4, 0.15, 0.2, 0.25]}
    edge = predicted("suppression", changes | {"rates.spread": 0}).ode
    assert (edge.kind, edge.amplitude) == ("edge", 0)
    assert edge.shares == pytest.approx([0.6, 0.25, 0.15, 0], abs=1e-6)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(2, 4), st.sampled_from([0, 0.003]))
def test_the_attractor_is_where_the_orbit_goes(seed, strategies, mutation):
    matrix = np.random.default_rng(seed).normal(size=(strategies, strategies))
    scenario = Scenario(
        game={"payoffs": matrix - 0.8 * matrix.T},
        population={"mutation": mutation, "updates": 200},
        theory={"clock": "generations"},
    )
    attractor = Prediction(scenario, 1).generations
    shares = late_shares(scenario, 20_000, 10_000)
    assert (attractor.kind == "edge") == (shares.min() < 1e-9 and not mutation)
    if attractor.amplitude is not None:
        assert attractor.amplitude == pytest.approx(shares[:, 0].std(), abs=0.003)
        assert attractor.shares == pytest.approx(shares.mean(axis=0), abs=0.01)


@pytest.mark.parametrize("preset", ["rsp-neutral-b", "rsp-unstable-c", "public-goods-b", "chaos"])
def test_the_quick_forecast_does_not_hang_on_last_bits(preset):
    scenario = load(preset)
    nudged = scenario.replace({"rates.mean": scenario.mean_rate * (1 + 4.6e-16)})
    first, second = (next(forecasts(each)) for each in (scenario, nudged))
    assert first.attractor.kind == second.attractor.kind
    assert first.expected == pytest.approx(second.expected, abs=1e-6)


def test_the_simulation_is_expected_to_follow_the_matched_theory():
    own = next(forecasts(load("two-class")))
    matched = load("two-class", {"theory.rates": None, "theory.response": "matched"})
    assert own.expected == next(forecasts(matched)).amplitude["noise"] != own.amplitude["noise"]


def test_every_strategy_has_its_amplitude():
    payoffs = [[-2, -2, -2, -2], [0, 0, -1, 1], [0, 1, 0, -1], [0, -1, 1, 0]]
    changes = {"game.payoffs": payoffs, "population.start": [0.2, 0.4, 0.25, 0.15]}
    scenario = load(changes=changes | {"rates.spread": 0})
    result = next(forecasts(scenario))
    expected = late_shares(scenario, 5000, 30_000).std(axis=0)
    assert result.amplitudes["ode"] == pytest.approx(expected, abs=1e-3)
    assert (result.amplitude["ode"], result.swings) == (0, True)
    assert "Amplitude of B" in str(result)


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    ("preset", "changes", "cause"),
    [
        ("lattice", {}, "ignores the links"),
        ("suppression", {"population.rule": "fermi", "rates.mean": 2}, "exceed 1"),
    ],
)
def test_where_the_theory_fails_there_is_no_prediction(preset, changes, cause):
    with pytest.warns(UserWarning, match=cause):
        result = forecast(load(preset, changes))
    assert (result.expected, result.to_dict()["applies_to_simulation"]) == (None, False)
    assert "no prediction for the simulation" in str(result)


@pytest.mark.parametrize("clock", ["continuous", "generations"])
@pytest.mark.parametrize(
    "changes",
    [
        {"rates.mean": 0},
        {"rates.mean": 1e-300},
        {"rates.mean": 1e-40},
        {"rates.mean": 10},
        {"population.mutation": 1e-300, "game.epsilon": 10},
        {"population.mutation": 1},
        {"population.rule": "fermi", "population.selection": 0},
    ],
)
def test_the_ends_of_the_ranges(clock, changes):
    scenario = load(changes=changes | {"theory.clock": clock})
    result = next(forecasts(scenario))
    json.dumps(result.to_dict(), allow_nan=False)
    assert all(0 <= (amplitude or 0) <= 0.5 for amplitude in result.amplitude.values())
    *_, diagram = islice(diagrams(scenario, Axis("game.epsilon", -0.3, 0.1, 3)), 3)
    assert [point.low for point in diagram.equilibria] == pytest.approx([1 / 3] * 3)


def test_a_theory_too_stiff_to_follow_is_refused():
    with pytest.raises(InputError, match=r"lower theory\.g0"):
        forecast(load(changes={"theory.response": "smooth", "theory.g0": 1e6}))


@pytest.mark.parametrize(
    "work",
    [
        forecast,
        lambda scenario: maps.cycle_amplitude(scenario, 1000),
        lambda scenario: list(diagrams(scenario, Axis("game.epsilon", -0.3, 0.1, 9))),
    ],
)
def test_background_work_stops_when_asked(work):
    cancel = threading.Event()
    cancel.set()
    with stopping_when(cancel.is_set), threads(1) as workers, pytest.raises(CancelledError):
        list(workers.map(work, [load()]))


@pytest.mark.parametrize("clock", ["continuous", "generations"])
def test_the_maps_amplitude_is_the_orbits(clock):
    scenario = load(changes={"game.epsilon": -0.1, "theory.clock": clock})
    expected = late_shares(scenario, 4500, 1500)[:, 0].std()
    assert maps.cycle_amplitude(scenario, 6000) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("clock", ["continuous", "generations"])
def test_the_cycle_is_followed_from_the_hopf_point(clock):
    scenario = load(changes={"theory.clock": clock})
    *earlier, diagram = diagrams(scenario, Axis("game.epsilon", -0.15, 0.1, 26))
    (hopf,), (curve,) = diagram.crossings, diagram.cycles
    assert len(earlier) > len(curve) > 10
    assert all(point.stable == (point.value > hopf.value) for point in diagram.equilibria)
    assert curve[0] == pytest.approx((hopf.value, 1 / 3, 1 / 3, True), abs=1e-7)
    assert curve[-1].value == pytest.approx(-0.15, abs=1e-3)
    shares = late_shares(scenario.replace({"game.epsilon": curve[-1].value}), 15_000, 600)[:, 0]
    assert curve[-1][1:] == pytest.approx((shares.min(), shares.max(), True), abs=1e-4)


def test_neutral_cycles_stand_upright():
    *_, diagram = diagrams(load("rsp-neutral-a"), Axis("game.epsilon", -0.13, 0.1, 5))
    (curve,) = diagram.cycles
    assert {point.value for point in curve} == {0}
    assert curve[-1].high > 0.99
    assert not any(point.stable for point in curve)


def test_a_cycle_whose_hopf_point_is_out_of_range():
    *_, diagram = diagrams(load("rsp-unstable-c"), Axis("rates.spread", 0.6, 1, 5))
    (curve,) = diagram.cycles
    assert (diagram.crossings, curve[0].value < 0.601, curve[-1].value > 0.999) == ((), True, True)
    assert (np.diff([point.high - point.low for point in curve]) < 0).all()
