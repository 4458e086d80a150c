import re

import numpy as np
import pytest

from cyclescope import Run, ensemble, load, presets, stability
from cyclescope_tui.drawing.canvas import wrapped
from cyclescope_tui.state.analysis import Analysis
from cyclescope_tui.state.narration import sentence
from cyclescope_tui.state.tour import SCENES
from cyclescope_tui.testing import render
from tests.support.robot import exploring


@pytest.mark.parametrize(
    ("preset", "changes", "generations", "expected"),
    [
        ("suppression", {}, 100, "Mixed adaptation rates damp the cycle, as"),
        ("rsp-neutral-a", {}, 100, "With equal rates nothing damps"),
        ("rsp-neutral-b", {}, 100, "damp the cycle, but"),
        ("rsp-unstable-a", {}, 100, "With equal rates the cycle is unstable"),
        ("rsp-unstable-a", {}, 20_000, "Fixation: .* took over at generation"),
        ("rsp-unstable-b", {}, 100, "unstable.* (chance is likely to end it|cannot stop)"),
        (
            "rsp-unstable-c",
            {},
            5000,
            "unstable, yet mixed rates hold the swings on a bounded cycle",
        ),
        (
            "rsp-unstable-c",
            {"game.epsilon": -0.8},
            10,
            "unstable.* (chance is likely to end it|cannot stop)",
        ),
        ("suppression", {"game.epsilon": 0.3}, 10, "The game itself damps"),
        ("suppression", {"rates.mean": 0.1}, 5, "being cut at 1"),
        ("suppression", {"rates.mean": 0}, 5, "nobody imitates"),
        ("suppression", {"population.start": [0.5, 0.5, 0]}, 5, "absent"),
        ("suppression", {"theory.response": "piecewise"}, 5, "eigenvalues of 0"),
        ("suppression", {"theory.classes": 1}, 5, "two charts show different things"),
        ("two-class", {"rates.spread": 0}, 5, "two charts show different things"),
        ("two-class", {}, 5, "G is not matched"),
        ("mutation", {}, 5000, "mutation brings back"),
        ("prisoners-dilemma", {}, 10, "No mix of all the strategies"),
        ("hawk-dove", {}, 10, "attracts without a cycle"),
    ],
)
def test_the_sentence_fits_the_state_and_the_screen(preset, changes, generations, expected):
    run = Run(load(preset, changes))
    run.advance(generations)
    text = sentence(run, Analysis(run.scenario))
    assert re.search(expected, text)
    assert len(wrapped(text, 63)) <= 2


@exploring(size=(120, 40))
async def test_a_chart_drawn_frame_by_frame_is_the_chart_drawn_at_once(robot):
    for _ in range(40):
        await robot.advance(31)
    assert robot.text == render(generations=1240, size=(120, 40))


@pytest.mark.parametrize("name", presets())
def test_every_preset_shows_in_every_view(name):
    keys = ["i", "tab", "tab", "tab", "z", "2", "c", "4", "c", "up", "i", "5"]
    assert "Earnings by rate" in render(name, generations=50, keys=keys)


@pytest.mark.parametrize("keys", ["1", "2", "3", "3d", "4v", "5", "x"])
def test_twelve_strategies_fit(keys):
    matrix = np.random.default_rng(0).normal(size=(12, 12))
    changes = {"game.payoffs": matrix - matrix.mean(axis=1, keepdims=True), "theory.classes": 1}
    lines = render(changes=changes, generations=20, keys=keys).splitlines()
    assert [len(line) for line in lines[1:21]] == [80] * 20


@pytest.mark.parametrize("view", ["live", "compare"])
def test_cut_probabilities_show_even_after_an_extinction(view):
    assert "cut at 1" in render(changes={"rates.mean": 0.2}, generations=300, view=view)


def test_a_period_too_long_for_any_chart():
    assert "gen 5 " in render(changes={"rates.mean": 1e-300}, generations=5)


@exploring(view="compare")
async def test_compare_runs_three_spreads_from_one_start(robot):
    await robot.press("down", "right")
    await robot.advance(6000)
    for spread in (0, 0.45, 0.8):
        run = Run(load(changes={"rates.spread": spread}))
        run.advance(6000)
        assert f"Δβ = {spread:g} · {stability(run.scenario).verdict}" in robot.text
        assert f"amplitude {run.amplitude(438)[0]:.3f}" in robot.text
    assert "took over" in robot.text


@exploring("rsp-unstable-a", view="compare", size=(120, 40))
async def test_compare_draws_the_librarys_ensembles(robot):
    await robot.press(
        "down", "down", "down", "enter", "9", "enter", "down", "enter", *"3000", "enter", "m"
    )
    median = ensemble(load("rsp-unstable-a"), 9, 3000).median_first_extinction.value
    assert all(text in robot.text for text in ("9 runs each", f"{median:,}", ">3k"))
    await robot.press("m")
    assert "runs each" not in robot.text


@exploring(view="map")
async def test_enter_opens_the_maps_cursor_in_the_live_view(robot):
    await robot.press(*["left"] * 10)
    assert robot.words.startswith("At ε = −0.1, Δβ = 0.8: unstable (growth 5.00e-4")
    await robot.press("enter")
    assert (robot.app.view.NAME, robot.scenario) == (
        "live",
        load(changes={"game.epsilon": -0.1}),
    )


@exploring("two-class", view="map")
async def test_the_hopf_point_and_the_choice_of_axes(robot):
    await robot.press("tab", "down", "enter", *"-0.8", "enter", "d")
    assert "Hopf point at ε = −0.3989832" in robot.text
    await robot.press("d", "down", "enter", *"-5", "enter")
    assert "an axis must end" in robot.text
    await robot.press("escape", "up", "up", "enter", *"g0", "enter")
    assert robot.words.startswith("At G(0) = 1, βy = 3: stable")


@exploring(view="phase")
async def test_the_key_bar_offers_enter_only_where_it_starts_a_run(robot):
    assert "enter start here" in robot.text
    await robot.press("shift+tab")
    assert "enter start here" not in robot.text


@exploring(tour=True)
async def test_the_tours_arrows_can_be_clicked(robot):
    await robot.click("next", row=-1)
    assert SCENES[1].title in robot.text


@exploring(view="phase")
async def test_the_cursor_and_a_click_set_the_start(robot):
    await robot.press("up", "up", "left", "enter")
    assert robot.run.theory_shares == pytest.approx([0.433, 0.308, 0.258], abs=0.0011)
    await robot.click("●")
    assert robot.scenario.start == pytest.approx([1 / 3] * 3, abs=0.06)


@exploring("zeeman")
async def test_i_chooses_the_equilibrium_of_the_readouts(robot):
    await robot.press("i")
    assert all(
        text in robot.text
        for text in ("point 2", "at 0.8 0 0.2", "─ unstable ─", "Nash,", "isolated")
    )
    await robot.press(*"iiiii")
    assert "point" not in robot.text


@exploring("chaos", {"population.size": 200, "population.updates": 40}, view="phase")
async def test_the_projection_is_the_users(robot):
    await robot.press("v")
    assert robot.app.view.painter.corners(robot.scenario) == (1, 2, 3)
    await robot.choose("Projection.left")
    await robot.press("enter", "a", "enter")
    assert robot.app.view.painter.corners(robot.scenario) == (1, 0, 3)


@exploring(view="players", size=(120, 40))
async def test_the_players_view_has_a_dot_for_each_player(robot):
    await robot.advance(77)
    picture = robot.app.view.panels["players"].picture.canvas
    inks = [ink for row in picture.rows[1:] for character, ink in row if character == "●"]
    assert [inks.count(f"series{n}") for n in range(3)] == robot.run.simulation.counts[0].tolist()


@exploring(tour=True)
async def test_the_tour_lasts_about_two_minutes_and_reads_the_run(robot):
    seconds, captions = 0, []
    while not robot.app.playback.tour.finished:
        await robot.advance(robot.app.playback.speed)
        seconds += 1
        captions.append(robot.words)
        assert "…" not in captions[-1]
    assert 100 < seconds < 150
    first = Run(robot.app.playback.tour.scenarios[0])
    first.advance(10_000)
    story = "\n".join(captions)
    assert f"{first.events[-1].subject} took over at {first.events[-1].generation:,}" in story
    assert re.search(
        r"H3 is −.* unstable(.|\n)*H3 is \d.* stable\. H3 crosses zero at spread 0\.347", story
    )


@exploring(tour=True)
async def test_the_presenter_steps_loops_and_takes_over(robot):
    await robot.press("right", "right", "left", "space")
    assert (SCENES[1].title in robot.text, robot.app.playback.pace) == (True, 0)
    await robot.press("left", "left", "l", "space")
    await robot.advance(4100)
    assert SCENES[0].title in robot.text
    await robot.press("h")
    await robot.advance(10)
    run = robot.run
    assert (robot.app.playback.tour, run.generation, run.scenario.rates.spread) == (None, 110, 0.8)
