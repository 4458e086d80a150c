"""Kernels give the same bits as plain Python as they do compiled."""

import collections
import copy
import math

import numpy as np
import pytest

from cyclescope import load, presets
from cyclescope.compiled import kernel
from cyclescope.compiled.dispatcher import Kernel
from cyclescope.compiled.plain import NeedsCompiledCodeError, PlainKernel
from cyclescope.scenario.rules import RULES
from cyclescope.simulation.engine import Simulation
from cyclescope.theory.flow import Flow
from cyclescope.theory.orbit import Orbit
from cyclescope.theory.solver import Solver

FERMI = {"population.rule": "fermi", "rates.mean": 0.6}
LATTICE = {"network.kind": "lattice", "population.size": 100, "population.mutation": 0.01}
SIMULATIONS = [
    ("suppression", {"population.match_probability": 0.4}),
    ("suppression", {"population.match_probability": 0.9, "rates.mean": 0.2}),
    ("suppression", {"population.match_probability": 1, "population.mutation": 0.1}),
    ("suppression", {"population.size": 40_000, "population.updates": 60}),
    ("suppression", {"population.size": 5000, "population.match_probability": 0.004}),
    ("suppression", FERMI),
    ("suppression", FERMI | {"population.selection": 10_000}),
    ("prisoners-dilemma", {"rates.mean": 0}),
    ("public-goods-c", FERMI | {"population.selection": 10_000}),
    ("public-goods-c", {"population.mutation": 0.1, "rates.mean": 0.05}),
    ("public-goods-c", {"game.rounds": 10**8, "rates.mean": 1e-7}),
    ("public-goods-c", {"game.rounds": 20, "population.schedule": "sequential"}),
    ("public-goods-c", LATTICE),
    ("zeeman", {"population.payoffs": "averaged", "rates.applies_to": "teacher"}),
    *(
        ("zeeman", network | {"population.rule": rule, "population.schedule": schedule})
        for network in ({}, LATTICE)
        for rule in RULES
        for schedule in ("generations", "sequential", "synchronous")
        if network or not RULES[rule].surveys_neighbours
    ),
]
THEORIES = [
    ("public-goods-c", {}),
    ("chaos", {"theory.response": "piecewise", "population.mutation": 0.01}),
    ("hawk-dove", {"theory.clock": "generations", "theory.response": "smooth"}),
    ("hawk-dove", {"theory.noise": True, "rates.applies_to": "teacher"}),
    ("hawk-dove", {"theory.noise": True, "population.rule": "fermi"}),
    ("suppression", {"population.rule": "fermi", "population.selection": 20}),
    ("suppression", {"population.rule": "invasion"}),
    ("suppression", LATTICE | {"population.rule": "best"}),
]


def bits(value):
    if isinstance(value, tuple):
        return [bits(part) for part in value]
    return value.tobytes() if isinstance(value, np.ndarray) else repr(value)


@pytest.fixture
def calls(monkeypatch):
    """Repeats calls of any kernel in plain Python, on a copy of the arguments, and counts them."""
    counts, compiled_call = collections.Counter(), Kernel.__call__

    def call_both(self, *arguments):
        counts[self] += 1
        # A solver makes thousands of calls.
        if counts[self] > 3 and counts[self] % 100:
            return compiled_call(self, *arguments)
        copies = copy.deepcopy(arguments)
        result = compiled_call(self, *arguments)
        assert bits((PlainKernel(self)(*copies), copies)) == bits((result, arguments))
        return result

    monkeypatch.setattr(Kernel, "__call__", call_both)
    return counts


@pytest.mark.parametrize(("preset", "changes"), [(name, {}) for name in presets()] + SIMULATIONS)
def test_simulation(calls, preset, changes):
    scenario = load(preset).replace(changes)
    Simulation(scenario).advance(max(1, 500 // scenario.population.update_count))
    assert calls


@pytest.mark.parametrize(("preset", "changes"), THEORIES)
def test_theory(calls, preset, changes):
    Orbit(load(preset).replace(changes)).advance(1)
    assert calls


def test_the_solver_of_forecasts(calls):
    solver = Solver(Flow.of(load("chaos").replace({"rates.spread": 0.5})), lambda: False)
    solver.orbit(solver.flow.everywhere(np.array([0.1, 0.2, 0.3, 0.4])), 10.0, 5)
    assert calls


def awkward(small, out):
    out[0] = small[0] * small[1] + 200
    out[1] = 1 / (1 + math.exp(out[1]))
    out[2] = math.log(out[2])
    for index in range(3, len(out)):
        out[index] = math.lgamma(out[index])
    return small[0] + small[1], out[0]


def test_small_integers_widen_and_mathematics_follows_the_c_library(calls, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    out = np.array([0, 1000, 0, *range(1, 200)], float)
    assert kernel(awkward)(np.array([100, 100], np.int8), out) == (200, 10_200)
    assert out[1:3].tolist() == [0, -math.inf]
    assert calls


def test_what_python_refuses_is_undone():
    def divide(out, divisor):
        out[0] += 1
        out[1] = 1.0 / divisor

    out = np.zeros(2)
    with pytest.raises(NeedsCompiledCodeError):
        PlainKernel(kernel(divide))(out, 0.0)
    assert out.tolist() == [0, 0]
