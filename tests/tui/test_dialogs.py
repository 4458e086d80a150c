import csv
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from cyclescope import Run, load, open_run
from tests.support.robot import exploring, words

HOSTILE = ["[bold red]x[/]", "\x1b]0;pwned\x07<b>&", "=1+1;@A1"]


@exploring()
async def test_save_and_open_a_run(robot):
    await robot.advance(300)
    await robot.press("s", "enter", *"my.csrun", "enter")
    assert (words(robot), open_run("my.csrun").generation) == ("Wrote my.csrun.", 300)
    await robot.press("n", "o", *"my.csrun", "enter")
    await robot.advance(100)
    assert np.array_equal(robot.explorer.bench.run.shares, Run(load()).advance(400).simulation[-1])


@exploring()
async def test_overwriting_needs_a_yes(robot):
    Path("a.toml").write_text("precious")
    await robot.press("left", "s", "down", "enter", *"a.toml", "enter")
    assert "already exists" in robot.text
    await robot.press("enter")
    assert Path("a.toml").read_text() == "precious"
    await robot.press("enter", "down", "enter")
    assert load("a.toml") == load(changes={"rates.spread": 0.75})


@exploring()
async def test_failures_are_explained_in_the_dialog(robot):
    Path("bad.csrun").write_text("junk")
    await robot.advance(10)
    for keys, message in (
        (["o", *"bad.csrun"], "damaged"),
        (["o", *"no.csv"], "no such file"),
        (["s", "enter", *"no/dir"], "cannot be written"),
    ):
        await robot.press(*keys, "enter")
        assert message in robot.text
        await robot.press("escape")
    assert robot.explorer.bench.run.generation == 10


@exploring("zeeman", {"game.strategies": HOSTILE, "name": HOSTILE[0]}, size=(160, 40))
async def test_exports_and_names_stay_text(robot):
    await robot.advance(50)
    assert robot.text.count(HOSTILE[0]) >= 3
    assert "\x1b" not in robot.text
    await robot.press("e", "enter", *"s.csv", "enter", "e", "down", "enter", *"s.svg", "enter")
    header, *rows = csv.reader(Path("s.csv").read_text().splitlines())
    assert all(
        name.startswith(("generation", "sim_", "ode_")) and name.isprintable() for name in header
    )
    assert (
        np.array(rows, float)[1:, 1:4].tolist()
        == Run(load("zeeman")).advance(50).simulation.tolist()
    )
    texts = " ".join(ElementTree.parse("s.svg").getroot().itertext())
    assert ("<b>&" in texts, "Export" in texts) == (True, False)


@exploring()
async def test_the_command_line(robot):
    await robot.press("left", "e", "up", "enter")
    assert "cyclescope suppression --set rates.spread=0.75" in robot.text
    assert robot.app.clipboard == robot.explorer.command


@exploring("hawk-dove")
async def test_the_matrix_editor(robot):
    await robot.advance(20)
    await robot.press("x", *"-1/2", "enter")
    run = robot.explorer.bench.run
    assert (run.generation, run.scenario.game.payoffs) == (20, ((-0.5, 4), (0, 2)))
    await robot.press("1", "x", "enter")
    assert "found '1x'" in robot.text
    await robot.press("escape", "a", "left", "enter", *"bully", "enter", "up", "d")
    game = robot.explorer.bench.scenario.game
    assert (game.names, game.payoffs) == (("hawk", "bully"), ((-0.5, 0), (0, 0)))
    await robot.press("d")
    assert "at least 2" in robot.text


@exploring("public-goods-a")
async def test_a_game_without_a_matrix_says_so(robot):
    await robot.press("x")
    assert "no payoff matrix" in words(robot)
