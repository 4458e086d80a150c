"""Matrices in the notations of textbooks and of other programs."""

import datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from openpyxl.worksheet.formula import ArrayFormula

from cyclescope import InputError, equilibria, load
from cyclescope.files.matrices import decode_matrix, parse_matrix
from cyclescope.notes import notes_to
from cyclescope.scenario.games.base import MOST_STRATEGIES
from tests.support.notations import NAMED, WRITERS, labelled, npy, stored_as, xlsx, zipped

G = [[0, 7], [2, 6]]
W = [[5, 3, 8], [7, 5, 4], [2, 6, 5]]
ANIMALS = ["ant", "bee", "cat"]


def encoded(content):
    return content if isinstance(content, bytes) else content.encode()


def read(content):
    """The payoffs, the names and the notes of a file whose name does not give its notation."""
    Path("game.txt").write_bytes(encoded(content))
    notes = []
    with notes_to(notes.append):
        game = load("game.txt").game
    return [list(row) for row in game.payoffs], game.strategies and list(game.strategies), notes


def short(value):
    return ascii(value)[:30]


def random_game(size, seed):
    source = np.random.default_rng(seed)
    scale = source.choice([1, 100])
    rows = (source.integers(-99, 999, (size, size)) / scale).tolist()
    words = ["hawk", "tit for tat", "Plan", "go first", "Bete"]
    return rows, [f"{source.choice(words)}{chr(97 + n % 26)}{'x' * (n // 26)}" for n in range(size)]


@pytest.mark.parametrize("notation", WRITERS)
@settings(max_examples=6)
@given(size=st.integers(2, 7), seed=st.integers(0, 10**6))
def test_random_games_come_back(notation, size, seed):
    rows, names = random_game(size, seed)
    assert read(WRITERS[notation](rows, names))[:2] == (rows, names if notation in NAMED else None)


@pytest.mark.slow
@pytest.mark.parametrize("notation", WRITERS)
def test_the_largest_game_comes_back(notation):
    rows, names = random_game(MOST_STRATEGIES, 0)
    assert read(WRITERS[notation](rows, names))[:2] == (rows, names if notation in NAMED else None)


@pytest.mark.parametrize(
    "text",
    [
        "M = [0 7; 2 6];",
        "0 7; 2 6",
        "0,7;2,6",
        "# Mine\nPayoffs\n0, +7; 2e0, 6;\n",
        "0,7;\n2,6",
        "0 7;\n2 6;",
        "0;7;\n2;6;",
        "M = [0 7; ...\n 2 6];",
        "np.matrix('0 7; 2 6')",
        "Payoffs\n=======\nnp.array([[0, 7], [2, 6]], np.int8).astype(float)",
        "As in Table 1\n\\begin{pmatrix}0&7\\\\2&6\\end{pmatrix}",
        "┌───┬───┐\n│ 0 │ 7 │\n├───┼───┤\n│ 2 │ 6 │\n└───┴───┘",
        "M = [0 2; 7 6]';",
        "M = [0, ...\n 7; 2, 6]",
        "M =\n\n     0     7\n     2     6\n",
        ">> M\n\nM =\n\n Columns 1 and 2:\n\n   0   7\n   2   6\n\n>> ",
        "2×2 Matrix{Int64}:\n 0  7\n 2  6",
        "M = [0 14//2; 2 6]",
        "M = np.array([[0, 7],\n              [2, 6]])",
        "M = np.array(\n  [\n    [0, 7],  # bold\n    [2, 6],\n  ],\n  dtype=float,\n)",
        ">>> np.array([[0, 2], [7, 6]]).T",
        "[[np.float64(0.0), np.int64(7)], [Fraction(4, 2), 12 / 2]]",
        "payoffs = [[0, 7], [2, 6]]",
        "[0 7]\n[2 6]",
        "[[0; 7]; [2; 6]]",
        "{{0, 7}, {2, 6}}",
        "Out[1]= {{0., 7.`}, {0.2*^1, 6}} // MatrixForm (* mine *)",
        "M <- matrix(c(0, 7, 2, 6), 2, byrow=TRUE)",
        "matrix(nc = 2, byrow = F, data = c(0L, 2L, 7L, 6L))",
        "cbind(c(0, 2), c(7, 6))",
        "structure(c(0, 2, 7, 6), dim = c(2L, 2L))",
        "     [,1]\n[1,]    0\n[2,]    2\n     [,2]\n[1,]    7\n[2,]    6",
        "\\begin{pmatrix}\n0 & 7 \\\\\n2 & 6\n\\end{pmatrix}",
        "$A_1=\\left(\\begin{array}{@{}rr@{}} 0 & 7 \\\\[2pt] \\frac42 & 6\\end{array}\\right)$",
        "0 & 7{,}0 \\\\ % first\n2 & 0.6 \\times 10^{1} \\\\",
        "Payoffs as [[R, S], [T, P]]\n0 7\n2 6\nSee [1; 2].",
        "0,7\n2,6\nError,5%",
    ],
    ids=short,
)
def test_unnamed_notations_need_no_choice(text):
    assert read(text) == (G, None, [])


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("| | bold | meek |\n|-|-|-|\n| **bold** | 0 | 7 |\n| *meek* | 2 | `6` |", "bold,meek"),
        ("         go first wait\ngo first        0    7\nwait            2    6", "go first,wait"),
        ("   go first  wait\n0         0     7\n1         2     6", "go first,wait"),
        ("        Plan 1  Plan 2\nPlan 1       0       7\nPlan 2       2       6", "Plan 1,Plan 2"),
        ("10%,20%\n0,7\n2,6", "10%,20%"),
        (",A,a\nA,0,7\na,2,6", "A,a"),
        ("a 0 7; b 2 6", "a,b"),
        ('[["", "a", "b"], ["a", 0, 7], ["b", 2, 6]]', "a,b"),
        ("rbind(a = c(0, 7), b = c(2, 6))", "a,b"),
        ('A <- cbind(c(0, 2), c(7, 6))\nrownames(A) <- colnames(A) <- c("a", "b")', "a,b"),
        ("\\bordermatrix{ & C & D \\cr C & 0 & 7 \\cr D & 2 & 6}", "C,D"),
        (",,Player 2,\n,,C,D\nPlayer 1,C,0,7\n,D,2,6", "C,D"),
    ],
    ids=short,
)  # fmt: skip
def test_names(text, names):
    assert read(text) == (G, names.split(","), [])


@pytest.mark.parametrize(
    ("text", "payoffs", "choice"),
    [
        ("| | a | b |\n|-|-|-|\n| a | 0,0 | 7,2 |\n| b | 2,7 | 6,6 |", G, "7,2 as pairs"),
        ("| | a | b |\n|-|-|-|\n| a | (0, 0) | (7, 2) |\n| b | (2, 7) | (6, 6) |", G, "pairs"),
        ("   a      b\na  0, 0   7, 2\nb  2, 7   6, 6", G, "pairs"),
        (",b,a\na,(7;2),(0;0)\nb,(6;6),(2;7)", G, "pairs"),
        ("[[(0, 0), (7, 2)], [(2, 7), (6, 6)]]", G, "pairs"),
        ("(0;0) (7;2); (2;7) (6;6)", G, "pairs"),
        ("-1,-1\t-3,0\n0,-3\t-2,-2", [[-1, -3], [0, -2]], "pairs"),
        ("(0,5; 0,5)\t(1; 2)\n(2; 1)\t(0; 0)", [[0.5, 1], [2, 0]], "pairs"),
        (
            "\\begin{table}\\begin{tabular}{cc|c|c|}\n & \\multicolumn{1}{c}{} & "
            "\\multicolumn{2}{c}{Player $Y$}\\\\\n & \\multicolumn{1}{c}{} & "
            "\\multicolumn{1}{c}{$A$} & \\multicolumn{1}{c}{$B$} \\\\\\cline{3-4}\n"
            "\\multirow{2}*{Player $X$} & $A$ & $(0,0)$ & $(\\underline{7},2)$ \\\\\\cline{3-4}\n"
            "& $B$ & $(2,7)$ & $(6,6)$ \\\\\\cline{3-4}\n\\end{tabular}\\end{table}",
            G,
            "pairs",
        ),
        ("0,5;1,5\n2,5;3,5", [[0.5, 1.5], [2.5, 3.5]], "commas as decimal marks"),
        ("0;(1,5)\n2,5;3", [[0, -1.5], [2.5, 3]], "(1,5) as a negative decimal"),
        ("matrix(c(0, 2, 7, 6), 2)", G, "by columns"),
        (
            'payoff-matrix,"[[0 7]\\n [2 6]]"\nn-of-agents,40\nn-of-trials,1',
            G,
            "no other parameter",
        ),
        (",a,b,c\na,,3,8\nb,7,,4\nc,2,6,", W, "diagonal with 5"),
        (",3,8\n7,,4\n2,6,", W, "diagonal with 5"),
        ("a b c\na - 3 8\nb 7 - 4\nc 2 6 -", W, "diagonal with 5"),
        (",a,b\na,,30%\nb,70%,", [[0.5, 0.3], [0.7, 0.5]], "diagonal with 0.5"),
        ("NA,1,-2\n-1,NA,3\n2,-3,NA", [[0, 1, -2], [-1, 0, 3], [2, -3, 0]], "diagonal with 0"),
        (",a,b,c,Total\na,5,3,8,16\nb,7,5,4,16\nc,2,6,5,13\nTotal,14,14,17,45", W, "row Total and"),
        (",a,b,Sum,Mean\na,0,7,7,3.5\nb,2,6,8,4", G, "column Mean and the column Sum"),
        (",a,b,\na,0,7,7\nb,2,6,8\n,2,13,15", G, "the row without a name"),
        ("a,0,7,7\nb,2,6,8\nSum,2,13,15", G, "the row Sum and the column Sum"),
        (",c,b,a\na,8,3,\nb,4,,7\nc,,6,2", W, "diagonal with 5"),
        ("n-of-agents\t40\npayoff-matrix\t[[0 7] [2 6]]", G, "no other parameter"),
        (",a,b\na,0,7\nb,2,6\nTOTAL,2,13", G, "the row TOTAL"),
        (",a,b,All\na,0,7,7\nb,2,6,8\nAll,2,13,", G, "the row All and the column All"),
        (",a,b,c,Total\na,,3,8,11\nb,7,,4,11\nc,2,6,,8", W, "totals; filled"),
        (",a,b,Total\na,5,3,8\nb,7,5,4\nTotal,2,6,5", W, "kept Total as a strategy"),
    ],
    ids=short,
)
def test_a_choice_is_told_in_one_line(text, payoffs, choice):
    found, _, (note,) = read(text)
    assert found == payoffs
    assert choice in note


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("{ 2 2 }\n\n0 0 2 7 7 2 6 6", None),
        ('{ {"1" "2"} {"1" "2"} } { {"" 2, 7} {"" 14/2 2} {"" 6 6} } 0 1 2 3', None),
        ('{ {"a" "b"} {"b" "a"} } 7 2 6 6 0 0 2 7', ["a", "b"]),
        (r'{ {"\alpha" "\"b"} {"1" "2"} } 0 0 2 7 7 2 6 6', [r"\alpha", '"b']),
    ],
)
def test_a_symmetric_game_from_gambit_is_one_population(text, names):
    told = "game.txt: the game is symmetric, so one population plays it"
    assert read('NFG 1 R "mine" { "one" "two" } ' + text) == (G, names, [told])


def test_a_textbook_dilemma_has_defection_as_its_nash_point(command):
    read("| | stay | stray |\n|---|---|---|\n| stay | (4,4) | (0,6) |\n| stray | (6,0) | (2,2) |")
    with pytest.warns(UserWarning, match="pairs"):
        points = equilibria("game.txt")
    assert [point.shares.tolist() for point in points if point.nash] == [[0, 1]]
    status, _, messages = command("stability", "game.txt")
    assert (status, messages.count("\n")) == (0, 1)


def test_a_strategy_called_all_is_not_taken_for_a_mean():
    rows = [[100, 102, 101], [101, 100, 102], [102, 101, 100]]
    assert read(WRITERS["csv"](rows, ["One", "Two", "All"])) == (rows, ["One", "Two", "All"], [])


def test_percentages_are_the_floats_nearest_to_them():
    assert read("33.3% 7%\n-50 % 0")[0] == [[0.333, 0.07], [-0.5, 0]]


def test_a_block_pasted_from_a_spreadsheet():
    assert parse_matrix("\ta\tb\r\na\t0\t7\r\nb\t2\t6\r\n")[:2] == (G, ["a", "b"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("(2,1) (0,0)\n(0,0) (1,2) (3,4)", "row 2, column 3 is one too many"),
        ("(2,1)\t(0,0)\n(0,0)\t(1,2)\n(3.4.5)\t(5:6)", "row 3, column 1.*allowed: a pair"),
        ("(3:4)\t(5:6)\n(2,1)\t(0,0)\n(0,0)\t(1,2)", "row 1, column 1.*allowed: a pair"),
        ("a|(1,x)|(y,2)|(1,1)\nb|(2,1)|(0,0)|(1,1)\nc|(0,0)|(1,2)|(1,1)", "row 1, column 1"),
        ("(1, 2) (9).2, 4) (4, 4)\n(4, 9) (4, 4) (5, 0)\n(4, 4) (0, 5) (8, 8)", "row 1, column"),
        (",a,b\na,,(1;2)\nb,(3;4),", "row 1, column 1.*allowed: a pair"),
        ("0,5;1,5;2,5\n2,5;3,5;1,5", "square matrix"),
        ("([[1, 2], [3, 4]], [[1, 2, 3], [4, 5, 6]])", "2 by 3, but game.payoffs is 2 by 2"),
        ("(4,4) (0,6)\n(6,0) 2", "row 2, column 2: found '2'; allowed: a pair"),
        (",a,b,c\na,,3,8\nb,7,,4\nc,2,9,", "diagonal is blank.*from 10 to 13"),
        ("M = [0 7; 2 6] / 10", "'/ 10' with the matrix; code is never evaluated"),
        ("M = -np.array([[0, 7], [2, 6]])", "never evaluated"),
        ("M = np.transpose([[0, 7], [2, 6]])", "never evaluated"),
        ("M = [0 7; 2 6];\nM(1, 2) = 3;", "never evaluated"),
        ("t(matrix(c(0, 7, 2, 6), 2))", "never evaluated"),
        ("\\frac{1}{2}\\begin{pmatrix}0 & 7\\\\2 & 6\\end{pmatrix}", "never evaluated"),
        ("\\begin{pmatrix}0 & 7\\\\2 & 6\\end{pmatrix}^T", "never evaluated"),
        ("\\begin{pmatrix}0 & \\epsilon\\\\2 & 6\\end{pmatrix}", "row 1, column 2"),
        ("[[0, open('made', 'w')], [2, 6]]", "row 1, column 2"),
        ("[[0, 2*3], [2, 6]]", r"row 1, column 2: found '2\*3'"),
        ("[[0, 1], [1, 2], [3, 4]]", "row 1, column 3 is missing"),
        ("[[0, 7], [2, 6]", "never closed"),
        ("A = [0 7; 2 6]\nB = [1 2; 3 4]", "more than one matrix"),
        (str(np.zeros((40, 40))), "left out as ... in printing"),
        ("matrix(c(0, 7, 2, 6, 1, 1), 2)", "found 6 numbers"),
        ('{"a": {"a": 0, "b": 2}, "b": {"a": 7, "b": 6}}', "0 lists of rows"),
        ('NFG 1 R "" { "a" "b" } { 2 1 } 1 2 3 4', "2 and 1 strategies"),
        ('NFG 1 R "" { "a" "b" } { 2 3 }', "the game has 6"),
        ('NFG 1 R "" { "a" "b" "c" } { 2 2 2 }', "3 players"),
        ('NFG 1 R "" { "a" "b" } { 2 2 } 0 0 2 7', "payoffs for 2 cells"),
        ('NFG 1 R "" { "a" "b" } { 2 2 } { { "" 1 1 } } 1 1 1 2', "outcome '2'"),
        ('EFG 2 R "" { "a" "b" }', "game tree"),
        (npy(np.array([[print, 1], [2, 3]])), "never unpickled"),
        (npy(np.eye(2) * 1j), "not an array of real numbers"),
        (npy(np.zeros(4)), r"shape \[4\]"),
        (npy(np.eye(2))[:-1], "damaged"),
        (npy(np.eye(2)).replace(b"(2, 2), }" + b" " * 18, b"(1000000000, 1000000000), }"), "shape"),
        (xlsx([[0, "=3+4"], [2, 6]]), "formula in B1 has no stored value"),
        (xlsx([["=0", 7], [2, "=6"]]), "formula in A1 has no stored value"),
        (xlsx([[0, datetime.date(2020, 1, 3)], [2, 6]]), "B1 is a date"),
        (stored_as(0, [[3, "=1/3"], [5, 1]]), "formula in B1 has no stored value"),
        (stored_as(0, [[ArrayFormula("A1:B2", "={1,2;3,4}"), 0], [0, 0]]), "formula in A1"),
        (zipped({"mimetype": "", "content.xml": "<a/>"}), "such as .ods.*save it as .xlsx"),
        ("a;b\n0,5;1,5", "found 1 rows"),
        (xlsx([]), "workbook is empty"),
        (xlsx(G)[:-30], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls"),
    ],
    ids=lambda value: "binary" if isinstance(value, bytes) else short(value),
)
def test_refusals_name_their_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
    assert not Path("made").exists()


def test_a_workbook_as_people_lay_it_out():
    def edit(book):
        sheet = book.active
        sheet.merge_cells("C2:E2")
        sheet.merge_cells("A4:A6")
        for row in sheet["C4:E6"]:
            for cell in row:
                cell.number_format = "0%"
        book.create_sheet("Notes", 0)["A1"] = "See the next sheet."
        hidden = book.create_sheet("Old", 0)
        hidden.sheet_state = "hidden"
        for row in G:
            hidden.append(row)
        book.active = 2

    tenths = (np.array(W) / 10).tolist()
    head, first, *others = labelled(tenths, ANIMALS)
    rows = [["Wins"], ["", "", "Loser"], ["", *head], ["Winner", *first]]
    payoffs, names, notes = read(xlsx(rows + [["", *row] for row in others], edit))
    assert (payoffs, names, notes) == (tenths, ANIMALS, ["game.txt: read the sheet 'Sheet', of 2"])


def test_a_formula_counts_as_its_stored_value():
    book = stored_as(7, [[0, "=3+4"], ["2,5", 1.125]])
    assert read(book) == ([[0, 7], [2.5, 1.125]], None, [])


def test_a_zero_that_may_be_uncomputed_is_pointed_out():
    payoffs, _, (note,) = read(stored_as(0, [["=1-1", 7], [2, 6]], left_to_compute=False))
    assert payoffs == G
    assert "the formula in A1 is stored as 0" in note


def test_an_array_formula_fills_its_range():
    book = stored_as(7, [[ArrayFormula("A1:B1", "={7,0}"), 0], [2, 6]])
    payoffs, _, (note,) = read(book)
    assert payoffs == [[7, 0], [2, 6]]
    assert "the formula in B1" in note


PIECES = [*"[](){},;|&\\\"'%#-/=\n\t .0", "", "1e999", "\\\\", "c(", "Total", "...", "\x00", "½"]


@pytest.mark.slow
@pytest.mark.parametrize("notation", WRITERS)
def test_damaged_files_give_a_matrix_or_an_input_error(notation):
    source = np.random.default_rng(0)
    intact = encoded(WRITERS[notation](W, ANIMALS))
    for _ in range(40):
        data = intact
        for _ in range(source.integers(1, 4)):
            start = source.integers(len(data) + 1)
            piece = PIECES[source.integers(len(PIECES))].encode()
            data = data[:start] + piece + data[start + source.choice([0, 1, 1, 9]) :]
        try:
            with notes_to(lambda text: None):
                matrix = decode_matrix(data, Path("m"))
        except InputError:
            continue
        other = matrix.column_payoffs or np.transpose(matrix.payoffs)
        assert np.shape(other) == np.shape(matrix.payoffs)
        assert np.isfinite([matrix.payoffs, other]).all()
