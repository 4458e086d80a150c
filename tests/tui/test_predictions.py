"""The three theories, and what is worked out in the background."""

import contextlib
import math
import threading
import time
from concurrent.futures import CancelledError

import pytest

from cyclescope import load
from cyclescope.analyses.forecast import forecasts
from cyclescope.analyses.lifetime import Lifetime, estimates, screen_effort
from cyclescope.cancelling import cancel_if_asked
from cyclescope_tui import CyclescopeApp
from cyclescope_tui.state import predictions
from cyclescope_tui.state.background import Background
from tests.support.robot import exploring


def test_the_explorer_opens_the_showcase_and_commands_do_not():
    assert (CyclescopeApp().session.scenario, load()) == (load("showcase"), load("suppression"))


@exploring(size=(120, 40))
async def test_g_steps_through_the_three_theories(robot):
    await robot.advance(100)
    for title, level in (
        ("Theory with generations", "generations"),
        ("Theory with chance", "noise"),
        ("─ ODE ─", "ode"),
    ):
        await robot.press("g")
        assert (title in robot.text, robot.scenario.theory.level) == (True, level)
    assert (robot.scenario, robot.run.generation) == (load(), 100)


@exploring("rsp-neutral-c", size=(120, 40), predicting=True)
async def test_the_screen_shows_the_librarys_expectations(robot):
    assert f"long run {next(forecasts(robot.scenario)).expected:.2f}" in robot.text
    await robot.press("2")
    equal = load("rsp-neutral-c", {"rates.spread": 0})
    assert f"lifetime {next(estimates(equal, screen_effort(equal))).short}" in robot.text
    assert ("measuring" in robot.text, "lifetime >" in robot.text) == (False, False)


@pytest.mark.parametrize(
    ("preset", "bounds", "unasked", "asked"),
    [
        ("showcase", [(1e3, math.inf)] * 5, (0, ""), "lifetime out of reach"),
        ("suppression", [(1e6, math.inf)] * 5, (2, ""), "lifetime > 1e6 gen"),
        (
            "suppression",
            [(10, math.inf), (800, 1500), (950, 1050), (990, 1010)],
            (3, "lifetime 950 gen"),
            "lifetime 990 gen",
        ),
    ],
)
def test_a_lifetime_is_pursued_only_where_it_converges_or_is_asked_for(
    preset, bounds, unasked, asked, monkeypatch
):
    taken = []

    def given(*_):
        for low, high in bounds:
            taken.append(low)
            yield Lifetime(None if high == math.inf else low, low, high, "plain runs")

    monkeypatch.setattr(predictions, "_lifetimes", given)
    scenario, background = load(preset), Background(lambda: None, pytest.fail)
    background.threaded = True
    task = predictions.lifetime_of(scenario, background)
    while not task.done:
        time.sleep(0.01)
    assert (len(taken), predictions.lifetime_words(scenario, 200, background)) == unasked
    background.threaded = False
    background.insist()
    assert predictions.lifetime_words(scenario, 200, background) == asked
    background.end_frame()
    assert predictions.lifetime_words(scenario, 200, background) == asked
    assert not background.is_insisted_on(load("chaos"))


@exploring("lattice", size=(120, 40), predicting=True)
async def test_beside_a_network_the_theory_is_titled_well_mixed(robot):
    assert (robot.text.count("if well mixed"), "long run" in robot.text.split("Param")[0]) == (
        2,
        False,
    )
    assert "ODE · ignores the network" in robot.text


def test_background_work_stops_once_no_frame_wants_it():
    began, stopped, progressed = threading.Event(), threading.Event(), threading.Event()

    def endless(subject):
        yield subject
        began.set()
        with contextlib.suppress(CancelledError):
            while True:
                cancel_if_asked()
                time.sleep(0.001)
        stopped.set()

    def brief(subject):
        yield from range(subject)

    background = Background(progressed.set, pytest.fail)
    background.threaded = True
    task = background.want(endless, "first")
    background.end_frame()
    assert (began.wait(60), task.latest, background.want(endless, "first")) == (True, "first", task)
    background.end_frame()
    assert not task.cancel.is_set()
    counted = background.want(brief, 100)
    background.end_frame()
    assert stopped.wait(60)
    while not counted.done:
        progressed.wait(0.01)
    assert counted.latest == 99
