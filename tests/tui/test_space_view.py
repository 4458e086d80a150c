import numpy as np
import pytest
from hypothesis import given, strategies as st
from textual import events

from cyclescope import load
from cyclescope_tui.drawing import lattice
from cyclescope_tui.drawing.canvas import Canvas
from cyclescope_tui.drawing.look import Look
from tests.support.robot import exploring

ALL_COOPERATE = {"population.layout": "random", "population.start": [1, 0]}


def grid(robot):
    space = robot.run.simulation.space
    return space.strategies.reshape(space.side, space.side)


def pixels(canvas):
    """The series of each half cell that a lattice covers."""
    halves = [
        [cell[1].split(" on ")[half] for cell in row if cell[0] == "▀"]
        for row in canvas.rows
        for half in (0, 1)
    ]
    return np.array(
        [[int(ink[6:]) for ink in row] for row in halves if row and row[0] != "background"]
    )


@given(st.integers(4, 40), st.integers(-2, 3), st.integers(3, 30), st.integers(3, 15), st.data())
def test_a_viewport_shows_its_centre_and_its_cells_lead_back_to_their_players(
    side, zoom, width, height, data
):
    centre = data.draw(st.tuples(st.integers(0, side - 1), st.integers(0, side - 1)))
    view, canvas = lattice.Viewport.around(centre, side, zoom, width, height), Canvas(width, height)
    values = np.random.default_rng(side).integers(0, 5, side * side)
    lattice.paint_lattice(canvas, view, values, lattice.strategy_shades(5), Look())
    assert view.shows(centre)
    assert [len(row) for row in canvas.rows] == [width] * height
    for y, row in enumerate(canvas.rows):
        for x, (character, ink) in enumerate(row):
            place = view.place_at(x, y)
            assert (place is not None) == (character == "▀")
            assert place is None or ink.startswith(f"series{values[place[1] * side + place[0]]} ")


@exploring("kaleidoscope", view="space", size=(180, 60))
async def test_two_players_to_a_cell(robot):
    await robot.advance(30)
    shown = pixels(robot.app.view.panels["space"].picture.canvas)
    assert np.array_equal(shown, grid(robot))
    assert (shown == 0).sum() == 7364


@exploring("lattice", view="space")
async def test_panning_and_zooming(robot):
    def shown():
        return pixels(robot.app.view.panels["space"].picture.canvas)

    await robot.advance(10)
    assert np.array_equal(shown(), grid(robot)[::4, ::4])
    await robot.press(*"]]HHHHHKKKK")
    assert np.array_equal(shown(), grid(robot)[:34, :25])
    await robot.press("]", *["shift+left"] * 3, *["shift+up"] * 3)
    assert np.array_equal(shown(), grid(robot)[:17, :13].repeat(2, 0).repeat(2, 1)[:, :25])
    await robot.press("[", "[", "[", "[")
    assert np.array_equal(shown(), grid(robot)[::4, ::4])
    assert robot.words == "The whole lattice is in view."


@exploring("kaleidoscope", ALL_COOPERATE, view="space")
async def test_painting_with_the_cursor(robot):
    await robot.choose("Brush.radius")
    await robot.press("left", "left", "tab", *"]]f", "right", "up", "enter")
    assert "x 50 y 48 · paints D" in robot.text
    assert np.argwhere(grid(robot)).tolist() == [[y, x] for y in (47, 48, 49) for x in (49, 50, 51)]
    assert robot.run.shares[1] == 9 / 9801


@exploring("kaleidoscope", ALL_COOPERATE, view="space")
async def test_a_drag_paints_a_line_and_is_one_change(robot):
    await robot.press(*"]]f")
    for kind, x in (
        (events.MouseDown, 30),
        (events.MouseMove, 40),
        (events.MouseMove, 50),
        (events.MouseUp, 50),
    ):
        await robot.mouse(kind, x, 10)
    rows, columns = np.nonzero(grid(robot))
    assert (np.ptp(rows), np.ptp(columns), grid(robot)[rows.min() + 3].sum()) == (6, 26, 27)
    assert [event.kind for event in robot.run.events] == ["change"]


@exploring("small-world", view="space")
async def test_rewiring_and_spread_act_on_the_running_population(robot):
    await robot.advance(20)
    before = grid(robot)
    await robot.choose("network.rewiring")
    await robot.press("right", "h", "l")
    assert (robot.run.generation, np.array_equal(grid(robot), before)) == (20, True)
    assert (robot.scenario.network.rewiring > 0.2, "rate 0.1 " in robot.text) == (True, True)


@pytest.mark.parametrize("look", [Look("ascii"), Look(colors="none")])
def test_without_colour_each_strategy_has_its_character(look):
    canvas, view = Canvas(4, 3), lattice.Viewport.around((0, 0), 4, 0, 4, 3)
    lattice.paint_lattice(canvas, view, np.tile([0, 1, 2, 0], 4), lattice.strategy_shades(3), look)
    assert ["".join(cell[0] for cell in row) for row in canvas.rows[1:]] == ["#.o#"] * 2


@exploring("hubs", view="space")
async def test_other_networks_show_their_players_by_degree(robot):
    degrees = robot.run.simulation.space.degrees
    (row,) = (line for line in robot.text.splitlines() if "8–15" in line)
    assert f" {((degrees >= 8) & (degrees < 16)).sum():,} " in row


@exploring(view="space")
async def test_a_well_mixed_population_is_offered_a_lattice(robot):
    await robot.press("enter")
    assert robot.scenario == load("small-world")
