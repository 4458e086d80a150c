"""The finite population, stepped by the compiled kernels."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from cyclescope.arrays import Floats, Integers, State
from cyclescope.scenario import Scenario
from cyclescope.simulation import groups, pairs
from cyclescope.simulation.players import UNCHANGED, Players, Rules
from cyclescope.simulation.start import draw_start

Bundle = TypeVar("Bundle", bound=tuple[Any, ...])
_CACHE_LINE = 128
_SAVED = ("generator", "strategy", "strategy_earnings", "earnings_offset")


class Simulation:
    """A population whose course depends on the scenario and its changes, and on nothing else."""

    def __init__(self, scenario: Scenario) -> None:
        size, strategies = scenario.population.size, len(scenario.strategies)
        start = draw_start(scenario)
        self.generation = 0
        #: The last generation in which a probability was cut at 1, or −1.
        self.last_cut = -1
        self._ranks = start.ranks
        players = Players(
            generator=start.generator,
            strategy=start.strategy,
            rate=np.zeros(size),
            counts=np.zeros(strategies, np.int64),
            slow_counts=np.zeros(strategies, np.int64),
            strategy_earnings=np.zeros(strategies),
            earnings_offset=np.zeros(size),
            pending=np.full(size, UNCHANGED, np.int8),
            switchers=np.zeros(size, np.int32),
            slot=np.full(size, -1, np.int32),
            evaluated=np.zeros(size, np.int32),
            payoff=np.zeros(size),
        )
        self._players = _apart(players)
        self._recount()
        self.change(scenario)

    def change(self, scenario: Scenario) -> None:
        """Go on under a scenario with the same size and strategies. Players keep their rank."""
        population, players = scenario.population, self._players
        if (population.size, len(scenario.strategies)) != (len(players.rate), len(players.counts)):
            raise ValueError("a running population keeps its size and its strategies")
        meetings = scenario.game.meetings(population)
        players.rate[:] = scenario.rates.of_players(scenario.mean_rate, self._ranks)
        self._rules = Rules(
            population.update_count,
            population.mutation,
            population.rule == "fermi",
            population.selection / meetings.games_per_player,
            float(players.rate[-1]),
        )
        form = pairs if meetings.rounds is None else groups
        self._kernel: Callable[..., int] = form.advance
        self._workspace = _apart(form.prepare(scenario))

    def advance(self, generations: int) -> Integers:
        """Counts after each generation: [generation, all players or the slower half, strategy]."""
        strategies = len(self._players.counts)
        records = np.empty((generations, 2 * strategies), np.int32)
        cut = self._kernel(self._players, self._workspace, self._rules, records)
        if cut >= 0:
            self.last_cut = self.generation + cut + 1
        self.generation += generations
        return records.reshape(generations, 2, strategies)

    @property
    def counts(self) -> Integers:
        """[all players or the slower half, strategy]"""
        return np.array([self._players.counts, self._players.slow_counts])

    @property
    def strategies(self) -> Integers:
        """Each player's strategy, from the slowest player to the fastest."""
        return self._players.strategy.copy()

    @property
    def rates(self) -> Floats:
        return self._players.rate.copy()

    @property
    def earnings(self) -> Floats:
        """Each player's expected payoffs so far, given everyone's strategy in each generation.

        Taking the expectation over pairings uses no random numbers.
        """
        players = self._players
        return players.strategy_earnings[players.strategy] + players.earnings_offset

    def state(self) -> State:
        arrays = {name: getattr(self._players, name) for name in _SAVED}
        return arrays | {"clock": np.array([self.generation, self.last_cut])}

    def restore(self, state: State) -> None:
        """Take up a state saved under the same scenario. The kernels check no index."""
        strategy = state["strategy"]
        if not 0 <= strategy.min() <= strategy.max() < len(self._players.counts):
            raise ValueError("a player has an unknown strategy")
        if not state["generator"].any():
            raise ValueError("the generator's state is empty")
        if not all(np.isfinite(state[name]).all() for name in _SAVED if "earnings" in name):
            raise ValueError("the earnings are not finite")
        for name in _SAVED:
            getattr(self._players, name)[:] = state[name]
        self.generation, self.last_cut = state["clock"].tolist()
        self._recount()

    def _recount(self) -> None:
        players = self._players
        slower = players.strategy[: len(players.strategy) // 2]
        players.counts[:] = np.bincount(players.strategy, minlength=len(players.counts))
        players.slow_counts[:] = np.bincount(slower, minlength=len(players.counts))


def _apart(arrays: Bundle) -> Bundle:
    """The same, with each small array on cache lines of its own.

    NumPy packs small arrays together, and two threads that write to one line slow each other.
    """

    def padded(value: Any) -> Any:
        if not isinstance(value, np.ndarray) or value.nbytes > 4096:
            return value
        margin = _CACHE_LINE // value.itemsize
        inner = np.zeros(value.size + 2 * margin, value.dtype)[margin:-margin].reshape(value.shape)
        inner[...] = value
        return inner

    return type(arrays)(*map(padded, arrays))


def batch_size(scenario: Scenario) -> int:
    """A number of generations that takes a few hundredths of a second at the most."""
    work = (scenario.population.update_count + 10) * len(scenario.game.table.orderings)
    return max(1, min(8192, 1_500_000 // work))
