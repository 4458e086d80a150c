"""What the library takes in place of a scenario, and in place of a number."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas
import pytest

from cyclescope import InputError, Run, Scenario, ensemble, equilibria, load, stability
from cyclescope.errors import check_count

G = ((0, 7), (2, 6))
SHUFFLED = pandas.DataFrame([[7, 0], [6, 2]], ["bold", "meek"], ["meek", "bold"])
MATRICES = [
    G,
    np.array(G),
    np.array(G, np.float32),
    np.array(G, np.longdouble),
    [np.array(row, np.uint8) for row in G],
    [[np.int64(0), Fraction(14, 2)], [Decimal("2.0"), np.float16(6)]],
    pandas.DataFrame(G),
    pandas.DataFrame(G, dtype="Int64"),
    pandas.DataFrame(G)[[1, 0]],
]


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_matrix_of_any_type(matrix):
    expected = Scenario(game={"payoffs": [[0, 7], [2, 6]]})
    assert load(matrix) == Scenario(game={"payoffs": matrix}) == expected
    assert load(changes={"game.payoffs": matrix}).game == expected.game
    assert Scenario(game={"kind": "repeated", "payoffs": matrix}).game.payoffs == G


@pytest.mark.parametrize("source", [np.array(G), SHUFFLED, Path("game.csv"), "game.csv"])
def test_every_function_takes_a_source(source):
    Path("game.csv").write_text("0,7\n2,6")
    assert stability(source).equilibrium == pytest.approx([1 / 3, 2 / 3])
    assert equilibria(source)[0].shares == pytest.approx([1 / 3, 2 / 3])
    assert Run(source).scenario.game.payoffs == G
    assert len(ensemble(source, np.int64(2), np.int32(3), jobs=1).runs) == 2


def test_a_frames_labels_name_the_strategies():
    for scenario in (
        load(SHUFFLED),
        load(SHUFFLED.reset_index()),
        Scenario(game={"payoffs": SHUFFLED}),
    ):
        assert (scenario.game.payoffs, scenario.strategies) == (G, ("bold", "meek"))
    assert load(pandas.DataFrame(G, [10, 20], [10, 20])).strategies == ("10", "20")


def test_a_new_matrix_of_any_type_drops_names_that_no_longer_fit():
    assert load("hawk-dove", {"game.payoffs": SHUFFLED}).strategies == ("bold", "meek")
    assert load("hawk-dove", {"game.payoffs": np.eye(3)}).strategies == ("A", "B", "C")


def test_a_dictionary_of_tables_is_a_source():
    assert load(load("zeeman").to_dict()) == load("zeeman")


@pytest.mark.parametrize("real", [np.float32, np.longdouble, Fraction, Decimal, np.array])
def test_any_real_number_becomes_a_plain_one(real):
    def changes(number):
        start = [number(0.5), number(0.25), number(0.25)]
        return {"rates.spread": number(0.5), "seed": number(7), "population.start": start}

    assert repr(load(changes=changes(real))) == repr(load(changes=changes(lambda x: x)))
    run = Run("suppression")
    run.change({"game.epsilon": real(0.25)})
    assert run.scenario.game.epsilon == 0.25


def test_arrays_stand_for_lists():
    strategies = np.array([[1, 1, 0, 1, 0], [0, 0, 0, 0, 0]])
    assert Scenario(game={"kind": "repeated", "strategies": strategies}).strategies == ("S1", "S2")
    named = Scenario(game={"payoffs": G, "strategies": SHUFFLED.index})
    assert named.strategies == ("bold", "meek")
    assert Scenario(rates={"values": pandas.Series([1, 2])}).rates.values == (1, 2)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "scenario: found None; allowed: a Scenario"),
        (3, "scenario: found 3"),
        ([], "0 rows"),
        ([1, 2], "a list of rows"),
        (np.zeros(3), r"shape \[3\]"),
        (np.broadcast_to(0.0, (10**6, 10**6)), r"shape \[1000000, 1000000\]"),
        (np.zeros((2, 3)), "column 3 is one too many"),
        (np.eye(2) * 1j, "row 1, column 1"),
        (np.eye(2, dtype=bool), "row 1, column 1"),
        ([[0, 10**5000], [1, 2]], "row 1, column 2"),
        ([[0, Fraction(10**400, 3)], [1, 2]], "row 1, column 2"),
        (np.ma.masked_equal(G, 7), "row 1, column 2"),
        (pandas.DataFrame(G, ["a", "b"], ["b", "c"]), "same strategies"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_source(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


@pytest.mark.parametrize("count", [20, 20.0, np.uint8(20), Fraction(20), Decimal(20)])
def test_counts_of_any_type(count):
    assert repr(check_count("runs", count, 1, 100)) == "20"


@pytest.mark.parametrize("count", [2.5, np.nan, np.inf, "20", None, True, 1j])
def test_what_is_no_count(count):
    with pytest.raises(InputError, match=r"runs: found .*; allowed: a whole number"):
        check_count("runs", count, 1, 100)
