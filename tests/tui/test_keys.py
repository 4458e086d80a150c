import numpy as np
import pytest

from cyclescope import Run, load, presets
from cyclescope.scenario import keys
from cyclescope.scenario.effects import matters
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.state.settings import scenario_settings
from tests.support.robot import choose, click, exploring, words


@exploring()
async def test_h_switches_heterogeneity_in_the_running_population(robot):
    await robot.advance(500)
    assert "─ stable ─" in robot.text
    await robot.pilot.press("h")
    await robot.advance(100)
    assert "─ marginal ─" in robot.text
    assert robot.text.count("▲") == 2
    assert words(robot).startswith("With equal rates")
    expected = Run(load())
    expected.advance(500)
    expected.change({"rates.spread": 0})
    assert np.array_equal(robot.explorer.bench.run.shares, expected.advance(100).simulation[-1])
    await robot.pilot.press("h")
    assert robot.explorer.bench.run.scenario == load()


@exploring("two-class")
async def test_h_levels_the_papers_rates_too(robot):
    await robot.pilot.press("h")
    assert robot.explorer.bench.scenario.theory.rates == (2, 2)
    await robot.pilot.press("h")
    assert robot.explorer.bench.scenario == load("two-class")


@exploring()
async def test_pause_step_and_speed(robot):
    await robot.pilot.press("space")
    assert (robot.explorer.pace, "paused" in robot.text) == (0, True)
    await robot.pilot.press(".", ".", "space", "+", "+", "-")
    await robot.settle()
    assert (robot.explorer.pace, "gen 2 " in robot.text, "500 gen/s" in robot.text) == (
        500,
        True,
        True,
    )


@exploring()
async def test_a_change_of_speed_shows_while_paused(robot):
    await robot.press("space", "+")
    assert words(robot) == "The run will go at 500 gen/s."


@exploring()
async def test_nudge_type_and_undo(robot):
    await robot.pilot.press("left", "k", "right", "j", "j", "enter", *"0.004", "enter")
    assert robot.explorer.bench.scenario == load(
        changes={"rates.spread": 0.75, "game.epsilon": 0.01, "rates.mean": 0.004}
    )
    await robot.pilot.press("u", "u", "u")
    assert robot.explorer.bench.scenario == load()
    await robot.press("u")
    assert words(robot) == "There is no change to undo."


@pytest.mark.parametrize("entry", ["7", "nan", "q", "[b]"])
@exploring()
async def test_an_invalid_entry_is_explained_in_place(robot, entry):
    await robot.press("enter", *entry, "enter")
    assert "│ found " in robot.text
    assert robot.explorer.session.scenario == load()
    await robot.press(*"0.3", "enter")
    assert robot.explorer.bench.scenario.rates.spread == 0.3


@exploring()
async def test_a_rate_that_the_ode_cannot_follow_changes_nothing(robot):
    await robot.press("down", "enter", *"5000", "enter", "escape")
    assert robot.explorer.session.scenario == load()


@exploring()
async def test_a_restart_says_so_and_undo_brings_the_run_back(robot):
    await robot.advance(300)
    await choose(robot, "population.size")
    assert "restarts the run" in robot.text
    await robot.press("right")
    assert "restarted" in words(robot)
    assert ("gen 0 " in robot.text, "n = 250" in robot.text) == (True, True)
    await robot.press("u")
    assert ("gen 300 " in robot.text, "n = 200" in robot.text) == (True, True)


@exploring()
async def test_r_repeats_the_run_and_n_does_not(robot):
    await robot.advance(400)
    first = robot.text
    await robot.pilot.press("r")
    await robot.advance(400)
    assert robot.text == first
    await robot.pilot.press("n")
    await robot.advance(400)
    assert robot.text != first


@exploring(size=(120, 40))
async def test_the_papers_own_units(robot):
    await robot.pilot.press("t")
    await choose(robot, "theory.rates.1")
    await robot.press("enter", "1", "enter", "down", "enter", "3", "enter")
    assert all(text in robot.text for text in ("βx", "G(0)", "170.6667", "1835008"))
    await robot.press("t")
    assert robot.explorer.bench.scenario == load()


@pytest.mark.parametrize("scenario", presets().values(), ids=presets())
def test_every_value_has_a_row_that_takes_its_own_text_back(scenario):
    changes = []
    settings = scenario_settings(scenario, changes.append, print)
    for key in keys.declared(scenario):
        if key not in ("format", "theory.rates") and matters(scenario, key):
            assert any(setting.key.startswith(key) for setting in settings), key
    for setting in settings:
        assert setting.parameter.help
        assert setting.parameter.range
        setting.enter(setting.typed)
    for change in changes:
        ((key, _),) = change.items()
        assert keys.value_of(scenario.replace(change), key) == keys.value_of(scenario, key)


@exploring()
async def test_chart_options(robot):
    await robot.advance(3000)
    assert "3.2k" in robot.text or "3k" in robot.text
    await robot.pilot.press("w", "a", "a")
    await robot.settle()
    assert (
        "4k" in robot.text,
        "paper" in robot.text.splitlines()[2],
        "rock" in robot.text.splitlines()[2],
    ) == (True, True, False)
    await robot.press("c")
    assert "slow paper" in robot.text


@exploring()
async def test_presets_help_and_enlarging(robot):
    await robot.pilot.press("p", "down", "down", "enter")
    assert robot.explorer.bench.scenario == load("rsp-neutral-b")
    await robot.press("?")
    assert ("Masuda" in robot.text, "scroll" in robot.text) == (True, False)
    await robot.press("escape", "tab", "tab", "tab", "z")
    assert ("Jacobian" in robot.text, "Parameters" in robot.text) == (True, False)
    await robot.press("escape")
    assert "Parameters" in robot.text


@pytest.mark.parametrize("key", ["q", "ctrl+c"])
@exploring()
async def test_quitting(robot, key):
    await robot.pilot.press(key)
    assert robot.app.return_code == 0


@exploring()
async def test_a_key_of_another_view_says_where_it_works(robot):
    await robot.press("m")
    assert "Compare view" in words(robot)


@exploring()
async def test_the_mouse(robot):
    await click(robot, "payoff bias")
    await click(robot, "heterogeneity", row=-1)
    assert robot.explorer.parameters.selected.key == "game.epsilon"
    assert robot.explorer.bench.scenario.rates.spread == 0
    await click(robot, "presets", row=-1)
    await click(robot, "hawk-dove")
    await click(robot, "5 Players")
    assert (robot.explorer.bench.scenario, robot.explorer.view.name) == (
        load("hawk-dove"),
        "players",
    )


@pytest.mark.parametrize("view", "1245")
@exploring(look=Look("ascii", "16"))
async def test_no_size_crashes_a_view_or_a_dialog(robot, view):
    await robot.press(view)
    await robot.advance(300)
    for keys_pressed in ((), ("p",), ("escape", view, "x"), ("escape", view, "tab", "z")):
        await robot.press(*keys_pressed)
        for size in ((4, 3), (40, 12), (53, 17), (71, 13), (131, 29), (80, 24)):
            await robot.pilot.resize_terminal(*size)
            await robot.settle()
            assert robot.text.isascii()
            assert robot.text.startswith(" cyclescope") == (size != (4, 3))
