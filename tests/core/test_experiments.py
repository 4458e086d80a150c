import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cyclescope import InputError, Run, ensemble, load, stability
from cyclescope.experiments import intervals, maps
from cyclescope.experiments.grid import Axis
from cyclescope.experiments.workers import threads


def test_any_number_of_jobs_gives_the_same_ensemble():
    results = [ensemble(load("rsp-neutral-a"), 60, 4000, jobs=jobs) for jobs in (1, 2, 5)]
    assert results[0] == results[1] == results[2]
    assert (
        len({run.seed for run in results[0].runs + ensemble(load(changes={"seed": 2}), 60, 0).runs})
        == 120
    )


@pytest.mark.parametrize("preset", ["rsp-unstable-a", "public-goods-b", "mutation"])
def test_each_run_replays_from_its_seed(preset):
    for outcome in ensemble(load(preset), 4, 12_000).runs:
        run = Run(load(preset, {"seed": outcome.seed}))
        shares = run.advance(12_000).simulation
        assert outcome.first_extinction == run.first_extinction
        assert outcome.amplitude == pytest.approx(shares[1200:, 0].std(), abs=1e-12)
        assert outcome.coexisting == run.shares.all()
        assert outcome.winner == (
            run.scenario.strategies[run.shares.argmax()] if run.shares.max() == 1 else None
        )


def test_survival_is_kaplan_meier_with_censoring():
    result = ensemble(load("rsp-neutral-a"), 80, 4000)
    times = [run.first_extinction for run in result.runs]
    data = stats.CensoredData([t for t in times if t], right=[4000] * times.count(None))
    curve = stats.ecdf(data).sf
    assert 0 < times.count(None) < 40
    assert [alive for _, alive in result.survival] == pytest.approx(
        curve.evaluate([t for t, _ in result.survival])
    )
    assert (
        result.median_first_extinction.value
        == curve.quantiles[curve.probabilities <= 0.5 + 1e-12][0]
    )
    assert ensemble(load("rsp-neutral-c"), 5, 100).median_first_extinction.value == math.inf


@given(st.integers(1, 500), st.floats(0, 1))
def test_wilson_interval(trials, share):
    successes = round(trials * share)
    expected = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    assert intervals.proportion(successes, trials)[1:] == pytest.approx(tuple(expected), abs=1e-12)


@pytest.mark.parametrize("count", [6, 20, 101])
def test_median_and_mean_intervals(count):
    values = np.random.default_rng(0).integers(1, 10**6, count).tolist()
    assert intervals.median_time(values)[1:] == tuple(
        stats.quantile_test(values).confidence_interval()
    )
    assert intervals.mean(values)[1:] == pytest.approx(
        tuple(stats.ttest_1samp(values, 0).confidence_interval())
    )


def test_limits_are_named():
    with pytest.raises(InputError, match="runs: found 100,001; the limits are 1 and 100,000"):
        ensemble(load(), 100_001, 10)


def test_axis_values_are_the_decimals_that_were_meant():
    assert Axis.parse(load(), "game.epsilon=-0.3:0.1:5").values == [-0.3, -0.2, -0.1, 0, 0.1]
    assert Axis.parse(load(), "population.size=100:200:4").values == [100, 133, 167, 200]


def test_a_survey_fills_coarse_to_fine():
    scenario = load()
    columns, rows = (
        Axis.around(scenario, "game.epsilon", 21),
        Axis.around(scenario, "rates.spread", 11),
    )
    survey = maps.Survey(scenario, columns, rows, maps.leading_growth)
    with threads(1) as workers:
        filling = survey.fill(workers)
        for _ in range(6):
            next(filling)
        assert np.isfinite(survey.values).all()
        list(filling)
    assert survey.progress == 1
    assert survey.values[8, 10] == stability(load("rsp-unstable-c")).growth


def test_cycle_amplitudes():
    assert maps.cycle_amplitude(
        load(changes={"game.epsilon": -0.1, "population.size": 2000}), 20_000
    ) == pytest.approx(0.087, abs=0.002)
    assert maps.cycle_amplitude(load(), 20_000) < 0.002
    assert maps.cycle_amplitude(load("rsp-unstable-a"), 20_000) == maps.COLLAPSE


def test_coexistence_reaches_beyond_linear_stability():
    scenario = load(changes={"game.epsilon": -0.12})
    assert maps.leading_growth(scenario) > 0
    assert maps.coexistence(scenario, 10, 20_000) >= 0.9
