import colorsys
import itertools
import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st
from rich.color import Color

import cyclescope_tui
from cyclescope.figures import style
from cyclescope.reports import numbers
from cyclescope_tui.drawing import plot
from cyclescope_tui.drawing.canvas import BLANK, Canvas, width_of, wrapped
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import PALETTES, hex_color
from cyclescope_tui.terminal.filter import to_ascii

SOURCE = Path(cyclescope_tui.__file__).parent
# Machado, Oliveira and Fernandes (2009), on linear RGB: normal vision and the three dichromacies.
VISIONS = [
    np.eye(3),
    [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
]
XTERM = (
    "000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5 7f7f7f ff0000 00ff00 "
    "ffff00 5c5cff ff00ff 00ffff ffffff"
)


def lab(index, vision):
    rgb = (
        np.array(
            list(bytes.fromhex(XTERM.split()[index]))
            if index < 16
            else Color.from_ansi(index).get_truecolor()
        )
        / 255
    )
    linear = np.clip(
        np.array(vision) @ np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92),
        0,
        1,
    )
    xyz = (
        np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
        @ linear
        / [0.9505, 1, 1.089]
    )
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("theme", PALETTES)
@pytest.mark.parametrize("depth", [0, 1])
def test_four_series_stay_apart_for_colour_blind_eyes(theme, depth):
    colors = [
        PALETTES[theme][role][depth] for role in ("background", *(f"series{n}" for n in range(4)))
    ]
    for vision, (first, second) in itertools.product(VISIONS, itertools.combinations(colors, 2)):
        assert np.linalg.norm(lab(first, vision) - lab(second, vision)) > 25
    assert len({PALETTES[theme][f"series{n}"][depth] for n in range(12)}) == 12


@pytest.mark.parametrize("theme", PALETTES)
@pytest.mark.parametrize("strategy", range(8))
def test_a_strategy_has_the_hue_that_figures_give_it(theme, strategy):
    (hue, chroma), (own_hue, own_chroma) = (
        (colorsys.rgb_to_hsv(*rgb)[0], max(rgb) - min(rgb))
        for color in (style.line(strategy)["color"], hex_color(theme, f"series{strategy}"))
        for rgb in [bytes.fromhex(color[1:])]
    )
    assert (chroma == 0) == (own_chroma == 0)
    assert abs((hue - own_hue + 0.5) % 1 - 0.5) < 20 / 360


@pytest.mark.parametrize("theme", PALETTES)
def test_a_colour_has_one_stand_in_among_the_sixteen(theme):
    pairs = set(PALETTES[theme].values())
    assert len(pairs) == len(dict(pairs))


@pytest.mark.parametrize(
    ("environment", "encoding", "expected"),
    [
        ({"TERM": "xterm-256color"}, "UTF-8", Look()),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, "utf8", Look()),
        ({"TERM": "screen", "COLORTERM": "truecolor"}, "UTF-8", Look(colors="16")),
        ({"TERM": "linux"}, "UTF-8", Look("block", "16")),
        ({"TERM": "vt100"}, "UTF-8", Look("ascii", "none")),
        ({"TERM": "tmux-256color", "NO_COLOR": "1"}, "ISO-8859-1", Look("ascii", "none")),
        (
            {"TERM": "xterm-256color", "NO_COLOR": "", "COLORFGBG": "0;15"},
            "UTF-8",
            Look(theme="light"),
        ),
    ],
)
def test_the_look_follows_the_environment(environment, encoding, expected):
    assert Look.detect(environment, encoding) == expected


@given(
    st.lists(st.tuples(st.floats(), st.floats()), max_size=8),
    st.sampled_from(["braille", "block", "ascii"]),
)
def test_nothing_wild_reaches_plotext(points, charts):
    x, y = np.array(points).reshape(-1, 2).T
    canvas = plot.draw([plot.Trace(x, y, "text", "*")], 7, 3, Look(charts))
    drawn = any(cell is not BLANK for row in canvas.rows for cell in row)
    assert drawn == any(math.isfinite(a) and math.isfinite(b) for a, b in points)


@given(st.integers(0, 19), st.integers(0, 11))
def test_a_point_lands_on_its_dot(x, y):
    canvas = plot.draw(
        [plot.Trace(np.array([x + 0.0]), np.array([y + 0.0]), "text", "*")], 10, 3, Look()
    )
    assert canvas.rows[2 - y // 4][x // 2][0] == ("⡀⠄⠂⠁", "⢀⠠⠐⠈")[x % 2][y % 4]


def test_one_module_imports_plotext():
    assert [path.name for path in SOURCE.rglob("*.py") if "import plotext" in path.read_text()] == [
        "plot.py"
    ]


def test_every_symbol_on_screen_has_an_ascii_stand_in():
    shown = (path for path in SOURCE.rglob("*.py") if path.parent.name != "terminal")
    text = "".join(path.read_text() for path in shown if path.name != "plot.py")
    lost = {
        c
        for c in set(text)
        if not c.isascii() and "?" in to_ascii(c) and not "\u2800" <= c <= "\u28ff"
    }
    assert not lost


@given(st.floats(-1e9, 1e9), st.floats(1e-6, 1e9), st.integers(1, 10))
def test_ticks_are_round(low, width, most):
    found = numbers.ticks(low, low + max(width, abs(low) * 1e-3), most)
    assert len(found) <= most + 1
    assert all(re.match(r"[125]\.000e", f"{step:.3e}") for step in np.diff(found))


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (-0.000346081, 3, "−3.46e-4"),
        (170.66667, 7, "170.6667"),
        (1835008, 7, "1835008"),
        (999.6, 3, "1.00e3"),
        (0, 3, "0"),
    ],
)
def test_figures(value, digits, text):
    assert numbers.figure(value, digits) == text


@given(st.text("ab 鳩é\u0301", max_size=30), st.integers(2, 12), st.integers(0, 12))
def test_text_of_any_width_keeps_to_its_cells(text, width, x):
    assert all(width_of(line) <= width for line in wrapped(text, width))
    canvas = Canvas(width, 1)
    canvas.text(0, 0, text)
    canvas.text(x, 0, text)
    assert width_of("".join(cell[0] for cell in canvas.rows[0])) == width
