"""Stretches of the real engine, from any strategies and on any random stream."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from queue import Empty, SimpleQueue
from random import Random
from typing import Any

from cyclescope.analyses.ensemble import run_seed
from cyclescope.scenario import Scenario
from cyclescope.simulation.engine import Simulation, generation_cost

#: The built-in ``map``, or that of a pool of threads.
Map = Callable[[Callable[[Any], None], Iterable[Any]], Iterable[None]]
#: The independent parts of either method. It is fixed, so that no result depends on the cores.
REPLICAS = 8
# Nanoseconds of Python around a call of the engine: for any call, and for each player.
_CALL_COST, _PLAYER_COST = 14_000, 8


class Sampler:
    """Every stretch has the rates and the network that the scenario's seed gives."""

    def __init__(self, scenario: Scenario) -> None:
        first = Simulation(scenario)
        self.scenario = scenario
        self.start = first.strategies
        overhead = _CALL_COST + _PLAYER_COST * len(self.start)
        #: What a call of the engine costs, in generations.
        self.overhead = round(overhead / generation_cost(scenario))
        # A large population is slow to set up, so there is one for each thread at work.
        self._idle = SimpleQueue[Simulation]()
        self._idle.put(first)

    def streams(self, purpose: int) -> list[Random]:
        """An independent source of chance for each replica."""
        seed = run_seed(self.scenario.seed, -1 - purpose)
        return [Random(run_seed(seed, index)) for index in range(REPLICAS)]

    @contextlib.contextmanager
    def simulation(self, stream: Random) -> Iterator[Simulation]:
        """Lend a simulation that draws from ``stream``. The borrower sets its strategies."""
        try:
            simulation = self._idle.get_nowait()
        except Empty:
            simulation = Simulation(self.scenario)
        simulation.reseed(stream.getrandbits(128))
        yield simulation
        self._idle.put(simulation)
