"""The finite population, stepped by the compiled kernels.

Importing this module does not load Numba, which takes most of a second. The first use does.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

import numpy as np

from cyclescope.arrays import Floats, Integers, State
from cyclescope.cancelling import cancel_if_asked
from cyclescope.scenario import Scenario
from cyclescope.simulation.start import draw_start

if TYPE_CHECKING:
    from cyclescope.simulation.space import Space
    from cyclescope.simulation.well_mixed import WellMixed

_BATCH_NANOSECONDS = 30_000_000


class Simulation:
    """A population whose course depends on the scenario and its changes, and on nothing else."""

    def __init__(self, scenario: Scenario) -> None:
        start = draw_start(scenario)
        self.generation = 0
        #: The last generation in which a probability was cut at 1, or −1.
        self.last_cut = -1
        self._ranks, self._shape = start.ranks, scenario.game.shape
        self._is_well_mixed = scenario.network.is_well_mixed
        self._population = _population_type(scenario)(scenario, start)
        self._players = self._population.players
        self._population.recount()
        self.change(scenario)

    def change(self, scenario: Scenario) -> None:
        """Go on under a scenario with the same size and strategies. Players keep their rank."""
        players, size = self._players, scenario.population.size
        if (size, scenario.game.shape) != (self._ranks.shape[1], self._shape):
            raise ValueError("a running population keeps its size and its strategies")
        if scenario.network.is_well_mixed != self._is_well_mixed:
            raise ValueError("a running population stays well mixed, or on its network")
        mean, roles = scenario.mean_rate, enumerate(self._ranks)
        rates = [scenario.rates.of_players(mean, ranks, role) for role, ranks in roles]
        players.rate[self._population.by_rank] = np.concatenate(rates)
        self._population.change(scenario)
        #: A number of generations that takes a few hundredths of a second.
        self.batch = batch_size(scenario)

    def advance(self, generations: int) -> Integers:
        """Counts after each generation: [generation, all players or the slower half, strategy]."""
        strategies = len(self._players.counts)
        records = np.empty((generations, 2 * strategies), np.int32)
        cut: int = self._population.advance(records)
        if cut >= 0:
            self.last_cut = self.generation + cut + 1
        self.generation += generations
        return records.reshape(generations, 2, strategies)

    def in_batches(self, generations: int) -> Iterator[Integers]:
        """Advance, and yield all players' counts [generation, strategy]. It can be cancelled."""
        for done in range(0, generations, self.batch):
            cancel_if_asked()
            yield self.advance(min(self.batch, generations - done))[:, 0]

    def first_loss(self, generations: int) -> int | None:
        """Advance until a batch lacks a strategy, and return after how many generations it did."""
        start = self.generation
        for counts in self.in_batches(generations):
            if np.count_nonzero(counts) < counts.size:
                before = self.generation - len(counts) - start
                return before + 1 + int(counts.argmin()) // len(counts[0])
        return None

    def load_kernel(self) -> None:
        """Call the kernel that the next step needs, to no effect."""
        self.advance(0)

    @property
    def space(self) -> "Space | None":
        """The players by their place in the network. None if they are well mixed."""
        return None if self._is_well_mixed else cast("Space", self._population)

    @property
    def counts(self) -> Integers:
        """[all players or the slower half, strategy]"""
        return np.array([self._players.counts, self._players.slow_counts])

    @property
    def strategies(self) -> Integers:
        """Each player's strategy, role by role, from the slowest player to the fastest."""
        return self._players.strategy[self._population.by_rank].copy()

    @property
    def rates(self) -> Floats:
        return self._players.rate[self._population.by_rank].copy()

    @property
    def degrees(self) -> Integers:
        """How many others each player can meet."""
        return self._population.degrees[self._population.by_rank]

    @property
    def earnings(self) -> Floats:
        """Each player's expected payoffs so far, given everyone's strategy as generations began.

        Taking the expectation over pairings uses no random numbers.
        """
        return self._population.earnings[self._population.by_rank]

    def set_strategies(self, strategies: Integers) -> None:
        """Give each player a strategy, in the order of ``strategies``. Nothing is checked."""
        self._players.strategy[self._population.by_rank] = strategies
        self._population.recount()

    def paint(self, places: Integers, strategy: int) -> None:
        """Give one strategy to the players at these places of a network. Nothing is checked."""
        self._players.strategy[places] = strategy
        self._population.recount()

    def reseed(self, seed: int) -> None:
        """Take later draws from another stream. Whatever the scenario's seed decided stays."""
        self._players.generator[:] = np.random.PCG64(seed).random_raw(4)

    def _saved(self) -> State:
        return {name: getattr(self._players, name) for name in self._population.SAVED}

    def state(self) -> State:
        return self._saved() | {"clock": np.array([self.generation, self.last_cut])}

    def restore(self, state: State) -> None:
        """Take up a state saved under the same scenario. The kernels check no index."""
        strategy, arrays = state["strategy"], self._saved()
        for own, part in zip(strategy.reshape(self._ranks.shape), self._shape.parts, strict=True):
            if not part.start <= own.min() <= own.max() < part.stop:
                raise ValueError("a player has an unknown strategy")
        if not state["generator"].any():
            raise ValueError("the generator's state is empty")
        if not all(np.isfinite(state[name]).all() for name in arrays if "earnings" in name):
            raise ValueError("the earnings are not finite")
        for name, array in arrays.items():
            array[:] = state[name]
        self.generation, self.last_cut = state["clock"].tolist()
        self._population.recount()


def _population_type(scenario: Scenario) -> "type[WellMixed | Space]":
    from cyclescope.simulation.space import Space
    from cyclescope.simulation.well_mixed import WellMixed

    return WellMixed if scenario.network.is_well_mixed else Space


def generation_cost(scenario: Scenario) -> float:
    """Roughly how many nanoseconds a generation takes. No clock is read."""
    return float(_population_type(scenario).kernel_for(scenario).cost(scenario))


def batch_size(scenario: Scenario) -> int:
    generations = _BATCH_NANOSECONDS // generation_cost(scenario)
    return max(1, min(8192, int(generations)))
