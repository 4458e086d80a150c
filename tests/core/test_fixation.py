import itertools
import json
import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

from cyclescope import InputError, fixation, load
from cyclescope.analyses.fixation.estimate import Effort, EstimatedFixation, Invasions
from cyclescope.analyses.fixation.invasions import Invader
from cyclescope.analyses.intervals import Estimate
from cyclescope.reports.numbers import from_logarithm
from cyclescope.theory.chains.birth_death import departures
from cyclescope.theory.chains.rare_mutation import log_shares
from cyclescope.theory.validity import caveats

EXACT = {
    "population.rule": "fermi",
    "population.match_probability": 1,
    "population.schedule": "sequential",
    "rates.spread": 0,
    "rates.mean": 1,
}

PENNIES = {"payoffs": [[1, -1], [-1, 1]], "column_payoffs": [[-1, 1], [1, -1]]}


def chain(game, size, selection=1, **changes):
    """A scenario of the exact chain, from a matrix or a ``[game]`` table."""
    table = game if isinstance(game, dict) else {"kind": "matrix", "payoffs": game}
    changes = {key.replace("_", ".", 1): value for key, value in changes.items()}
    sizes = {"population.size": size, "population.selection": selection}
    return load("rsp-neutral-a").replace({"game": table} | EXACT | sizes | changes)


def moran(rule, game, size, selection, **changes):
    """With time in updates."""
    return chain(game, size, selection, population_rule=rule, population_updates=1, **changes)


def literal_payoff(table, own, others):
    """The mean over every set of co-players."""
    column = {tuple(lineup): index for index, lineup in enumerate(table.lineups.tolist())}
    groups = itertools.combinations(others, table.coplayers)
    counts = (tuple(map(group.count, range(len(table.payoffs)))) for group in groups)
    return np.mean([table.payoffs[own, column[lineup]] for lineup in counts])


def solved(matrix, right):
    """In fractions, since these systems cost floating point half its digits."""
    rows = np.column_stack([matrix, right])
    for k in range(len(rows)):
        lead = rows[k] / rows[k, k]
        rows -= np.outer(rows[:, k], lead)
        rows[k] = lead
    return rows[:, -1]


def dense(scenario, invader, resident):
    """The probability and the conditional time, from the whole transition matrix."""
    population, table = scenario.population, scenario.game.table
    size, moves = population.size, np.full((population.size + 1,) * 2, Fraction(0))
    for k in range(1, size):
        players = [invader] * k + [resident] * (size - k)
        gap = literal_payoff(table, invader, players[1:])
        gap -= literal_payoff(table, resident, players[:-1])
        for way in (1, -1):
            copies = min(1, scenario.mean_rate / (1 + math.exp(-way * population.selection * gap)))
            moves[k, k + way] = Fraction(k * (size - k) / (size * (size - 1)) * copies)
        moves[k, k] = -moves[k].sum()
    chances = solved(-moves[1:-1, 1:-1], moves[1:-1, -1])
    updates = solved(-moves[1:-1, 1:-1], chances)[0] / chances[0]
    return float(chances[0]), float(updates / population.update_count)


@pytest.mark.parametrize(
    "scenario",
    [
        chain([[1, 4, 0], [2, 2, 3], [5, -1, 1]], 13, 0.4),
        chain([[3, 0], [2, 2]], 12, 2, rates_mean=0.01, population_updates=5),
        chain([[0, 3], [1, 1]], 11, 1, rates_mean=1.7),
        chain({"kind": "public-goods"}, 10),
        chain({"kind": "public-goods", "group_size": 10}, 10, 0.5),
        chain({"kind": "reciprocity", "error": 0.1, "rounds": 4}, 11, 2),
    ],
)
def test_against_a_dense_linear_solve(scenario):
    result, count = fixation(scenario, runs=1, generations=1), len(scenario.strategies)
    assert result.exact == (scenario.game.table.coplayers in (1, scenario.population.size - 1))
    result = result if result.exact else result.mean_payoffs
    for pair in itertools.permutations(range(count), 2):
        found = result.probabilities[pair], result.times[pair]
        assert found == pytest.approx(dense(scenario, *pair), rel=1e-12, abs=0)
    flows = np.nan_to_num(result.probabilities) * result.stationary
    assert flows.sum(axis=0) == pytest.approx(flows.sum(axis=1), rel=1e-12)
    assert result.stationary.sum() == pytest.approx(1)


def test_the_reference_values(command):
    settings = EXACT | {"game.payoffs": [[-0.5, 2], [0, 0]], "population.size": 100}
    words = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    found = json.loads(command("fixation", *words, "--json")[1])
    assert found["probabilities"] == [
        [None, pytest.approx(0.8641155742462664, rel=1e-14)],
        [pytest.approx(1.4039074e-33, rel=1e-7, abs=0), None],
    ]
    assert found["stationary"][1] == pytest.approx(1.4039074e-33 / 0.86411557, rel=1e-7, abs=0)
    assert "1.403907e-33" in command("fixation", *words)[1]


@pytest.mark.parametrize("size", [10, 1_000_000])
def test_a_neutral_invader(size):
    result = fixation(chain([[7, 7], [7, 7]], size))
    assert result.probabilities[0, 1] == pytest.approx(1 / size, rel=1e-12)
    assert result.times[0, 1] == pytest.approx(2 * (size - 1) ** 2 / size, rel=1e-12)


def test_a_million_players_under_a_constant_advantage():
    result = fixation(chain([[1, 1], [0, 0]], 10**6, 0.5))
    assert result.probabilities[0, 1] == pytest.approx(1 - math.exp(-0.5), rel=1e-13)
    expected = math.log(1 - math.exp(-0.5)) - 0.5 * (10**6 - 1)
    assert result.log_probabilities[1, 0] == pytest.approx(expected, rel=1e-14)
    assert result.to_dict()["log_stationary"] == pytest.approx([0, -0.5 * (10**6 - 1)], rel=1e-14)


def test_the_strongest_selection_leaves_only_the_wait_for_meetings():
    result = fixation(chain([[1e12, 1e12], [-1e12, -1e12]], 1000, 10_000))
    meetings = sum(999 / (k * (1000 - k)) for k in range(1, 1000))
    assert (result.probabilities[0, 1], result.times[1, 0]) == pytest.approx((1, meetings))


def test_shares_and_times_beyond_the_range_of_a_double():
    # In a symmetric matrix, detailed balance holds with the weight exp(w·(n − 2)·a_ii/2).
    trapped = fixation(chain(np.diag([4, 4.001, 3.999]), 10_000))
    assert not np.nan_to_num(trapped.probabilities).any()
    weights = np.exp([0, 4.999, -4.999])
    assert trapped.stationary == pytest.approx(weights / weights.sum(), rel=1e-9)
    mixed = fixation(chain([[0, 4], [4, 0]], 10_000)).to_dict()
    json.dumps(mixed, allow_nan=False)
    assert (mixed["times"][0][1], round(mixed["log_times"][0][1], -2)) == (None, 10_000)


@pytest.mark.parametrize("logarithm", [-3.0, -800.0, 12345.678, -1000 * math.log(10) - 1e-9])
def test_numbers_are_printed_from_their_logarithms(logarithm):
    with localcontext(prec=7):
        assert Decimal(from_logarithm(logarithm)) == Decimal(logarithm).exp()


def test_shares_where_some_probabilities_are_zero():
    never = -np.inf
    downhill = np.array([[0, never, never], [-1, 0, -1], [never, -2, 0]])
    assert np.exp(log_shares(downhill)) == pytest.approx([0, math.e, 1] / np.float64(1 + math.e))
    assert log_shares(np.full((2, 2), never)) is None


@pytest.mark.parametrize(
    "scenario",
    [
        chain([[1, 3], [2, 1]], 12, rates_mean=0.01),
        chain([[1, 3], [2, 1]], 12, population_updates=100),
        chain([[3, 2], [1, 2]], 10, population_schedule="generations", population_updates=1),
        chain({"kind": "public-goods", "group_size": 10, "rounds": 2}, 10, 0.1),
        moran("death-birth", [[1, 3], [2, 1]], 6, 1, rates_mean=0.3),
        moran("birth-death", {"kind": "public-goods"}, 8, 0.5),
        moran("death-birth", [[3, 1], [0, 0]], 5, 1, population_fitness="linear"),
    ],
)
def test_the_engine_follows_the_exact_chain(scenario):
    result, runs = fixation(scenario), Invader(scenario, Effort(1500, None, 1e9)).invade((0, 1))
    assert (result.exact, runs.unfinished) == (True, 0)
    for exact, estimate in ((result.probabilities, runs.probability), (result.times, runs.time)):
        assert abs(exact[0, 1] - estimate.value) < estimate.high - estimate.low


def with_random_groups(scenario, invader, resident):
    """The fixation probability, from every way in which two groups can form."""
    size, table = scenario.population.size, scenario.game.table
    column = {tuple(lineup): index for index, lineup in enumerate(table.lineups.tolist())}
    groups, odds = list(itertools.combinations(range(size), table.coplayers + 1)), [1.0]
    selection = scenario.population.selection / (2 * (table.coplayers + 1) / size)
    for k in range(1, size):
        players = [invader] * k + [resident] * (size - k)

        def earned(player, group, players=players):
            others = [players[other] for other in group if other != player]
            lineup = tuple(map(others.count, range(len(table.payoffs))))
            return table.payoffs[players[player], column[lineup]] if player in group else 0

        leads = np.array([earned(0, group) - earned(size - 1, group) for group in groups])
        gains = np.mean(1 / (1 + np.exp(-selection * np.add.outer(leads, leads))))
        odds.append(odds[-1] * (1 - gains) / gains)
    return 1 / sum(odds)


def test_random_groups_are_not_called_exact():
    scenario = chain({"kind": "public-goods", "rounds": 2}, 10, 5)
    result, expected = fixation(scenario, runs=500), with_random_groups(scenario, 1, 0)
    low, high = result.bounds((1, 0))
    assert result.probabilities[1, 0] == pytest.approx(expected, abs=high - low)
    assert result.mean_payoffs.probabilities[1, 0] - expected > 4 * (high - low)
    assert (result.to_dict()["exact"], result.to_dict()["exact_with"]) == (False, {})
    assert str(caveats(scenario)[0]) in " ".join(str(result).split())


def test_many_groups_approach_the_mean_payoffs():
    result = fixation(chain({"kind": "public-goods", "rounds": 100}, 10, 1), runs=200)
    low, high = result.bounds((1, 0))
    assert abs(result.probabilities - result.mean_payoffs.probabilities)[1, 0] < high - low
    assert "Warning" not in str(result)


@pytest.mark.filterwarnings("ignore:.*since")
@pytest.mark.parametrize("name", ["zeeman", "kaleidoscope", "hubs", "public-goods-c", "listed"])
def test_the_suggested_changes_lead_to_the_exact_chain(name):
    scenario = load(changes={"rates.values": [0.1, 0.2]}) if name == "listed" else load(name)
    needed = [departure.changes for departure in departures(scenario)]
    assert needed
    changed = scenario.replace({k: v for each in needed for k, v in each.items()})
    result = fixation(changed, runs=1, generations=1)
    assert result.mean_payoffs if name == "public-goods-c" else result.exact


def test_mixed_rates_are_set_against_equal_ones_whatever_the_jobs():
    # Half never learn. An invader among them is never lost, and none of the others is won over.
    stubborn = chain([[1, 1], [0, 0]], 10, 5, rates_values=[0, 1])
    result = fixation(stubborn, runs=200, generations=300, jobs=1)
    assert result.to_dict() == fixation(stubborn, runs=200, generations=300, jobs=3).to_dict()
    assert (result.exact, result.equal_rates.exact, result.stationary) == (False, True, None)
    assert result.probabilities[0, 1] == 0
    assert result.invasions[1, 0].unfinished == pytest.approx(100, abs=25)
    assert result.effect((0, 1)) == "unclear"
    assert "Some runs did not end" in str(result)
    assert "--set rates.spread=0" in str(result)


def test_mixed_rates_against_the_chain_of_two_classes():
    size, rates = 10, (0.05, 1)
    states = list(itertools.product(range(6), repeat=2))
    moves = np.zeros((36, 36))
    for row, state in enumerate(states):
        for kind, way in itertools.product((0, 1), (1, -1)):
            pairs = (5 - state[kind]) * sum(state) if way > 0 else state[kind] * (size - sum(state))
            if pairs:
                moves[row, row + way * (1 if kind else 6)] = (
                    pairs * rates[kind] / (1 + np.exp(-way))
                )
        moves[row, row] = -moves[row].sum()
    chances = np.linalg.solve(-moves[1:-1, 1:-1], moves[1:-1, -1])
    result = fixation(chain([[1, 1], [0, 0]], size, rates_values=rates), runs=3000)
    low, high = result.bounds((0, 1))
    assert result.probabilities[0, 1] == pytest.approx(chances[[0, 5]].mean(), abs=high - low)
    assert (result.stationary_intervals[:, 0] <= result.stationary).all()
    assert result.to_frame()["runs"].tolist() == [3000, 3000]


def test_a_neutral_invader_at_a_random_place_of_a_network():
    changes = {"network_kind": "scale-free", "population_match_probability": 0.5}
    result = fixation(chain([[0, 0], [0, 0]], 10, **changes), runs=1500)
    assert result.probabilities[[0, 1], [1, 0]] == pytest.approx(0.1, abs=0.03)
    assert result.to_dict()["outside"] == ["the players are on a network", "not all pairs meet"]


def test_intervals_of_the_shares_cover_the_exact_ones_though_many_pairs_never_fix():
    random, covered = np.random.default_rng(0), []
    for _ in range(3):
        exact = fixation(chain(random.normal(size=(8, 8)), 50))
        invasions = {
            pair: Invasions(
                200, random.binomial(200, exact.probabilities[pair]), 0, 1, Estimate(1, 1, 1)
            )
            for pair in itertools.permutations(range(8), 2)
        }
        bounds = EstimatedFixation.from_runs(exact.scenario, invasions, None).stationary_intervals
        covered.extend((bounds[:, 0] <= exact.stationary) & (exact.stationary <= bounds[:, 1]))
    assert np.mean(covered) > 0.9


@pytest.mark.parametrize(
    ("game", "size", "probability", "time"),
    [([[3, 1], [1, 2]], 4, 0.21875, 8.0625), ([[1.5, 1.5], [1, 1]], 10, 0.3392159, 67.12030)],
)
def test_birth_death_against_the_chain_on_all_states(game, size, probability, time):
    result = fixation(moran("birth-death", game, size, 1, population_fitness="linear"))
    assert (result.probabilities[0, 1], result.times[0, 1]) == pytest.approx((probability, time))


@pytest.mark.parametrize("size", [2, 3, 50, 10_000])
@pytest.mark.parametrize("ratio", [0.99, 1.5])
def test_a_constant_advantage_under_both_moran_rules(size, ratio):
    game = [[math.log(ratio)] * 2, [0, 0]]
    expected = {
        "birth-death": (1 - 1 / ratio) / (1 - ratio**-size),
        "death-birth": (1 - 1 / size) * (1 - 1 / ratio) / (1 - ratio ** (1 - size)),
    }
    for rule, chance in expected.items():
        found = fixation(moran(rule, game, size, 1)).probabilities[0, 1]
        assert found == pytest.approx(chance, rel=1e-9, abs=0)


def test_an_invader_without_fitness_never_takes_over():
    result = fixation(moran("birth-death", [[3, 0], [5, 1]], 3, 1, population_fitness="linear"))
    # One defector has fitness 5 against 1.5 each, and two leave the cooperator none.
    assert result.probabilities[[0, 1], [1, 0]].tolist() == [0, pytest.approx(10 / 13)]
    assert (result.to_dict()["times"][0][1], result.stationary.tolist()) == (None, [0, 1])
    assert result.times[1, 0] == pytest.approx(16 / 13 + 2)
    assert "no takeover" in str(result)


@pytest.mark.slow
@pytest.mark.parametrize(("benefit", "favoured"), [(2, False), (12, True)])
def test_cooperators_on_the_petersen_graph_need_a_benefit_above_six(benefit, favoured):
    """That is (n − 2)/(n/k − 2), which for large n is Ohtsuki's b/c > k."""
    links = [[i, (i + 1) % 5] for i in range(5)] + [[i, i + 5] for i in range(5)]
    links += [[i + 5, (i + 2) % 5 + 5] for i in range(5)]
    scenario = moran("death-birth", [[benefit - 1, -1], [benefit, 0]], 10, 0.1)
    low, high = fixation(scenario.replace({"network.links": links}), runs=40_000).bounds((0, 1))
    assert low > 0.1 if favoured else high < 0.1


def test_bad_input():
    with pytest.raises(InputError, match="none ever takes over for good"):
        fixation(moran("logit", [[1, 1], [0, 0]], 10, 1))
    with pytest.raises(InputError, match="this game has two"):
        fixation(load("rsp-neutral-a").replace({"game": PENNIES}))
    with pytest.raises(InputError, match="nobody imitates"):
        fixation(chain([[1, 1], [0, 0]], 10, rates_mean=0))
    with pytest.raises(InputError, match="runs: found 0"):
        fixation("zeeman", runs=0)
