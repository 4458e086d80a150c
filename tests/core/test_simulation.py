import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from cyclescope import Run, Scenario, ensemble, load
from cyclescope.simulation.engine import Simulation
from tests.support import literal
from tests.support.statistics import LEVEL, alike

LOPSIDED = {"payoffs": [[2, -3, 1], [4, 0.5, -2], [-1, 3, 0]]}
GOODS = {"kind": "public-goods", "group_size": 4, "rounds": 3}


def first_generations(scenario, count):
    """Each player's strategy after one generation from the same start, by both implementations."""
    simulation, source = Simulation(scenario), np.random.default_rng(0)
    start, rates = simulation.strategies, simulation.rates
    run_literally = literal.prepared(literal.with_numpy, scenario)
    ours, theirs = [], []
    for _ in range(count):
        simulation.set_strategies(start)
        simulation.advance(1)
        ours.append(simulation.strategies)
        theirs.append(run_literally(source, start, rates, 1)[0])
    return start, np.array(ours), np.array(theirs)


# Small populations with many updates, where shared pairings and later copies matter most.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("game", "population", "mean"),
    [
        ({}, {}, 0.1),
        ({}, {"updates": 60}, 0.5),
        (LOPSIDED, {"match_probability": 0.3}, 0.03),
        (LOPSIDED, {"match_probability": 1}, 0.02),
        (LOPSIDED, {"mutation": 0.05}, 0.2),
        (LOPSIDED, {"rule": "fermi", "selection": 2, "mutation": 0.02}, 0.4),
        (LOPSIDED, {"size": 150, "updates": 150}, 0.002),
        (GOODS, {}, 0.2),
        (GOODS | {"multiplier": 1.2, "loner_payoff": -0.5}, {"updates": 30}, 0.4),
        (GOODS | {"rounds": 40}, {"mutation": 0.05}, 0.01),
        (GOODS | {"rounds": 40}, {}, 0.2),
        (GOODS | {"group_size": 10}, {}, 0.1),
        (GOODS, {"rule": "fermi", "selection": 3}, 0.5),
    ],
)
def test_a_generation_has_the_literal_distribution(game, population, mean):
    population = {"size": 10, "updates": 12, "start": [0.3, 0.3, 0.4]} | population
    start, ours, theirs = first_generations(
        Scenario(game=game, population=population, rates={"mean": mean}), 30_000
    )

    def counts(sample):
        return np.column_stack([(sample == strategy).sum(axis=1) for strategy in range(3)])

    assert alike(counts(ours), counts(theirs)) > LEVEL
    assert alike(*((sample != start).sum(axis=1) for sample in (ours, theirs))) > LEVEL
    if len(start) == 10:
        assert alike(ours, theirs) > LEVEL


@pytest.mark.slow
def test_two_players_share_the_coin_of_their_pairing():
    """A game that pays both sides 1 opens no gap between them, as two coins would."""
    scenario = Scenario(
        game={"payoffs": [[1, 1], [1, 1]]},
        population={"size": 10, "updates": 20, "start": [0.5, 0.5]},
        rates={"mean": 0.1, "spread": 0},
    )
    start, ours, theirs = first_generations(scenario, 60_000)
    assert (
        stats.ttest_ind((ours != start).sum(axis=1), (theirs != start).sum(axis=1)).pvalue > LEVEL
    )


@pytest.mark.slow
def test_binomial_payoffs_past_two_thousand_players():
    scenario = Scenario(
        population={"size": 2001, "updates": 4000, "start": [1 / 3] * 3}, rates={"mean": 0.01}
    )
    start, ours, theirs = first_generations(scenario, 150)
    for strategy in range(3):
        gains = [
            ((sample == strategy) & (start != strategy)).sum(axis=1) for sample in (ours, theirs)
        ]
        assert stats.ttest_ind(*gains).pvalue > LEVEL


@pytest.mark.slow
@pytest.mark.parametrize(
    ("preset", "runs", "reference_runs", "quartiles", "coexisting", "amplitude"),
    [
        ("rsp-neutral-a", 400, 1000, (2628, 3570, 4677), 0, None),
        ("rsp-neutral-b", 300, 600, (5879, 9460, 17185), 0.19, None),
        ("rsp-neutral-c", 60, 200, (), 1, 0.091),
        ("rsp-unstable-a", 400, 1000, (1659, 2053, 2552), 0, None),
        ("rsp-unstable-b", 400, 600, (2464, 3220, 4160), 0, None),
        ("rsp-unstable-c", 60, 200, (), 1, 0.142),
        ("public-goods-a", 150, 300, (2547, 3895, 5334), 0, None),
        ("public-goods-b", 80, 150, (3875, 6092, 11605), 0.05, None),
        ("public-goods-c", 25, 80, (), 0.99, None),
    ],
)
def test_the_survival_table(preset, runs, reference_runs, quartiles, coexisting, amplitude):
    def agrees(count, share):
        theirs = round(share * reference_runs)
        return (
            stats.fisher_exact([[count, runs - count], [theirs, reference_runs - theirs]]).pvalue
            > 10 * LEVEL
        )

    result = ensemble(load(preset), runs, 20_000)
    times = np.array([run.first_extinction or np.inf for run in result.runs])
    for share, quartile in zip((0.25, 0.5, 0.75), quartiles, strict=False):
        assert agrees((times <= quartile).sum(), share)
    assert agrees(round(result.coexisting.value * runs), coexisting)
    if amplitude:
        assert result.amplitude.value == pytest.approx(amplitude, abs=0.004)
    if preset == "public-goods-a":
        for name, share in (("loner", 0.79), ("defector", 0.15), ("cooperator", 0.07)):
            assert agrees(result.winners[name], share)


def fermi_fixation(matrix, size, selection):
    (a, b), (c, d) = matrix
    gaps = [
        (a * (k - 1) + b * (size - k) - c * k - d * (size - k - 1)) / (size - 1)
        for k in range(1, size)
    ]
    return 1 / (1 + np.exp(-selection * np.cumsum(gaps)).sum())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("matrix", "size", "selection", "reference"),
    [
        ([[-0.5, 2], [0, 0]], 100, 1, 0.8641156),
        ([[3, 0], [5, 1]], 10, 0.1, 0.0393763),
        ([[1, 1], [1, 1]], 20, 1, 0.05),
    ],
)
def test_fermi_fixation_probabilities(matrix, size, selection, reference):
    """The references solve the chain as a linear system."""
    exact = fermi_fixation(matrix, size, selection)
    assert exact == pytest.approx(reference, abs=5e-8)
    population = {
        "size": size,
        "updates": 1,
        "match_probability": 1,
        "rule": "fermi",
        "selection": selection,
    }
    scenario = Scenario(
        game={"payoffs": matrix},
        population=population | {"start": [1 / size, 1 - 1 / size]},
        rates={"mean": 1, "spread": 0},
    )
    winners = ensemble(scenario, 1500, 10**8).winners
    assert winners["A"] + winners["B"] == 1500
    assert stats.binomtest(winners["A"], 1500, exact).pvalue > LEVEL


@pytest.mark.parametrize("preset", ["suppression", "public-goods-c", "allc-alld-tft"])
@given(st.lists(st.integers(0, 120), max_size=6))
def test_chunks_make_no_difference(preset, chunks):
    whole, pieces = Simulation(load(preset)), Simulation(load(preset))
    records = [pieces.advance(chunk) for chunk in [*chunks, 1]]
    assert np.array_equal(np.concatenate(records), whole.advance(sum(chunks) + 1))
    assert np.array_equal(pieces.earnings, whole.earnings)


@pytest.mark.parametrize("size", [10, 2000, 2001, 1_000_000])
@pytest.mark.parametrize("kind", ["rsp", "public-goods"])
def test_every_size_keeps_its_players(size, kind):
    simulation = Simulation(Scenario(game={"kind": kind}, population={"size": size}))
    assert (simulation.advance(3).sum(axis=2) == [size, size // 2]).all()
    assert np.array_equal(np.bincount(simulation.strategies, minlength=3), simulation.counts[0])


def test_rates_follow_their_distribution_and_keep_their_rank():
    simulation = Simulation(load(changes={"population.size": 20_000, "rates.mean": 1}))
    wide = simulation.rates
    assert stats.kstest(wide, stats.uniform(0.2, 1.6).cdf).pvalue > LEVEL
    simulation.change(
        load(changes={"population.size": 20_000, "rates.mean": 1, "rates.spread": 0.4})
    )
    assert simulation.rates - 1 == pytest.approx((wide - 1) / 2)
    two = Simulation(load(changes={"rates.kind": "two"})).rates
    assert two == pytest.approx([0.0005] * 100 + [0.0045] * 100)
    listed = Simulation(load(changes={"rates.values": [3, 1], "rates.weights": [1, 3]})).rates
    assert listed.tolist() == [1] * 150 + [3] * 50


def test_cut_probabilities_are_noticed():
    for mean, cut in ((0.0025, False), (0.5, True)):
        simulation = Simulation(load(changes={"rates.mean": mean}))
        simulation.advance(50)
        assert (simulation.last_cut >= 0) == cut


@pytest.mark.slow
@pytest.mark.parametrize("game", [LOPSIDED, GOODS])
def test_earnings_are_the_expected_literal_payoffs(game):
    scenario = Scenario(game=game, population={"size": 12, "updates": 10}, rates={"mean": 0.2})
    simulation, source = Simulation(scenario), np.random.default_rng(0)
    run_literally = literal.prepared(literal.with_numpy, scenario)
    paid = np.zeros((4000, 12))
    for _ in range(4):
        paid += [run_literally(source, simulation.strategies, simulation.rates, 1)[1] for _ in paid]
        simulation.advance(1)
    assert stats.ttest_1samp(paid, simulation.earnings).pvalue.min() > LEVEL


@pytest.mark.parametrize(
    ("preset", "generations", "gap"), [("prisoners-dilemma", 200, 7), ("rsp-neutral-c", 5000, 0.6)]
)
def test_the_faster_half_earns_more(preset, generations, gap):
    gaps = []
    for seed in range(100):
        simulation = Simulation(load(preset, {"seed": seed}))
        simulation.advance(generations)
        gaps.append(
            (simulation.earnings[100:].mean() - simulation.earnings[:100].mean()) / generations
        )
    assert np.mean(gaps) == pytest.approx(gap, rel=0.25)


@pytest.mark.slow
@pytest.mark.parametrize(("skew", "share"), [(0.5, 1.0), (0.2, 0.9), (0.1, 0.2)])
def test_skew_defeats_coexistence(skew, share):
    scenario = load("skewed", {"game.a": [1, 1, skew], "game.b": [1, skew, 1]})
    scenario = scenario.replace({"population.start": scenario.game.interior_equilibrium()})
    assert ensemble(scenario, 100, 20_000).coexisting.value == pytest.approx(share, abs=0.12)


@pytest.mark.parametrize(("spread", "amplitude"), [(0, 0.35), (0.8, 0.12)])
def test_amplitude_under_mutation(spread, amplitude):
    result = ensemble(load("mutation", {"rates.spread": spread}), 20, 20_000)
    assert result.amplitude.value == pytest.approx(amplitude, abs=0.02)


@pytest.mark.parametrize(
    "changes",
    [{}, {"population.rule": "fermi", "rates.mean": 0.08, "population.mutation": 0.002}],
)
def test_the_simulation_approaches_the_generation_clock(changes):
    """At low rates, since the clock ignores that a player may copy twice in a generation."""

    def distance(size, seed):
        settings = {
            "population.size": size,
            "theory.clock": "generations",
            "theory.classes": 8,
            "seed": seed,
        }
        series = Run(load(changes={"rates.mean": 0.15 / size} | changes | settings)).advance(400)
        return abs(series.simulation - series.theory).max()

    small, middle, large = (
        np.mean([distance(size, seed) for seed in range(4)]) for size in (1000, 10_000, 100_000)
    )
    assert small > 1.8 * middle > 1.8**2 * large
    assert large < 0.01
