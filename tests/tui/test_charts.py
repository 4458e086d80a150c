"""What the Live view's charts and parameters show at first sight."""

import string
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from cyclescope import Run, presets
from cyclescope.runs.events import Event
from cyclescope.runs.history import EVERYONE, RECENT, SIMULATION, SPANS
from cyclescope.scenario.presets import GROUPS, PRESET_FOLDER
from cyclescope_tui.drawing.axes import legend
from cyclescope_tui.drawing.canvas import Canvas, width_of
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.time_chart import Curve, Subject, TimeCharts
from cyclescope_tui.drawing.time_window import Stretch, stretches
from cyclescope_tui.state.settings import scenario_settings
from tests.support.robot import exploring

CHARTS = ("simulation", "ode")
TWELVE_CYCLES = 5600


def rows_of(robot, name, ink="series0"):
    """For each column that a curve passes, the rows in which it does."""
    columns = zip(*robot.app.view.panels[name].picture.canvas.rows[1:], strict=True)
    found = ([y for y, cell in enumerate(column) if cell[1] == ink] for column in columns)
    return [rows for rows in found if rows]


def height(columns):
    return np.ptp(np.concatenate(columns)) + 1


@pytest.mark.parametrize(
    ("size", "charts", "least"),
    [((80, 24), "braille", 8), ((80, 24), "ascii", 8), ((120, 40), "braille", 16)],
)
def test_the_opening_shows_the_swings_fade_and_h_brings_them_back(size, charts, least):
    @exploring("showcase", size=size, look=Look(charts))
    async def watch(robot):
        await robot.advance(TWELVE_CYCLES)
        for name in CHARTS:
            columns = rows_of(robot, name)
            assert height(columns[:5]) >= max(least, 3 * height(columns[-4:]))
        await robot.press("h")
        await robot.advance(9000)
        for name in CHARTS:
            columns = rows_of(robot, name)
            change = len(columns) * TWELVE_CYCLES // robot.run.generation
            assert height(columns[-3:]) > 1.5 * height(columns[change - 1 : change + 1])
        assert robot.text.count("▲" if charts == "braille" else "^") == 2

    watch()


@exploring("prisoners-dilemma")
async def test_an_approach_to_rest_stays_in_view_beside_the_present(robot):
    await robot.advance(30_000)
    for name in CHARTS:
        falling, rising = (rows_of(robot, name, ink) for ink in ("series0", "series1"))
        assert min(height(falling), height(rising)) >= 5
        assert len({rows[0] for rows in falling}) >= 4
    assert all(text in robot.text for text in ("━ cooperate  ━ defect", "30k"))


@exploring(changes={"game.payoffs": [[-9] * 4, [1, 0, -1, 1], [1, 1, 0, -1], [1, -1, 1, 0]]})
async def test_a_game_without_an_interior_equilibrium_shows_its_swings(robot):
    await robot.advance(3000)
    assert height(rows_of(robot, "simulation", "series1")) >= 3


@pytest.mark.parametrize("look", [Look(), Look("ascii")], ids=["braille", "ascii"])
@pytest.mark.parametrize(("end", "count"), [(600, 1), (600, 3), (4000, 1), (4000, 3)])
def test_a_chart_drawn_frame_by_frame_is_the_chart_drawn_at_once(look, end, count):
    def draw(charts):
        curves = tuple(Curve(EVERYONE, n, "", f"series{n}", "*o+"[n]) for n in range(count))
        subject = Subject(run, SIMULATION, None, Canvas(34, 11), curves, period=219)
        charts.paint([subject], [Stretch(0, end, 30)], look)
        return subject.canvas.rows

    run, kept = Run("suppression"), TimeCharts()
    for _ in range(25):
        run.advance(end // 37)
        gradual = draw(kept)
    assert gradual == draw(TimeCharts())


@given(
    st.integers(0, 10**7),
    st.floats(0, 1),
    st.floats(0.1, 1e6),
    st.booleans(),
    st.sampled_from(["overview", "recent", "whole run"]),
    st.sampled_from([10, 500, 10**6]),
)
def test_the_present_is_always_in_view(now, when, timescale, cycles, zoom, speed):
    change = Event(int(when * now), "change", "rates.spread")
    history = SimpleNamespace(oldest_exact=max(now - RECENT, 0), span=now // SPANS + 1)
    run = SimpleNamespace(generation=now, events=[change], history=history)
    shown = stretches(zoom, [run], timescale, cycles, speed, 32)
    assert shown[-1].start <= now <= shown[-1].end
    assert sum(stretch.columns + 1 for stretch in shown) == 33
    assert zoom == "recent" or shown[0].start <= change.generation <= shown[0].end
    assert len(shown) == 1 or shown[0].end <= shown[1].start


@given(
    st.lists(st.text("ab鳩", min_size=1, max_size=9), min_size=1, max_size=6), st.integers(19, 40)
)
def test_a_legend_takes_another_line_before_it_cuts_a_name(names, width):
    lines = legend([("━", "text", name) for name in names], width, 6)
    texts = ["".join(text for text, _ in line) for line in lines]
    assert max(map(width_of, texts)) <= width
    assert " ".join(texts).replace("━", " ").split() == names


@exploring()
async def test_every_preset_has_its_main_parameters_in_sight_and_nothing_cut(robot):
    for scenario in presets().values():
        robot.app.open_scenario(scenario)
        await robot.settle()
        panels = "".join(robot.text.splitlines()[1:21])
        assert "…" not in panels, panels
        assert all(row.parameter.label in panels for row in scenario_settings(scenario)[:4])
        assert not any(row.idle for row in scenario_settings(scenario)[:1])


@exploring("showcase")
async def test_two_keys_choose_any_parameter(robot):
    await robot.press("/")
    listed = robot.text
    await robot.press("escape")
    letters = string.ascii_letters.replace("q", "")
    for letter, row in zip(letters, scenario_settings(robot.scenario), strict=False):
        assert f" {letter} {row.parameter.label} " in listed
        await robot.burst("/", letter)
        assert robot.app.view.parameters.selected.key == row.key
    await robot.burst("right")
    assert robot.scenario.seed == presets()["showcase"].seed + 1


@exploring()
async def test_the_status_bar_explains_a_parameter_as_it_is_chosen(robot):
    await robot.press("down")
    assert robot.words.startswith(robot.app.view.parameters.selected.parameter.help)


@exploring()
async def test_the_presets_are_listed_in_groups_with_whole_descriptions(robot):
    assert sorted(presets()) == sorted(path.stem for path in PRESET_FOLDER.glob("*.toml"))
    await robot.press("p")
    seen = robot.text
    for _ in range(2):
        await robot.press("pagedown")
        seen += robot.text
    assert all(text in seen for text in (*GROUPS, *(s.description for s in presets().values())))


@exploring()
async def test_the_charts_place_says_what_is_coming_while_the_engine_compiles(robot):
    robot.app.playback.live.compiling = 0.5
    await robot.press("c")
    assert all(text in robot.text for text in ("Here you will see", "━" * 12 + "─" * 12, "H4"))


@exploring(changes={"population.match_probability": 0.01})
async def test_the_theorys_title_warns_where_it_may_not_describe_the_simulation(robot):
    assert all(text in robot.text for text in ("ODE · rough: few games each", "stable in theory"))
