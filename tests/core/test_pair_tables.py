"""Every way in for a game of two populations."""

import json
from pathlib import Path

import numpy as np
import pandas
import pytest
from hypothesis import given, settings, strategies as st

from cyclescope import InputError, load
from cyclescope.files.matrices import parse_matrix
from cyclescope.notes import notes_to
from tests.support.notations import by_columns, joined, npy, xlsx

A, B = [[3, 0, 1], [0, 2, 4]], [[2, 0, -1], [0, 3, 0]]


def cells(game, form):
    return [[form.format(*pair) for pair in row] for row in game[0]]


def table(game, form):
    _, rows, columns = game
    return [["", *columns], *([n, *row] for n, row in zip(rows, cells(game, form), strict=True))]


def frame(game, form):
    return pandas.DataFrame(cells(game, form), *game[1:])


def gambit_outcomes(game):
    names = " ".join("{ " + " ".join(map(json.dumps, side)) + " }" for side in game[1:])
    outcomes = by_columns(cells(game, '{{ "" {}, {} }}'))
    numbers = " ".join(map(str, range(1, len(outcomes) + 1)))
    return f'NFG 1 R "" {{ "1" "2" }} {{ {names} }} {{ {" ".join(outcomes)} }} {numbers}'


def gambit_payoffs(game):
    payoffs = " ".join(by_columns(cells(game, "{} {}")))
    return f'NFG 1 R "" {{ "1" "2" }} {{ {len(game[1])} {len(game[2])} }} {payoffs}'


NAMED = {
    "csv": lambda g: frame(g, "({}, {})").to_csv(),
    "csv without brackets": lambda g: frame(g, "{}, {}").to_csv(),
    "csv without quotes": lambda g: joined(table(g, "({},{})"), ",", "\n"),
    "labels on the right": lambda g: joined(
        [[*row[1:], row[0] or "who"] for row in table(g, "({}, {})")], "\t", "\n"
    ),
    "tabs": lambda g: frame(g, "{}; {}").to_csv(sep="\t"),
    "decimal commas": lambda g: frame(g, "({}; {})").to_csv(sep=";").replace(".", ","),
    "pandas printed": lambda g: frame(g, "({}, {})").to_string(),
    "markdown": lambda g: joined(table(g, "({},{})"), " | ", "\n", "| {} |"),
    "LaTeX": lambda g: (
        r"\begin{tabular}{ccc}" + joined(table(g, "$({}, {})$"), "&", r"\\") + r"\end{tabular}"
    ),
    "JSON": lambda g: json.dumps({"data": g[0], "index": g[1], "columns": g[2]}),
    "Gambit outcomes": gambit_outcomes,
    "xlsx": lambda g: xlsx([["A title"], *table(g, "({}, {})"), ["Notes: 1 is best"]]),
}
UNNAMED = {
    "spaces": lambda g: joined(cells(g, "({}, {})"), " ", "\n"),
    "one line": lambda g: joined(cells(g, "({},{})"), " ", "; "),
    "numbered": lambda g: pandas.DataFrame(cells(g, "({},{})")).to_csv(),
    "Python": lambda g: f"game = {g[0]}",
    "JSON lists": lambda g: json.dumps(g[0]),
    "Mathematica": lambda g: "{" + joined(cells(g, "{{{}, {}}}"), ", ", ", ", "{{{}}}") + "}",
    "R": lambda g: "rbind(" + joined(cells(g, '"({}, {})"'), ", ", ", ", "c({})") + ")",
    "Gambit payoffs": gambit_payoffs,
    "npy": lambda g: npy(np.array(g[0])),
}


def opened(source):
    """The game, and what was said on opening it."""
    if isinstance(source, str | bytes):
        Path("game.txt").write_bytes(source if isinstance(source, bytes) else source.encode())
        source = "game.txt"
    notes = []
    with notes_to(notes.append):
        return load(source).game, notes


def sides(game):
    return np.array([game.payoffs, game.column_payoffs]).tolist()


@pytest.mark.parametrize("notation", NAMED | UNNAMED)
@settings(max_examples=8)
@given(height=st.integers(2, 5), width=st.integers(2, 5), seed=st.integers(0, 10**6))
def test_random_tables_come_back(notation, height, width, seed):
    source = np.random.default_rng(seed)
    both = source.integers(-3, 10, (2, height, width)) * source.choice([1, 0.25], p=[0.7, 0.3])
    both[:, 0, 0] = 1, 2  # So that it is not symmetric.
    both = [[[int(v) if v.is_integer() else v for v in row] for row in m] for m in both.tolist()]
    rows = ["up", "stay put", "down", "wait", "hide"][:height]
    columns = ["down", "left", "turn right", "seek", "rest"][:width]
    pairs = [list(zip(*row, strict=True)) for row in zip(*both, strict=True)]
    game, (note,) = opened((NAMED | UNNAMED)[notation]((pairs, rows, columns)))
    assert sides(game) == both
    names = (tuple(rows), tuple(columns)) if notation in NAMED else (None, None)
    assert (game.strategies, game.column_strategies) == names
    assert "not symmetric, so two populations play it" in note


@pytest.mark.parametrize(
    "source",
    [
        (A, B),
        [A, B],
        np.array([A, B]),
        (np.array(A), pandas.DataFrame(B)),
        np.stack([A, B], axis=2),
        pandas.DataFrame([["3,2", "0,0", "1,-1"], ["0,0", "2,3", "4,0"]]),
        pandas.DataFrame([["a", (3, 2), (0, 0), (1, -1)], ["b", (0, 0), (2, 3), (4, 0)]]),
        f"({A}, {B})",
        json.dumps({"payoffs": A, "column_payoffs": B}),
        f"[game]\npayoffs = {A}\ncolumn_payoffs = {B}",
        "2020-01-03\n3,2 0,0 1,-1\n0,0 2,3 4,0",
        ",,Bob,,\n,,L,M,R\nAnn,U,(3;2),(0;0),(1;-1)\n,D,(0;0),(2;3),(4;0)",
    ],
    ids=range(12),
)
def test_other_ways_in(source):
    assert sides(opened(source)[0]) == [A, B]


def test_two_small_matrices_are_told_from_a_table_of_pairs():
    first, second = [[1, 2], [3, 4]], [[5, 6], [7, 8]]
    for pair in ((first, second), [np.array(first), np.array(second)], f"({first}, {second})"):
        assert sides(opened(pair)[0]) == [first, second]
    assert sides(opened([first, second])[0]) == [[[1, 3], [5, 7]], [[2, 4], [6, 8]]]
    game, (note,) = opened((((3, 3), (0, 5)), ((5, 0), (1, 1))))
    assert (game.kind, game.payoffs) == ("matrix", ((3, 0), (5, 1)))
    assert "symmetric, so one population plays it" in note
    assert opened((first, np.transpose(first)))[0].kind == "bimatrix"


def test_a_row_that_is_no_decimal_is_not_taken_for_a_footnote():
    game, _ = opened("(1,1) (2,3) (0,4)\n(3,2) (5,5) (1,6)\n(4, 0) (6, 1) (-1,-1)")
    assert game.payoffs == ((1, 2, 0), (3, 5, 1), (4, 6, -1))
    assert sides(opened("3,2 0,0\n0,0 2,3\n1,-1 4,-2")[0])[1] == [[2, 0], [0, 3], [-1, -2]]


def test_gambits_players_are_the_roles_and_a_file_replaces_every_name():
    text = 'NFG 1 R "" { "she" "he" } { { "a" "b" } { "x" "x" } } 2 1 0 0 0 0 1 2'
    assert opened(text)[0].names == ("she:a", "she:b", "he:A", "he:B")
    Path("other.txt").write_text("(1,2) (3,4)\n(5,6) (7,8)")
    Path("one.txt").write_text("1 2\n3 4")
    with notes_to(lambda note: None):
        other = load("game.txt", {"game.file": "other.txt"})
        assert other.strategies == ("row:A", "row:B", "column:A", "column:B")
        assert load("zeeman", {"game.file": "other.txt"}).game == other.game
        assert load("game.txt", {"game.file": "one.txt"}).game.kind == "matrix"


def test_matrices_of_different_shapes_are_refused():
    with pytest.raises(InputError, match=r"3 by 2, but game.payoffs is 2 by 3"):
        load((A, np.transpose(B)))


@pytest.mark.parametrize("separator", ["\t", ",", " ", "|"])
@pytest.mark.parametrize(
    ("garbled", "position"),
    [
        (["(3, x)", "(y, 0)"], 0),
        (["(NA, 1)", "(NA, 2)"], 0),
        (["(3, two)", "(0, one)"], 2),
        (["(a, b)", "(c, d)"], 2),
        (["?", "?"], 2),
        (["3", "0"], 2),
    ],
)
def test_a_garbled_row_is_neither_a_title_nor_a_footnote(separator, garbled, position):
    rows = [["(2, 4)", "(2, 5)"], ["(3, 4)", "(3, 5)"]]
    rows.insert(position, garbled)
    with pytest.raises(InputError, match="row"):
        parse_matrix("\n".join(map(separator.join, rows)))


def test_a_citation_and_a_footnote_may_stand_beside_pairs():
    text = "Entry (Smith, 2001)\n(2, 4)\t(2, 5)\n(3, 4)\t(3, 6)\nSource\tour survey\n"
    with notes_to(lambda _: None):
        assert parse_matrix(text).column_payoffs == [[4, 5], [4, 6]]


def test_a_symmetric_table_keeps_its_footnote_whatever_the_order_of_its_columns():
    with notes_to(lambda _: None):
        matrix = parse_matrix(";D;C\nC;(0, 5);(3, 3)\nD;(1, 1);(5, 0)\np;q;r\n")
    assert matrix.payoffs == [[3, 0], [5, 1]]
