import itertools
import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from cyclescope import InputError, Run, ensemble, load, stability
from cyclescope.analyses import intervals, maps
from cyclescope.analyses.grid import Axis
from cyclescope.analyses.sweep import sweep
from cyclescope.analyses.workers import threads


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


def test_under_mutation_an_ensemble_gives_shares_of_time():
    scenario = load("prisoners-dilemma", {"population.mutation": 0.001})
    result = ensemble(scenario, 3, 20_000)
    runs = [Run(scenario.replace({"seed": run.seed})) for run in result.runs]
    shares = np.concatenate([run.advance(20_000).simulation[2000:] for run in runs])
    fields = result.to_dict()
    assert list(fields["time_shares"].values()) == pytest.approx(shares.mean(axis=0))
    assert list(fields["time_alone"].values()) == pytest.approx((shares == 1).mean(axis=0))
    assert fields["time_coexisting"] == pytest.approx(shares.all(axis=1).mean())
    assert 0 < fields["time_coexisting"] < 1
    assert {"winners", "survival", "coexisting", "median_first_extinction"} <= set(fields)
    assert re.search(f"time with only defect +{fields['time_alone']['defect']:.1%}", str(result))
    assert not re.search("won by|extinction|lost no", str(result))
    assert result.to_frame()["time_shares_defect"].mean() == pytest.approx(shares[:, 1].mean())


def test_without_mutation_an_ensemble_gives_winners():
    result = ensemble("prisoners-dilemma", 3, 5000)
    assert re.search(r"won by defect +100.0%", str(result))
    assert result.to_dict()["time_shares"] is None
    assert result.to_frame()["winner"].tolist() == ["defect"] * 3


@pytest.mark.parametrize("runs", [1, 2, 3])
@pytest.mark.parametrize(
    ("preset", "mutation", "generations"),
    [("public-goods-b", 0, 3000), ("prisoners-dilemma", 0.001, 500), ("zeeman", 0.01, 0)],
)
def test_no_interval_leaves_its_range(preset, mutation, generations, runs):
    result = ensemble(load(preset, {"population.mutation": mutation}), runs, generations)
    shares = [result.coexisting]
    if mutation:
        shares += [result.time_coexisting, *result.time_shares.values()]
        shares += result.time_alone.values()
        assert sum(share.value for share in result.time_shares.values()) == pytest.approx(1)
    assert all(0 <= low <= value <= high <= 1 for value, low, high in shares)
    assert 0 <= result.amplitude.low <= result.amplitude.value <= result.amplitude.high <= 0.5


def test_a_sweep_is_the_same_in_memory_in_a_file_and_resumed():
    vary = {"population.size": np.array([60, 20]), "rates.spread": (0, 0.8, 2)}
    result = sweep("rsp-unstable-a", vary, 3, 2000)
    assert [row[:2] for row in result.rows] == [(60, 0), (60, 0.8), (20, 0), (20, 0.8)]
    point = load("rsp-unstable-a", {"population.size": 20, "rates.spread": 0.8})
    assert result.to_frame()["amplitude"][3] == ensemble(point, 3, 2000).amplitude.value
    assert result.to_dict()["rows"][3]["verdict"] == stability(point).verdict
    assert sweep("rsp-unstable-a", vary, 3, 2000, output="grid.csv") == result
    lines = Path("grid.csv").read_text().splitlines(keepends=True)
    Path("grid.csv").write_text("".join(lines[:3]))
    counts = []
    resumed = sweep(
        "rsp-unstable-a", vary, 3, 2000, output="grid.csv", progress=lambda *n: counts.append(n)
    )
    assert (resumed, str(resumed), counts) == (result, str(result), [(2, 4), (3, 4), (4, 4)])
    with pytest.raises(InputError, match="left as it is"):
        sweep("rsp-unstable-a", vary | {"population.size": [20, 60]}, 3, 2000, output="grid.csv")


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "found nothing"),
        (3, "key=FROM:TO:STEPS"),
        ({"rates.spread": 0.5}, "a list of numbers"),
        ({"rates.spread": (0, 0.4, 0.8)}, "a list of numbers"),
        ({"rates.spread": []}, "found 0"),
        ({"rates.spread": [0, 2]}, "from 0 to 1"),
        ({"rates.spread": [0.5, 0.5]}, "repeats"),
        ({"rates.spraed": [0]}, "did you mean"),
        ({"seed": itertools.count()}, "100,000"),
    ],
)
def test_a_bad_grid_is_refused(vary, message):
    with pytest.raises(InputError, match=message):
        sweep("suppression", vary)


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
