import codecs
import io
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from cyclescope import InputError, load, presets, save_scenario
from cyclescope.files.matrices import parse_matrix

MATRIX = ((0, -1.5, 2), (0.25, 0, -1), (-1, 3, 0))
NAMES = ("Hawk", "Dove", "Bête noire")
LABELLED = ",Hawk,Dove,Bête noire\nHawk,0,-1.5,2\nDove,0.25,0,-1\nBête noire,-1,3,0\n"


def read(content, name="game.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(name)


@pytest.mark.parametrize(
    "text",
    [
        "0,-1.5,2\n0.25,0,-1\n-1,3,0",
        "0\t-1.5\t2\r\n0.25\t0\t-1\r\n-1\t3\t0\r\n",
        " 0    -1.5   2\r 0.25  0    -1\r-1     3     0\r",
        "0;-1,5;2\n0,25;0;-1\n-1;3;0\n",
        "0\t-1,5\t2\n0,25\t0\t-1\n-1\t3\t0\n",
        "0 -1,5 2\n0,25 0 -1\n-1 3 0\n",
        "0, −3/2, +2\n1/4, 0, –1\n−1, 3.0, 0e0\n",
        '0,"-1,5",2\n"0,25",0,-1\n-1,3,0\n',
        "0,-1½,2\n¼,0,(1)\n-1,3,0\n",
        "sep=;\n0;-1.5;2;\n0.25;0;-1;\n-1;3;0;\n",
        "My game, version 2\n\n# a comment\n0,-1.5,2  # "
        "first\n\n0.25,0,-1\n,,\n-1,3,0\nSource: me\n",
        "Game 2\n0 -1.5 2\n0.25 0 -1\n-1 3 0\n",
        "Payoffs for 3 strategies\n0 -1.5 2\n0.25 0 -1\n-1 3 0\n",
        ",,,,\n,Payoffs,,,\n,0,-1.5,2,\n,0.25,0,-1,\n,-1,3,0,\n",
        ",0,1,2\n0,0.0,-1.5,2.0\n1,0.25,0.0,-1.0\n2,-1.0,3.0,0.0\n",
        "0,1,2\n0.0,-1.5,2.0\n0.25,0.0,-1.0\n-1.0,3.0,0.0\n",
        "      0    1    2\n0  0.00 -1.5  2.0\n1  0.25  0.0 -1.0\n2 -1.00  3.0  0.0\n",
        '"","V1","V2","V3"\n"1",0,-1.5,2\n"2",0.25,0,-1\n"3",-1,3,0\n',
        '"V1" "V2" "V3"\n"1" 0 -1.5 2\n"2" 0.25 0 -1\n"3" -1 3 0\n',
        "      [,1] [,2] [,3]\n[1,]  0.00 -1.5    2\n[2,]  0.25  0.0   -1\n[3,] -1.00  3.0    0\n",
        "[[ 0.   -1.5   2.  ]\n [ 0.25  0.   -1.  ]\n [-1.    3.    0.  ]]",
        "array([[0, -1.5, 2], [0.25, 0, -1], [-1, 3, 0]])",
    ],
)
def test_unnamed_matrices(text):
    game = read(text).game
    assert (game.payoffs, game.strategies) == (MATRIX, None)


@pytest.mark.parametrize(
    "content",
    [
        LABELLED,
        codecs.BOM_UTF8 + LABELLED.encode(),
        LABELLED.replace(",", "\t").encode("utf-16"),
        LABELLED.encode("utf-16-be"),
        LABELLED.encode("utf-16-le"),
        LABELLED.replace(",", ";").replace(".", ",").encode("cp1252"),
        "Title,,,\nrow\\column" + LABELLED,
        LABELLED[1:],
        "Hawk,Dove,Bête noire\n0,-1.5,2\n0.25,0,-1\n-1,3,0\n",
        ",Hawk,Dove,Bête noire\n0,0,-1.5,2\n1,0.25,0,-1\n2,-1,3,0\n",
        "Hawk,0,-1.5,2\nDove,0.25,0,-1\nBête noire,-1,3,0\n",
        ",dove,bête noire,hawk\nHawk,-1.5,2,0\nDove,0,-1,0.25\nBête noire,3,0,-1\n",
        "Hawk,Dove,Bête noire,\n0,-1.5,2,Hawk\n0.25,0,-1,Dove\n-1,3,0,Bête noire\n",
        '"Hawk" "Dove" "Bête noire"\n"Hawk" 0 -1.5 2\n"Dove" 0.25 0 -1\n"Bête noire" -1 3 0\n',
        "| | Hawk | Dove | Bête noire |\n|-|-|-|-|\n| Hawk | 0 | -1.5 | 2 |\n| Dove | "
        "0.25 | 0 | -1 |\n| Bête noire | -1 | 3 | 0 |",
        LABELLED.replace("Bête noire", '"Bête\nnoire"'),
    ],
)
def test_named_matrices(content):
    game = read(content).game
    assert (game.payoffs, game.strategies) == (MATRIX, NAMES)


@given(st.integers(2, 12), st.integers(0, 1000), st.sampled_from(",; \t"))
def test_what_numpy_saves_comes_back_to_the_bit(size, seed, delimiter):
    matrix, file = np.random.default_rng(seed).normal(size=(size, size)) * 100, io.StringIO()
    np.savetxt(file, matrix, delimiter=delimiter, header="my game")
    assert parse_matrix(file.getvalue(), "m").to_dict() == {"payoffs": matrix.tolist()}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2,3\n4,5\n7,8,9", "row 2, column 3 is missing"),
        ("1,2,3\n4,5,6\n7", "row 3, column 2 is missing"),
        ("1,2,3\n4,5,6", "row 1, column 3 is one too many"),
        ("1,2\n3,4\n5,6", "row 1, column 3 is missing"),
        ("1,2,3\n4,,6\n7,8,9", "row 2, column 2: found ''"),
        ("1,2\n3,nan", "row 2, column 2: found 'nan'"),
        ("1,oops\n3,4", "row 1, column 2: found 'oops'"),
        ("1,2\nx,4", "row 2, column 1: found 'x'"),
        ("1,2\n1/0,4", "row 2, column 1: found '1/0'"),
        ("1,2\n#DIV/0!,4", "row 2, column 1"),
        ("1,1e999\n3,4", "row 1, column 2"),
        ("1;1,500\n3;4", "line 1: '1,500' could be 1500 or 1.5"),
        (",a,b,c\nb,1,2,3\na,4,5,6\nx,7,8,9", "same strategies"),
        ("", "no rows of numbers"),
        ("1,2\n" * 500, "too large"),
        (b"1,2\n3,4\n" + b" " * 1_000_000, "limit of 1 MB"),
        (b"\x7fELF\x00\x00\x00\x00", "not a text file"),
        ("Ястреб,1,2\nГолубь,3,4".encode("cp1251"), "line 1: the text is neither UTF-8 nor"),
        ("é,1,2\n".encode() + b"\xe9,3,4", "line 2: not valid UTF-8"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_matrices_name_their_fault(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@settings(max_examples=400)
@given(st.text('01.,;\t \n"-/a#[]|\r', max_size=30))
def test_any_text_is_a_square_matrix_or_an_input_error(text):
    try:
        payoffs = parse_matrix(text.replace("\r", "\n")).payoffs
    except InputError:
        return
    assert np.isfinite(payoffs).all()
    assert np.shape(payoffs) == (len(payoffs), len(payoffs))


SCENARIO = 'Name = "Café"\n[GAME]\nKind = "RSP"\nEpsilon = −0.1\n[Rates]\nkind = "Two"\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_scenario_files_in_any_dress(encoding, end):
    text = SCENARIO.replace("\n", end).replace("−", "-" if encoding == "cp1252" else "−")
    for name in ("mine.TOML", "mine.txt"):
        scenario = read(text.encode(encoding), name)
        assert (scenario.name, scenario.game.epsilon, scenario.rates.kind) == ("Café", -0.1, "two")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = 1\n[rates\n", r"s\.toml: not valid TOML.*line 2"),
        ("[rates]\nsprad = 1", r"s\.toml: rates\.sprad: unknown key; did you mean rates\.spread"),
        ("format = 7\nfuture = 1", "found 7, from a newer cyclescope"),
        ("seed = 1\nSEED = 2", "given twice"),
        ("[game]\nfile = 'absent.csv'", r"absent\.csv: cannot be read"),
        ("[rates]\nspread = nan", "found nan"),
        ("seed = " + "[" * 5000, "not valid TOML"),
        ("", "the file is empty"),
        ("# seed = 1\n\n", "the file is empty"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_scenario_files(text, message):
    with pytest.raises(InputError, match=message):
        read(text, "s.toml")


def test_scenario_files_take_fractions():
    scenario = read('name = "1/3"\n[population]\nstart = [1/6, 1/3, 1/2]', "s.toml")
    assert (scenario.name, scenario.population.start) == ("1/3", (1 / 6, 1 / 3, 1 / 2))


def test_a_scenario_with_a_matrix_is_a_scenario_under_any_name():
    for text in ("[game]\npayoffs = [[0, 7], [2, 6]]", "game.payoffs = [[0, 7], [2, 6]]"):
        assert read(f"seed = 5\n{text}", "s.txt").seed == 5


def test_a_matrix_file_is_found_beside_its_scenario():
    Path("deep").mkdir()
    read(LABELLED, "deep/game.csv")
    assert read('[game]\nkind = "matrix"\nfile = "game.csv"', "deep/s.toml").game.payoffs == MATRIX
    assert load("zeeman", {"game.file": "deep/game.csv"}).strategies == NAMES


@pytest.mark.parametrize(("name", "scenario"), presets().items())
def test_saved_scenarios_come_back_equal(name, scenario):
    save_scenario(scenario, f"{name}.toml")
    assert load(f"{name}.toml") == scenario
