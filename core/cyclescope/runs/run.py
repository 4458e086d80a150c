"""A simulation and its theory, stepped side by side."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.errors import InputError, check_count
from cyclescope.files.scenario import Source, load
from cyclescope.runs.events import Event
from cyclescope.runs.history import EVERYONE, SIMULATION, THEORY, History
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import changed_keys, needs_restart
from cyclescope.simulation.engine import Simulation, batch_size
from cyclescope.theory.orbit import Orbit, rank_overlap

MOST_EVENTS = 1000
LONGEST_SERIES = 10_000_000


@dataclass(frozen=True, eq=False)
class Series:
    """Shares [generation, strategy] of the simulation and of the theory."""

    generation: Integers
    simulation: Floats
    theory: Floats


class Run:
    """One experiment in progress. Its course does not depend on how it is cut into steps."""

    def __init__(self, scenario: Source) -> None:
        self.scenario = scenario = load(scenario)
        self.orbit = Orbit(scenario)
        self.simulation = Simulation(scenario)
        self.history = History(self._rows(self.simulation.counts[None], self.orbit.shares[None])[0])
        #: The latest changes, extinctions and fixations, oldest first.
        self.events: deque[Event] = deque(maxlen=MOST_EVENTS)
        #: The first generation without some strategy, if there has been one.
        self.first_extinction = None if self.simulation.counts[0].all() else 0

    @property
    def generation(self) -> int:
        return self.simulation.generation

    @property
    def shares(self) -> Floats:
        """The simulated population's shares now."""
        shares: Floats = self.history.latest(1)[0, SIMULATION, EVERYONE]
        return shares

    @property
    def theory_shares(self) -> Floats:
        """The theory's shares now, pooled over its classes."""
        shares: Floats = self.history.latest(1)[0, THEORY, EVERYONE]
        return shares

    def advance(self, generations: int) -> Series:
        """Run on, and return the generations that were added."""
        check_count("generations", generations, 0, LONGEST_SERIES)
        numbers = np.arange(generations) + self.generation + 1
        pooled = np.empty((2, generations, len(self.scenario.strategies)))
        batch = batch_size(self.scenario)
        for done in range(0, generations, batch):
            count, before = min(batch, generations - done), self.simulation.counts[0]
            classes = self.orbit.advance(count)
            counts = self.simulation.advance(count)
            self._note_losses(before, counts[:, 0])
            rows = self._rows(counts, classes)
            self.history.extend(rows)
            pooled[:, done : done + count] = rows[:, :, EVERYONE].swapaxes(0, 1)
        return Series(numbers, pooled[SIMULATION], pooled[THEORY])

    def change(self, changes: dict[str, object] | Scenario) -> None:
        """Change parameters in the running population, as in ``{"rates.spread": 0}``."""
        scenario = changes if isinstance(changes, Scenario) else self.scenario.replace(changes)
        if key := needs_restart(self.scenario, scenario):
            raise InputError(f"{key}: cannot change in a running population; start a new run")
        keys = [key for key in changed_keys(self.scenario, scenario) if "." in key]
        if keys:
            self.orbit.change(scenario)
            self.simulation.change(scenario)
            self.events.append(Event(self.generation, "change", ", ".join(keys)))
        self.scenario = scenario

    def amplitude(self, generations: int = 1000) -> tuple[float, float]:
        """The first share's standard deviation of late, in the simulation and in the theory."""
        simulated, predicted = self.history.latest(generations)[:, :, EVERYONE, 0].std(axis=0)
        return float(simulated), float(predicted)

    def _rows(self, counts: Integers, classes: Floats) -> Floats:
        size, weights = self.scenario.population.size, self.orbit.weights
        order = np.argsort(self.orbit.rates, kind="stable")
        groups = np.vstack(
            [weights, rank_overlap(np.full(2, 0.5), weights[order])[:, order.argsort()]]
        )
        rows = np.zeros((len(counts), 2, 3, counts.shape[2]))
        everyone, slow = counts[:, 0], counts[:, 1]
        for group, (members, total) in enumerate(
            [(everyone, size), (slow, size // 2), (everyone - slow, size - size // 2)]
        ):
            rows[:, SIMULATION, group] = members / total
        # A matrix product could round differently for different numbers of rows.
        for index in range(len(weights)):
            rows[:, THEORY] += groups[:, index, None] * classes[:, None, index]
        return np.minimum(rows, 1, out=rows)

    def _note_losses(self, before: Integers, counts: Integers) -> None:
        if counts.all():
            return
        first = self.generation - len(counts) + 1
        if self.first_extinction is None:
            self.first_extinction = first + int(counts.all(axis=1).argmin())
        if self.scenario.population.mutation:
            return
        names, losses = self.scenario.strategies, []
        for strategy in np.flatnonzero((before > 0) & (counts[-1] == 0)):
            losses.append(
                Event(first + int(counts[:, strategy].argmin()), "extinction", names[strategy])
            )
        losses.sort(key=lambda event: event.generation)
        if losses and np.count_nonzero(counts[-1]) == 1:
            losses.append(Event(losses[-1].generation, "fixation", names[counts[-1].argmax()]))
        self.events.extend(losses)
