"""A population on a network."""

import numpy as np

from cyclescope.arrays import Floats, Integers, State
from cyclescope.networks import Topology
from cyclescope.networks.draws import PLACES, Draws
from cyclescope.networks.graph import Graph
from cyclescope.scenario import Scenario
from cyclescope.simulation import links
from cyclescope.simulation.memory import apart
from cyclescope.simulation.players import UNCHANGED
from cyclescope.simulation.start import Start
from cyclescope.simulation.updating import Updating

_SAVED = ("generator", "strategy", "earnings")


class Space:
    """Players are numbered by their place. A lattice's places go row by row."""

    cost = staticmethod(links.cost)

    def __init__(self, scenario: Scenario, start: Start) -> None:
        size, strategies = scenario.population.size, len(scenario.strategies)
        self._seed = scenario.seed
        self._build(scenario)
        #: Each player's place, from the slowest to the fastest. A stream of its own deals them,
        #: so that rates have nothing to do with position or degree.
        self.by_rank = Draws(scenario.seed, PLACES).order(size)
        places = links.Places(
            generator=start.generator,
            strategy=np.zeros(size, np.int8),
            rate=np.zeros(size),
            slow=np.zeros(size, np.int8),
            earnings=np.zeros(size),
            counts=np.zeros(strategies, np.int64),
            slow_counts=np.zeros(strategies, np.int64),
            tally=np.zeros(size, np.int64),
            expected=np.zeros(size),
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
        self._updating = Updating.of(scenario)
        self._play = apart(links.prepare(scenario, self._graph, self._updating))
        self._stale = True

    def advance(self, records: Integers) -> int:
        stale = self._stale or not self._play.prompt
        cut = links.advance(self.players, self._play, self._updating, stale, records)
        self._stale = stale and not len(records)
        return cut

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

    def state(self) -> State:
        """The arrays themselves, which can be written to."""
        return {name: getattr(self.players, name) for name in _SAVED}

    def recount(self) -> None:
        """Catch up with strategies that were set from outside."""
        players, strategies = self.players, len(self.players.counts)
        players.counts[:] = np.bincount(players.strategy, minlength=strategies)
        players.slow_counts[:] = np.bincount(players.strategy, players.slow, minlength=strategies)
        self._stale = True
