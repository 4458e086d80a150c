"""The clock's thread, and the order in which things are compiled."""

import threading
from types import SimpleNamespace

import pytest

from cyclescope.compiled.dispatcher import Kernel
from cyclescope_tui.state import run_thread
from cyclescope_tui.state.background import Background
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.tour import Tour


def test_the_rehearsal_loads_every_kernel_that_the_tour_steps_with(monkeypatch):
    called, call = set(), Kernel.__call__
    monkeypatch.setattr(Kernel, "__call__", lambda *given: called.add(given[0]) or call(*given))
    tour = Tour({})
    list(tour.rehearse())
    rehearsed = called.copy()
    called.clear()
    live = LiveRun(tour.scenarios[0], Background(lambda: None, pytest.fail))
    for index, scene in enumerate(tour.scenes):
        live.restart(tour.scenarios[index])
        # A generation for each beat, but for those that repeat until a collapse.
        for _ in zip(range(10), scene.script(live, live.run), strict=False):
            live.run.advance(1)
    assert called == rehearsed


def test_a_scene_plays_on_until_the_next_one_is_compiled():
    tour = Tour({"population.size": 400})
    live = LiveRun(tour.scenarios[0], Background(lambda: None, pytest.fail))
    tour.ready = 1
    tour.begin(live, 0)
    tour.move(1, live)
    tour.move(1, live)
    tour.step(live, 20_000)
    assert (tour.index, live.generation) == (0, 20_000)
    assert tour.scenes[2].title in tour.caption
    for _ in tour.rehearse():
        tour.go_on(live)
        assert tour.index == (2 if tour.ready > 2 else 0)


def test_background_work_starts_only_once_it_is_released():
    began = threading.Event()
    background = Background(lambda: None, pytest.fail)
    background.threaded = True
    background.hold(True)
    background.want(lambda *_: iter([began.set()]), None)
    assert not began.wait(0.3)
    background.hold(False)
    assert began.wait(60)


def test_slices_grow_to_what_the_processor_does_however_long_the_gil_is_waited_for(monkeypatch):
    clocks, counts = SimpleNamespace(wall=1.0, processor=0.0), []

    def step(generations):
        counts.append(generations)
        clocks.processor += 5e-4 + 2e-6 * generations
        clocks.wall += 0.03 + 2e-6 * generations

    time = SimpleNamespace(monotonic=lambda: clocks.wall, thread_time=lambda: clocks.processor)
    monkeypatch.setattr(run_thread, "time", time)
    thread = run_thread.RunThread(SimpleNamespace(pace=10**6, step=step, paint=lambda _: None))
    for _ in range(5):
        thread._frame()
    assert 2000 < min(counts[-5:]) <= max(counts) < 10_000
