import json
import math
import threading
from concurrent.futures import CancelledError
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from cyclescope import InputError, ensemble, load
from cyclescope.analyses.lifetime import (
    Lifetime,
    default_effort,
    estimates,
    extrapolation,
    lifetime,
    plain,
)
from cyclescope.analyses.lifetime.planning import Plan
from cyclescope.analyses.lifetime.sampler import Sampler
from cyclescope.analyses.lifetime.search import Search
from cyclescope.analyses.lifetime.weighted import (
    Tail,
    WeightedEnsemble,
    has_forgotten_start,
    resample,
)
from cyclescope.analyses.workers import threads
from cyclescope.cancelling import stopping_when
from cyclescope.simulation.engine import Simulation
from tests.support.birth_death import coexistence_game, exact_lifetime
from tests.support.chains import overshooting_game


def agrees(found, expected):
    """Within twice the 95% interval, which is some four standard errors."""
    return abs(math.log(found.lifetime / expected)) <= math.log(found.high / found.low)


def sampled(scenario, effort):
    """Without the exact chain."""
    return list(Search(scenario).estimates(effort))[-1]


@pytest.mark.parametrize("mutation", [0, 0.05])
def test_plain_runs_give_the_exact_lifetime(mutation):
    scenario = coexistence_game(10, 1, mutation)
    found = sampled(scenario, 2_500_000)
    assert (found.method, found.high < 1.15 * found.low) == ("plain runs", True)
    assert agrees(found, exact_lifetime(scenario))


@pytest.mark.slow
def test_a_lifetime_far_beyond_the_effort_is_the_exact_one():
    """Every seed counts: each is right, and most give an estimate."""
    scenario, effort = coexistence_game(50, 1.4), 150_000_000
    exact = exact_lifetime(scenario)
    results = [sampled(scenario.replace({"seed": seed}), effort) for seed in range(1, 6)]
    assert exact > 10 * effort
    assert {found.method for found in results} == {"weighted ensemble"}
    assert all(agrees(found, exact) if found.lifetime else found.low < exact for found in results)
    assert sum(found.lifetime is not None for found in results) >= 3


@pytest.mark.slow
@pytest.mark.parametrize(("size", "mutation", "effort"), [(20, 0.01, 2e6), (30, 0, 2e7)])
def test_losses_by_one_leap_mislead_no_interval(size, mutation, effort):
    scenario = overshooting_game(size, mutation)
    found, exact = sampled(scenario, effort), lifetime(scenario).lifetime
    assert agrees(found, exact) if found.lifetime else found.low < exact


def test_more_effort_continues_the_search_and_never_lowers_a_bound():
    scenario = coexistence_game(60, 3)
    little, more = (list(Search(scenario).estimates(effort)) for effort in (2e6, 8e6))
    assert 1.5e6 < little[-1].effort <= 2e6
    assert little[:-1] == more[: len(little) - 1]
    bounds = [found.low for found in (*little, *more[len(little) - 1 :])]
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] < exact_lifetime(scenario)
    bounds = [sampled(scenario, effort).low for effort in (8, 9, 100, 110, 5000, 5500, 6000)]
    assert bounds == sorted(bounds)


@pytest.mark.slow
def test_two_classes_last_as_long_as_in_a_separate_program():
    scenario = load("rsp-neutral-c", {"rates.kind": "two", "rates.spread": 0.35})
    found = lifetime(scenario, 25_000_000, jobs=1)
    assert found.method == "weighted ensemble"
    assert agrees(found, 1.7e6)


@pytest.mark.parametrize(
    "changes",
    [
        {"population.size": 30, "rates.spread": 0.8},
        {"population.size": 36, "network.kind": "lattice", "population.rule": "invasion"},
    ],
)
def test_every_run_has_the_rates_and_the_network_of_the_seed(changes):
    scenario, lengths = load("rsp-neutral-c", changes), []
    for stream in range(200):
        simulation = Simulation(scenario)
        simulation.reseed(stream)
        while (present := simulation.advance(200)[:, 0].all(axis=1)).all():
            pass
        lengths.append(simulation.generation - 199 + present.argmin())
    found = lifetime(scenario, 400 * int(np.mean(lengths)), jobs=1)
    assert found.lifetime == pytest.approx(np.mean(lengths), rel=0.3)


def test_no_result_depends_on_the_jobs():
    scenario = coexistence_game(20, 1)

    def results(map_):
        weighted = WeightedEnsemble(Sampler(scenario), Plan(10, np.full(20, 0.2)), map_)
        weighted.advance(256)
        weighted.advance(40)
        hazards = [replica.hazards for replica in weighted.replicas]
        assert np.any(hazards)
        return hazards, list(Search(scenario, map_).estimates(100_000))

    with threads(3) as workers:
        assert results(workers.map) == results(map)


def test_too_little_effort_gives_a_true_bound():
    """Runs that all end near one time are far from exponential."""
    scenario = load("prisoners-dilemma", {"population.size": 2000})
    enough, little = lifetime(scenario, 10_000, jobs=1), lifetime(scenario, 160, jobs=1)
    assert (little.lifetime, little.high, little.short) == (None, math.inf, "> 10 gen")
    assert little.low < enough.low
    assert "so this is a lower bound" in str(little)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"population.start": [0.5, 0.5, 0]}, 0),
        ({"rates.mean": 0}, math.inf),
        ({"rates.kind": "two", "rates.spread": 1}, math.inf),
    ],
)
def test_what_needs_no_simulation(changes, expected):
    found = lifetime(load("rsp-neutral-c", changes))
    assert (found.lifetime, found.method, found.effort) == (expected, "exact", 0)


@pytest.mark.parametrize(
    "changes",
    [
        {"rates.mean": 0, "population.mutation": 0.1},
        {"rates.kind": "two", "rates.spread": 1, "rates.applies_to": "teacher"},
    ],
)
def test_a_rate_of_zero_does_not_always_protect(changes):
    scenario = load("rsp-neutral-c", changes | {"population.size": 16})
    found = lifetime(scenario, 400_000, jobs=1)
    assert found.high < 1e5
    assert ("it comes back" in str(found)) == ("population.mutation" in changes)


def test_the_default_effort_follows_the_cost_of_a_generation():
    small, large = (load("rsp-neutral-c", {"population.size": n}) for n in (200, 1_000_000))
    assert default_effort(small) > 5000 * default_effort(large) > 0


def test_estimates_stop_when_asked():
    cancel = threading.Event()

    def follow():
        for _ in estimates("rsp-neutral-c", 10**12):
            cancel.set()

    with stopping_when(cancel.is_set), threads(1) as workers, pytest.raises(CancelledError):
        workers.executor.submit(follow).result(timeout=120)


@given(st.lists(st.floats(1e-3, 1), min_size=1, max_size=8), st.integers(2, 20))
def test_resampling_keeps_each_weight_on_average(weights, count):
    offsets, kept = (np.arange(100) + 0.5) / 100, np.zeros(len(weights))
    for offset in offsets:
        parents, shares = resample(np.array(weights), count, offset)
        assert (len(parents), shares.sum()) == (count, pytest.approx(1))
        kept += np.bincount(parents, shares, len(weights)) / len(offsets)
    assert kept == pytest.approx(np.array(weights) / sum(weights), abs=0.01)


def renewals(draw, horizon):
    replicas = []
    for _ in range(8):
        lengths, left = [], horizon
        while (length := draw()) <= left:
            lengths.append(length)
            left -= length
        replicas.append(SimpleNamespace(lengths=lengths, age=left))
    return replicas


@pytest.mark.parametrize(("shape", "horizon"), [(1, 500), (1, 2000), (4, 500), (50, 250)])
def test_the_interval_of_plain_runs_covers(shape, horizon):
    random = np.random.default_rng(0)
    found = [
        plain.estimate(renewals(lambda: random.gamma(shape, 100 / shape), horizon))
        for _ in range(300)
    ]
    assert 0.91 < np.mean([each.low < 100 < each.high for each in found]) < 0.99


def test_a_run_that_outlasts_the_rest_by_far_leaves_a_bound():
    replicas = [SimpleNamespace(lengths=[90, 110] * 50, age=10) for _ in range(8)]
    assert plain.estimate(replicas).lifetime == pytest.approx(100)
    replicas[0].age = 5000
    assert plain.estimate(replicas).lifetime is None


def extrapolated(hazards, switches=0.25):
    """From [replica, step], with steps of 10 generations and no level nearer than 1 in 1,000."""
    replicas = [
        SimpleNamespace(
            warm_up=0,
            hazards=row,
            tails=[Tail(step, np.array([0.1, 1]), np.array([1e-3, 1])) for step in range(400)],
        )
        for row in hazards
    ]
    return extrapolation.estimate(replicas, Plan(10, np.full(5, switches)))


def test_steps_that_seldom_see_a_switch_give_only_a_bound():
    steady = np.full((8, 400), 1e-9)
    assert extrapolated(steady).lifetime == pytest.approx(1e10, rel=1e-6)
    assert extrapolated(steady, switches=0.1).lifetime is None


def test_early_losses_count_in_the_mean():
    hazards = np.full((8, 400), 1e-9)
    hazards[:, 3] = 0.75
    assert extrapolated(hazards).lifetime == pytest.approx(0.25e10, rel=1e-6)


@pytest.mark.parametrize(
    "hazards",
    [
        np.zeros((8, 400)),
        np.ones((8, 1)) * np.geomspace(1e-12, 1e-9, 400),
        np.geomspace(1e-20, 1e-9, 8)[:, None] * np.ones(400),
        1e-12 + 1e-9 * np.eye(400)[140::33],
    ],
    ids=[
        "no loss",
        "a rising hazard",
        "replicas that disagree",
        "replicas that agree on one burst each",
    ],
)
def test_what_has_not_converged_is_bounded_by_a_nearer_level(hazards):
    found = extrapolated(hazards)
    # It allows for two more blocks beside the 64.
    assert (found.lifetime, found.low) == (None, pytest.approx(4000 + 9995 * 64 / 66, rel=1e-3))


@pytest.mark.parametrize(
    ("memory", "drift", "forgotten"), [(0, 0, True), (0.85, 0, False), (0, 1.5, False)]
)
def test_a_warm_up_must_have_forgotten_the_start(memory, drift, forgotten):
    pairs = np.random.default_rng(0).multivariate_normal([0, drift], [[1, memory], [memory, 1]], 64)
    assert has_forgotten_start(*pairs.T) == forgotten


@pytest.mark.parametrize(
    ("figures", "short"),
    [
        ((3512.0, 3400.0, 3600.0), "3,500 gen"),
        ((2.2e9, 1e9, 4e9), "2e9 gen"),
        ((99_960.0, 99_000.0, 101_000.0), "1.0e5 gen"),
        ((None, 1.97e6, math.inf), "> 1e6 gen"),
        ((math.inf, math.inf, math.inf), "forever"),
    ],
)
def test_the_short_form(figures, short):
    assert Lifetime(*figures, "plain runs").short == short


@given(st.floats(1, 1e99), st.floats(1, 3))
def test_the_short_form_fits_twelve_cells(value, factor):
    for figures in ((value, value / factor, value * factor), (None, value, math.inf)):
        assert len(Lifetime(*figures, "plain runs").short) <= 12


@pytest.mark.parametrize("effort", [0, -1, 1.5, math.nan, 10**13, "much"])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(InputError, match="effort: found"):
        lifetime("rsp-neutral-a", effort)


def test_the_command_prints_the_result(command):
    found = lifetime("rsp-neutral-a", 200_000, jobs=1)
    assert command("lifetime", "rsp-neutral-a", "--effort", "2e5") == (0, f"{found}\n", "")
    printed = json.loads(command("lifetime", "rsp-neutral-a", "--effort", 200_000, "--json")[1])
    assert printed["lifetime"] == found.lifetime == found.to_frame()["lifetime"][0]
    assert printed["lifetime_interval"] == [found.low, found.high]
    assert printed["method"] == "plain runs"


def test_json_has_null_for_what_is_unknown_or_infinite(command):
    bound = json.loads(command("lifetime", "--effort", 8000, "--json")[1])
    assert (bound["lifetime"], bound["lifetime_interval"][1]) == (None, None)
    assert not bound["converged"]
    never = json.loads(command("lifetime", "--set", "rates.mean=0", "--json")[1])
    assert (never["lifetime_interval"], never["converged"]) == ([None, None], True)


PENNIES = {"payoffs": [[1, -1], [-1, 1]], "column_payoffs": [[-1, 1], [1, -1]]}


def test_a_loss_on_either_side_ends_two_populations():
    changes = {"game": PENNIES, "population.size": 10, "population.start": [0.5] * 4}
    scenario = load("rsp-neutral-a").replace(changes | {"rates.mean": 0.1})
    runs = ensemble(scenario, 200, 5000, jobs=1)
    mean = np.mean([run.first_extinction for run in runs.runs])
    assert lifetime(scenario, 100_000, jobs=1).lifetime == pytest.approx(mean, rel=0.2)
    for run in runs.runs:
        assert run.winner == "{} and {}".format(*run.winners)
    assert sum(runs.winners.values()) == 2 * 200


def test_under_logit_a_lost_strategy_comes_back():
    scenario = load("rsp-neutral-a", {"population.rule": "logit", "population.size": 12})
    assert "it comes back" in str(lifetime(scenario, 20_000, jobs=1))
    assert 0.5 < ensemble(scenario, 2, 2000, jobs=1).time_coexisting.value < 1
