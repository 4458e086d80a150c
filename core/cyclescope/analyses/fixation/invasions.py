"""Invasions on the real engine: one invader among residents, followed until one side is gone."""

import threading
from typing import Any

import numpy as np

from cyclescope.analyses import intervals
from cyclescope.analyses.ensemble import run_seed
from cyclescope.analyses.fixation.estimate import Effort, Invasions
from cyclescope.analyses.fixation.result import Pair
from cyclescope.analyses.intervals import Estimate
from cyclescope.cancelling import cancel_if_asked
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.pairwise import PairwiseGame
from cyclescope.simulation.engine import Simulation, generation_cost

_MOST_DEFAULT_RUNS = 20_000
# By default no run takes more than this fraction of its pair's time.
_LONGEST_RUN = 1 / 8
# Nanoseconds to start a run, and more for each player.
_START, _START_EACH = 40_000, 10


class Invader:
    """Runs invasions among the players that the seed gives, with their rates and their network."""

    def __init__(self, scenario: Scenario, effort: Effort) -> None:
        self._scenario, self._pace = _quickened(scenario)
        self._effort = effort
        self._of_thread = threading.local()

    def invade(self, pair: Pair) -> Invasions:
        """The result depends on the pair, and not on what this thread ran before."""
        scenario, invader, resident = _between(self._scenario, *pair)
        population, effort = scenario.population, self._effort
        cost = generation_cost(scenario)
        if effort.generations is None:
            horizon = max(round(effort.nanoseconds * _LONGEST_RUN / cost), 1)
        else:
            horizon = max(round(effort.generations / self._pace), 1)
        seed = run_seed(run_seed(scenario.seed, pair[0]), pair[1])
        simulation, places = self._simulation(scenario), np.random.PCG64(seed).jumped()
        simulation.reseed(seed)
        first_step = min(int(_START / cost) + 1, simulation.batch)
        times, runs, unfinished, spent = [], 0, 0, 0.0
        allowed = np.inf if effort.runs else effort.nanoseconds
        # The run under way is always finished, or the long ones, which fix, would be missed.
        while runs < (effort.runs or _MOST_DEFAULT_RUNS) and spent < allowed:
            strategies = np.full(population.size, resident, np.int8)
            strategies[places.random_raw() % population.size] = invader
            simulation.set_strategies(strategies)
            count, generations = _follow(simulation, invader, horizon, first_step)
            if count == population.size:
                times.append(generations)
            elif count:
                unfinished += 1
            runs += 1
            spent += _START + _START_EACH * population.size + generations * cost
        time = self._mean_time(times, cut_short=unfinished > 0)
        return Invasions(runs, len(times), unfinished, round(horizon * self._pace), time)

    def _mean_time(self, generations: list[int], *, cut_short: bool) -> Estimate:
        population = self._scenario.population
        # Updates in sequence end a run in the middle of its last generation, on average.
        early = (1 - 1 / population.update_count) / 2 if population.schedule == "sequential" else 0
        time = intervals.mean([(count - early) * self._pace for count in generations], (0, np.inf))
        return time._replace(high=np.inf) if cut_short else time

    def _simulation(self, scenario: Scenario) -> Simulation:
        """One for each thread, since a large network takes seconds to build."""
        if not hasattr(self._of_thread, "simulation"):
            self._of_thread.simulation = Simulation(scenario)
        simulation: Simulation = self._of_thread.simulation
        simulation.change(scenario)
        return simulation


def _follow(simulation: Simulation, invader: int, horizon: int, step: int) -> tuple[int, int]:
    """The invaders' number once it is 0 or n, or at the horizon; and the generations till then."""
    size, done, counts = int(simulation.counts[0].sum()), 0, np.ones(1, np.int32)
    while done < horizon:
        cancel_if_asked()
        counts = simulation.advance(min(step, horizon - done))[:, 0, invader]
        if counts[-1] in (0, size):
            return int(counts[-1]), done + 1 + int((counts == counts[-1]).argmax())
        # Most invaders are lost at once, so the steps start short.
        done, step = done + len(counts), min(2 * step, simulation.batch)
    return int(counts[-1]), horizon


def _quickened(scenario: Scenario) -> tuple[Scenario, float]:
    """The same process with fewer idle updates, and how many generations one now stands for.

    Where updates come one at a time and rates are probabilities, a common factor in the rates
    changes only the wait between two switches.
    """
    population, rates = scenario.population, scenario.rates
    sequential, factor = population.schedule == "sequential", 1.0
    if scenario.rule.rate_is_probability and (sequential or population.update_count == 1):
        fastest = max(rates.values) if rates.values else scenario.mean_rate * (1 + rates.spread)
        factor = max(1 / max(fastest, 1e-100), 1)
    changes: dict[str, Any] = {"rates.mean": scenario.mean_rate * factor}
    if rates.values:
        changes = {"rates.values": [value * factor for value in rates.values]}
    if sequential and population.update_count > population.size:
        # Time is read off in whole generations, which must not be too long for that.
        changes["population.updates"] = population.size
        factor *= population.size / population.update_count
    return scenario.replace(changes), factor


def _between(scenario: Scenario, invader: int, resident: int) -> tuple[Scenario, int, int]:
    """A matrix game without the absent strategies, which only cost time, and the two in it."""
    if not isinstance(scenario.game, PairwiseGame):
        return scenario, invader, resident
    payoffs = scenario.game.table.payoffs[np.ix_([invader, resident], [invader, resident])]
    game = {"kind": "matrix", "payoffs": payoffs}
    return scenario.replace({"game": game, "population.start": None}), 0, 1
