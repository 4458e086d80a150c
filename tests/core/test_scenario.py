import dataclasses
import math
import shlex
import subprocess
import sys

import pytest
from hypothesis import given, strategies as st

import cyclescope
from cyclescope import InputError, Scenario, load
from cyclescope.files.scenario import command_line
from cyclescope.scenario import keys
from cyclescope.scenario.games.base import MOST_STRATEGIES
from cyclescope.scenario.heterogeneity import spread_of, theory_spread_of, with_spread
from cyclescope.scenario.settings import parse_setting, parse_value

PRESETS = cyclescope.presets()


def test_defaults():
    scenario = Scenario()
    assert (scenario.population.size, scenario.population.update_count) == (200, 40)
    assert scenario.mean_rate == 0.5 / 200
    assert Scenario(game={"kind": "public-goods"}).mean_rate == pytest.approx(0.2 * 5 / 200)
    assert Scenario(game={"payoffs": [[3, 0], [5, 1]]}).mean_rate == 1 / (200 * 5)


def test_is_an_immutable_value():
    scenario = load()
    with pytest.raises(dataclasses.FrozenInstanceError):
        scenario.rates.spread = 0
    assert {scenario, load()} == {scenario}
    assert scenario.replace({"rates.spread": 0}) != scenario == load()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rates.sprad": 1}, "did you mean rates.spread"),
        ({"spread": 1}, "did you mean rates.spread"),
        ({"popluation.size": 20}, "did you mean population.size"),
        ({"rates.spread": 1.5}, "rates.spread: found 1.5; allowed: a number from 0 to 1"),
        ({"rates.spread": math.nan}, "rates.spread: found nan"),
        ({"rates.spread": "wide"}, "rates.spread: found 'wide'"),
        ({"rates.spread": True}, "rates.spread: found True"),
        ({"rates.spread": [0.5]}, "rates.spread: found"),
        ({"rates.spread.x": 1}, "unknown key"),
        ({"rates": 3}, "rates: found 3; allowed: a table"),
        ({"game": 3}, "game: found 3"),
        ({"population": 3}, "population: found 3"),
        ({"population.size": 20.5}, "a whole number from 2 to 1,000,000"),
        ({"population.size": 10**400}, "population.size"),
        ({"population.start": [0.5, 0.5]}, "one share for each of the 3"),
        ({"population.start": [0.5, 0.5, 0.5]}, "sums to 1.5"),
        ({"population.start": 0.5}, "a list of shares"),
        ({"game.kind": "rps"}, "did you mean rsp"),
        ({"game.multiplier": 3}, 'belongs to game.kind = "public-goods"'),
        ({"game.kind": "public-goods", "game.group_size": 20, "population.size": 10}, "at most"),
        ({"game.payoffs": [[1, 2], [3]]}, "row 2, column 2 is missing"),
        ({"game.payoffs": [[1, 2], [3, math.inf]]}, "row 2, column 2: found inf"),
        ({"game.payoffs": [[0]] * (MOST_STRATEGIES + 1)}, f"allowed: 2 to {MOST_STRATEGIES}"),
        ({"game.payoffs": [[1, 2], [3, 4]], "game.strategies": ["a", "a"]}, "twice"),
        ({"game.kind": "repeated", "game.strategies": ["TFT", "TIT"]}, "known names are ALLC"),
        ({"game.kind": "repeated", "game.strategies": ["TFT"]}, f"2 to {MOST_STRATEGIES}"),
        ({"game.kind": "cyclic", "game.a": [1, 2]}, "a list of 3 numbers"),
        ({"rates.kind": "list"}, "needs a list of rates"),
        ({"rates.values": [1, 2], "rates.weights": [1]}, "one weight for each"),
        ({"theory.rates": [0, 0]}, "all zero"),
        ({"format": 2, "future": 1}, "unknown key"),
        ({"format": 2}, "newer cyclescope"),
        ({"name": ""}, "name: found ''"),
        ({"seed": -1}, "seed: found -1"),
    ],
)
def test_bad_values_name_their_cause(changes, message):
    with pytest.raises(InputError, match=message):
        load(changes=changes)


junk = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["name", "kind", "x"]), inner)
    ),
    max_leaves=8,
)


@pytest.mark.parametrize(
    "preset", ["two-class", "skewed", "public-goods-c", "zeeman", "allc-alld-tft"]
)
@given(data=st.data())
def test_any_value_is_taken_or_refused_with_an_input_error(preset, data):
    scenario = PRESETS[preset]
    key = data.draw(
        st.sampled_from([*keys.declared(scenario), *keys.numeric_keys(scenario), *keys.TABLES])
    )
    try:
        changed = scenario.replace({key: data.draw(junk)})
    except InputError as error:
        message = str(error)
        assert message.isprintable()
    else:
        assert Scenario(**changed.to_dict()) == changed


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.5", 0.5),
        ("-.5", -0.5),
        ("−0.1", -0.1),
        ("1e3", 1000),
        ("20,000", 20000),
        ("0,125", "0,125"),
        ("public-goods", "public-goods"),
        ('"two"', "two"),
        ("[1, 3]", [1, 3]),
        ("[hawk, dove]", ["hawk", "dove"]),
        ("[ALLC, {name=TFT, cost=0.8}]", ["ALLC", {"name": "TFT", "cost": 0.8}]),
        ("auto", None),
        ("-1/4", -0.25),
        ("[1/3, 2 / 3]", [1 / 3, 2 / 3]),
        ("[[.5/2, 0], [a, '1/2']]", [[0.25, 0], ["a", "1/2"]]),
        ("1/0", "1/0"),
        ("games/1/2.csv", "games/1/2.csv"),
    ],
)
def test_typed_values(text, value):
    assert parse_value(text) == value


def test_text_that_looks_like_a_fraction_stays_text():
    assert parse_setting("name=1/3") == ("name", "1/3")
    assert parse_setting("game.file=1/3") == ("game.file", "1/3")


def test_a_change_of_game_drops_what_no_longer_applies():
    goods = load(changes={"game.kind": "public-goods"})
    assert goods.strategies == ("cooperator", "defector", "loner")
    assert goods.population.start == (0.6, 0.25, 0.15)
    assert load(changes={"game.payoffs": [[3, 0], [5, 1]]}).population.start is None


def test_list_entries_count_from_one():
    assert load("skewed", {"game.a.2": 5}).game.a == (1, 5, 0.1)
    assert load("zeeman", {"game.payoffs.1.2": 7}).game.payoffs[0] == (0, 7, -4)
    assert load("allc-alld-tft", {"game.strategies.1.cost": 2}).game.strategies[0].cost == 2


@pytest.mark.parametrize("name", PRESETS)
def test_nudges_stay_in_range_and_can_be_taken_back(name):
    scenario = PRESETS[name]
    for key, parameter in keys.numeric_keys(scenario).items():
        value = keys.value_of(scenario, key)
        up = parameter.nudged(value, 1)
        assert value < up <= parameter.limits[1] or value == up == parameter.limits[1], key
        assert parameter.nudged(up, -1) <= value + 1e-12, key


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rates.values": [0.001, 0.002, 0.006], "rates.weights": [2, 1, 1]},
        {"theory.rates": [1, 3]},
    ],
)
@given(spread=st.floats(0.01, 1))
def test_one_dial_sets_the_spread_and_keeps_the_mean(changes, spread):
    scenario = load(changes=changes)
    changed = with_spread(scenario, spread)
    assert (spread_of(changed), theory_spread_of(changed)) == pytest.approx((spread, spread))
    assert changed.mean_rate == pytest.approx(scenario.mean_rate)


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "seed": 9,
            "name": 'it\'s "mine" $HOME',
            "population.start": None,
            "rates.values": [0.001, 0.003],
        },
        {
            "game.kind": "matrix",
            "game.payoffs": [[1 / 3, 2], [0, 1e-9]],
            "game.strategies": ["auto", "b, c"],
        },
    ],
)
@pytest.mark.filterwarnings("ignore:.*moves only the")
def test_the_command_line_reproduces_its_scenario(name, changes):
    scenario = load(name, changes)
    program, preset, *words = shlex.split(command_line(scenario))
    settings = [
        f"seed={value}" if flag == "--seed" else value
        for flag, value in zip(words[::2], words[1::2], strict=True)
    ]
    again = load(preset, dict(map(parse_setting, settings)))
    assert program == "cyclescope"
    assert again.replace({"description": None}) == scenario.replace({"description": None})


def test_the_library_loads_no_terminal_code():
    program = (
        "import sys, pkgutil, importlib, cyclescope\n"
        "for m in pkgutil.walk_packages(cyclescope.__path__, 'cyclescope.'):\n"
        "    importlib.import_module(m.name)\n"
        "print({'textual', 'rich', 'plotext', 'cyclescope_tui'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_every_public_name_exists():
    assert all(callable(getattr(cyclescope, name)) for name in cyclescope.__all__)
