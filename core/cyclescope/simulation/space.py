"""A population on a network."""

from functools import partial
from types import ModuleType

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.scenario import Scenario
from cyclescope.scenario.networks import Topology
from cyclescope.scenario.networks.draws import PLACES, Draws
from cyclescope.scenario.networks.graph import Graph
from cyclescope.simulation import links, neighbourhoods, proportional_links
from cyclescope.simulation.memory import apart
from cyclescope.simulation.places import Places
from cyclescope.simulation.players import UNCHANGED
from cyclescope.simulation.start import Start
from cyclescope.simulation.updating import Updating


class Space:
    """Players are numbered by their place. A lattice's places go row by row."""

    SAVED = ("generator", "strategy", "earnings")

    def __init__(self, scenario: Scenario, start: Start) -> None:
        size, strategies = scenario.population.size, len(scenario.strategies)
        self._seed = scenario.seed
        self._build(scenario)
        #: Each player's place, from the slowest to the fastest. A stream of its own deals them,
        #: so that rates have nothing to do with position or degree.
        self.by_rank = Draws(scenario.seed, PLACES).order(size)
        places = Places(
            generator=start.generator,
            strategy=np.zeros(size, np.int8),
            rate=np.zeros(size),
            slow=np.zeros(size, np.int8),
            earnings=np.zeros(size),
            counts=np.zeros(strategies, np.int64),
            slow_counts=np.zeros(strategies, np.int64),
            pending=np.full(size, UNCHANGED, np.int8),
            switchers=np.zeros(size, np.int32),
        )
        places.slow[self.by_rank[: size // 2]] = 1
        if scenario.population.layout == "centre":
            places.strategy[self._topology.middle] = strategies - 1
        else:
            places.strategy[self.by_rank] = start.strategy
        self.players = apart(places)

    def _build(self, scenario: Scenario) -> None:
        topology = scenario.topology
        assert topology is not None
        self._graph = Graph.of(topology, self._seed)
        self._topology: Topology = topology

    def change(self, scenario: Scenario) -> None:
        """Take up a scenario, whose rates the players already have."""
        if scenario.topology != self._topology:
            self._build(scenario)
        kernel = self.kernel_for(scenario)
        workspace = apart(kernel.prepare(scenario, self._graph))
        updating = Updating.of(scenario, float(self.players.rate.max()))
        self._kernel = partial(kernel.advance, self.players, workspace, updating)
        self._stale = True

    def advance(self, records: Integers) -> int:
        cut: int = self._kernel(self._stale, records)
        if len(records):
            self._stale = False
        return cut

    @staticmethod
    def kernel_for(scenario: Scenario) -> ModuleType:
        special = (each for each in (proportional_links, neighbourhoods) if each.suits(scenario))
        return next(special, links)

    @property
    def side(self) -> int | None:
        """The length of a lattice's rows."""
        return self._topology.side

    @property
    def strategies(self) -> Integers:
        return self.players.strategy.copy()

    @property
    def rates(self) -> Floats:
        return self.players.rate.copy()

    @property
    def earnings(self) -> Floats:
        return self.players.earnings.copy()

    @property
    def degrees(self) -> Integers:
        return self._graph.degrees

    @property
    def links(self) -> Integers:
        """[link, end]: every link once."""
        return self._graph.links

    def recount(self) -> None:
        """Catch up with strategies that were set from outside."""
        players, strategies = self.players, len(self.players.counts)
        players.counts[:] = np.bincount(players.strategy, minlength=strategies)
        players.slow_counts[:] = np.bincount(players.strategy, players.slow, minlength=strategies)
        self._stale = True
