"""After ctrl+c at any moment, a run is as it was before a step or as it is after it."""

import contextlib
import itertools
import os
import signal
import sys
import threading

import numpy as np
import pytest

from cyclescope import Run, load

LATTICE = {"network.kind": "lattice", "population.size": 100, "population.mutation": 0.01}
NOISY = {"theory.noise": True, "population.size": 10, "population.updates": 10, "rates.mean": 0.3}


@pytest.fixture(autouse=True)
def _usual_handler():
    """A test's process may have been started with interrupts ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def state(run):
    parts = (run.simulation.state(), run.orbit.state())
    arrays = [array for part in parts for array in part.values()]
    arrays += [run.history.latest(100), run.simulation.rates]
    return [a.tobytes() for a in arrays], run.scenario, list(run.events), run.first_extinction


@contextlib.contextmanager
def interrupt_at(moment):
    """Sends the signal before that line of those which a run and its three parts carry out."""
    lines = itertools.count()

    def trace(frame, event, _):
        if not frame.f_code.co_filename.endswith(("run.py", "history.py", "orbit.py", "engine.py")):
            return None
        if event == "line" and next(lines) == moment:
            signal.raise_signal(signal.SIGINT)
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(before)


def interrupted_runs(scenario, action, stride):
    for moment in itertools.count(0, stride):
        run = Run(scenario)
        try:
            with interrupt_at(moment):
                action(run)
        except KeyboardInterrupt:
            yield run
        else:
            return


@pytest.mark.parametrize("changes", [LATTICE, NOISY])
def test_an_interrupted_advance_goes_on_as_if_nothing_had_happened(changes, monkeypatch):
    monkeypatch.setattr("cyclescope.simulation.engine.batch_size", lambda _: 10)
    monkeypatch.setattr("cyclescope.theory.orbit._LONGEST_BLOCK", 8)
    # A tracer can raise between a block's end and its lock's release, where Python takes no signal.
    monkeypatch.setattr("cyclescope.theory.orbit._SOLVER", contextlib.nullcontext())
    whole = Run(load(changes=changes))
    whole.advance(30)
    stops = set()
    for run in interrupted_runs(whole.scenario, lambda run: run.advance(20), stride=7):
        stops.add(run.generation)
        run.advance(30 - run.generation)
        assert state(run) == state(whole)
    assert stops == {0, 10, 20}


@pytest.mark.parametrize(
    "action",
    [
        lambda run: run.change({"rates.spread": 0.3, "theory.classes": 3}),
        lambda run: run.paint(np.arange(100), "rock"),
    ],
)
def test_a_change_is_made_whole_or_not_at_all(action):
    before, after = Run(load(changes=LATTICE)), Run(load(changes=LATTICE))
    action(after)
    outcomes = [state(before), state(after)]
    seen = {outcomes.index(state(run)) for run in interrupted_runs(before.scenario, action, 2)}
    assert seen == {0, 1}


@pytest.mark.parametrize(
    ("source", "changes"), [("small-world", {}), ("chaos", {"rates.mean": 1e-5})]
)
def test_a_real_interrupt_stops_a_long_advance(source, changes):
    """The second is nearly always in the ODE's solver."""
    run, fresh = Run(load(source, changes)), Run(load(source, changes))
    run.advance(1)
    for delay in (0.013, 0.031, 0.047):
        threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            run.advance(3_000_000)
    run.advance(5)
    fresh.advance(run.generation)
    assert state(run) == state(fresh)
