import numpy as np
import pytest

from cyclescope import Run, load, presets
from cyclescope.scenario import keys
from cyclescope.scenario.effects import matters
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.drawing.palette import PALETTES
from cyclescope_tui.state.session import Session
from cyclescope_tui.state.settings import enter, scenario_settings
from cyclescope_tui.terminal.capture import capture
from tests.support.robot import exploring

UNLISTED = {"format", "name", "description", "theory.rates", "network.file", "network.links"}
UNLISTED |= {"network.columns"}


@exploring(predicting=True)
async def test_h_switches_heterogeneity_in_the_running_population(robot):
    await robot.advance(500)
    assert "─ stable ─" in robot.text
    await robot.burst("h")
    await robot.advance(100)
    assert "─ marginal ─" in robot.text
    assert robot.text.count("▲") == 2
    assert "equal" in robot.words
    expected = Run(load())
    expected.advance(500)
    expected.change({"rates.spread": 0})
    assert np.array_equal(robot.run.shares, expected.advance(100).simulation[-1])
    await robot.burst("h")
    assert robot.scenario == load()


@exploring("two-class")
async def test_h_levels_the_papers_rates_too(robot):
    await robot.burst("h")
    assert robot.scenario.theory.rates == (2, 2)
    await robot.burst("h")
    assert robot.scenario == load("two-class")


@exploring()
async def test_pause_step_and_speed(robot):
    await robot.burst("space")
    assert (robot.app.playback.pace, "paused" in robot.text) == (0, True)
    await robot.burst(".", ".", "space", "+", "+", "-")
    await robot.settle()
    assert (robot.app.playback.pace, "gen 2 " in robot.text, "500 gen/s" in robot.text) == (
        500,
        True,
        True,
    )


@exploring()
async def test_a_change_of_speed_shows_while_paused(robot):
    await robot.press("space", "+")
    assert robot.words == "The run will go at 500 gen/s."


@exploring()
async def test_nudge_type_and_undo(robot):
    await robot.burst("left", "j", "right", *"jjj", "enter", *"0.004", "enter")
    assert robot.scenario == load(
        changes={"rates.spread": 0.75, "game.epsilon": 0.01, "rates.mean": 0.004}
    )
    await robot.burst("u", "u", "u")
    assert robot.scenario == load()
    await robot.press("u")
    assert robot.words == "There is no change to undo."


@pytest.mark.parametrize("entry", ["7", "nan", "q", "[b]"])
@exploring()
async def test_an_invalid_entry_is_explained_in_place(robot, entry):
    await robot.press("enter", *entry, "enter")
    assert robot.words.startswith("found ")
    assert robot.scenario == load()
    await robot.press(*"0.3", "enter")
    assert robot.scenario.rates.spread == 0.3


@exploring()
async def test_a_rate_that_the_ode_cannot_follow_changes_nothing(robot):
    await robot.choose("rates.mean")
    await robot.press("enter", *"5000", "enter", "escape")
    assert robot.scenario == load()


@exploring()
async def test_a_restart_says_so_and_undo_brings_the_run_back(robot):
    await robot.advance(300)
    await robot.choose("population.size")
    assert "restarts the run" in robot.text
    await robot.press("right")
    assert "restarted" in robot.words
    assert ("gen 0 " in robot.text, "250 players" in robot.text) == (True, True)
    await robot.press("u")
    assert ("gen 300 " in robot.text, "200 players" in robot.text) == (True, True)


@exploring()
async def test_r_repeats_the_run_and_n_does_not(robot):
    await robot.advance(400)
    first = robot.text
    await robot.burst("r")
    await robot.advance(400)
    assert robot.text == first
    await robot.burst("n")
    await robot.advance(400)
    assert robot.text != first


@exploring(size=(120, 40))
async def test_the_papers_own_units(robot):
    await robot.burst("t")
    await robot.choose("theory.rates.1")
    await robot.press("enter", "1", "enter", "down", "enter", "3", "enter")
    assert all(text in robot.text for text in ("βx", "G(0)", "170.6667", "1835008"))
    await robot.press("t")
    assert robot.scenario == load()


@pytest.mark.parametrize("scenario", presets().values(), ids=presets())
def test_every_value_has_a_row_that_takes_its_own_text_back(scenario):
    rows, session = scenario_settings(scenario), Session(scenario, lambda job: None)
    for key in keys.declared(scenario).keys() - UNLISTED:
        if matters(scenario, key):
            assert any(row.key.startswith(key) for row in rows), key
    for row in rows:
        assert row.parameter.help
        assert row.parameter.range
        enter(row, f"{row.typed} ", session)
        assert keys.value_of(session.scenario, row.key) == row.value


@exploring()
async def test_a_nudge_at_a_limit_says_so(robot):
    await robot.press(*["right"] * 5)
    assert ("1 is the upper" in robot.text, robot.scenario.rates.spread) == (True, 1)
    await robot.press("left")
    assert "limit" not in robot.text


@exploring(size=(120, 40))
async def test_a_key_without_effect_is_folded_away_or_dimmed(robot):
    def color(label):
        x, y = robot.find(label)
        return capture(robot.app)[y][x][1].color.number

    assert "selection" not in [
        row.id and row.id[-9:] for row in robot.app.view.parameters.rows.options
    ]
    await robot.press("z")
    faint, text = (PALETTES["dark"][role][0] for role in ("faint", "text"))
    assert (color("selection"), color("mutation")) == (faint, text)
    await robot.choose("population.rule")
    await robot.press("right")
    assert color("selection") == text
    assert not {"name", "description"} & {row.key for row in scenario_settings(robot.scenario)}


@exploring(size=(60, 16))
async def test_tab_reaches_the_panels_that_have_no_room(robot):
    assert ("Parameters" in robot.text, "Routh" in robot.text) == (False, False)
    await robot.press("tab", "tab", "tab")
    assert "Routh" in robot.text
    await robot.press("tab", "left")
    assert ("Parameters" in robot.text, robot.scenario.rates.spread) == (True, 0.75)
    await robot.press("escape")
    assert "ODE" in robot.text


@exploring()
async def test_views_share_the_chosen_row(robot):
    await robot.press("down", "2", "down", "5", "right")
    assert robot.scenario.game.epsilon == 0.01


@exploring()
async def test_chart_options(robot):
    def legend():
        return robot.text.splitlines()[2][1:39].strip()

    await robot.advance(3100)
    for pressed, words, axis in (
        ("", "━ share of rock", "4k"),
        ("wa", "━ rock  ━ paper  ━ scissors", "3.5k"),
        ("wa", "━ share of paper", "4k"),
        ("c", "━ paper among the slow  ━ the fast", "4k"),
    ):
        await robot.press(*pressed)
        assert (legend(), axis in robot.text) == (words, True)


@exploring()
async def test_presets_help_and_enlarging(robot):
    await robot.burst("p", *["down"] * list(presets()).index("rsp-neutral-b"), "enter")
    assert robot.scenario == load("rsp-neutral-b")
    await robot.press("?")
    assert all(text in robot.text for text in ("Masuda", "h equal rates", "c slow, fast"))
    await robot.press("escape", "tab", "tab", "tab", "z")
    assert ("Jacobian" in robot.text, "Parameters" in robot.text) == (True, False)
    await robot.press("escape")
    assert "Parameters" in robot.text


@pytest.mark.parametrize("key", ["q", "ctrl+c"])
@exploring()
async def test_quitting(robot, key):
    await robot.burst(key)
    assert robot.app.return_code == 0


@exploring()
async def test_a_key_of_another_view_says_where_it_works(robot):
    await robot.press("m")
    assert "Compare view" in robot.words


@exploring()
async def test_the_mouse(robot):
    await robot.click("payoff bias")
    await robot.click("equal rates", row=-1)
    assert robot.app.view.parameters.selected.key == "game.epsilon"
    assert robot.scenario.rates.spread == 0
    await robot.click("presets", row=-1)
    await robot.click("skewed")
    await robot.click("5 Players")
    assert (robot.scenario, robot.app.view.NAME) == (
        load("skewed"),
        "players",
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys", ["1", "2", "4", "5", "6", "p", "x", "?", ":", "o", "z", "tab z"], ids=ascii
)
@exploring("lattice", {"population.size": 400}, look=Look("ascii", "16"))
async def test_no_size_crashes_a_view_or_a_dialog(robot, keys):
    await robot.press(*keys.split())
    await robot.advance(30)
    for size in ((4, 3), (40, 12), (71, 13), (101, 31)):
        await robot.pilot.resize_terminal(*size)
        await robot.settle()
        assert robot.text.isascii()
        assert robot.text.startswith("Need") == (size == (4, 3))
