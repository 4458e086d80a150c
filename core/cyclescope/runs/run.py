"""A simulation and its theory, stepped side by side."""

import copy
import sys
from collections import deque

import numpy as np
from numpy.typing import ArrayLike

from cyclescope.arrays import Floats, Integers
from cyclescope.errors import InputError, check_count, quoted
from cyclescope.files.scenario import Source, changed, load
from cyclescope.runs.events import PAINTED, Event, losses, renamed, standing
from cyclescope.runs.history import EVERYONE, FAST, SIMULATION, SLOW, THEORY, History
from cyclescope.runs.interrupts import uninterrupted
from cyclescope.runs.table import Series as Series
from cyclescope.scenario import Scenario
from cyclescope.scenario.keys import changed_keys, needs_restart
from cyclescope.simulation.engine import Simulation
from cyclescope.theory.orbit import Orbit, rank_overlap

MOST_EVENTS = 1000
LONGEST_SERIES = 10_000_000


class Run:
    """A simulation and its theory, from generation 0 of whatever ``load`` takes.

    Its course does not depend on how it is cut into steps, nor on where ctrl+c stops it.
    """

    def __init__(self, scenario: Source) -> None:
        self.scenario = scenario = load(scenario)
        self.orbit = Orbit(scenario)
        self.simulation = Simulation(scenario)
        self.history = History(self._rows(self.simulation.counts[None], self.orbit.shares[None])[0])
        #: The latest changes, and the extinctions and fixations that still stand, oldest first.
        self.events: deque[Event] = deque(maxlen=MOST_EVENTS)
        #: The first generation without some strategy, if there has been one.
        self.first_extinction = None if self.simulation.counts[0].all() else 0

    def __repr__(self) -> str:
        return f"<Run of {self.scenario.title!r} at generation {self.generation:,}>"

    @property
    def generation(self) -> int:
        """How many generations have been run."""
        return self.simulation.generation

    @property
    def shares(self) -> Floats:
        """The simulated population's shares [strategy] now."""
        shares: Floats = self.history.latest(1)[0, SIMULATION, EVERYONE]
        return shares

    @property
    def theory_shares(self) -> Floats:
        """The theory's shares [strategy] now, pooled over its classes."""
        shares: Floats = self.history.latest(1)[0, THEORY, EVERYONE]
        return shares

    def advance(self, generations: int) -> Series:
        """Run on for up to 10⁷ generations, and return a row of shares for each of them."""
        generations = check_count("generations", generations, 0, LONGEST_SERIES)
        numbers = np.arange(generations) + self.generation + 1
        pooled = np.empty((2, generations, len(self.scenario.strategies)))
        batch = self.simulation.batch
        for done in range(0, generations, batch):
            count = min(batch, generations - done)
            rows = self._step(count)
            pooled[:, done : done + count] = rows[:, :, EVERYONE].swapaxes(0, 1)
        names, ignores_network = self.scenario.strategies, self.scenario.theory_ignores_network
        return Series(numbers, pooled[SIMULATION], pooled[THEORY], names, ignores_network)

    def _step(self, generations: int) -> Floats:
        """Solving and compiling can take long, so they come first, where an interrupt may."""
        orbit = copy.copy(self.orbit)
        classes = orbit.advance(generations)
        self.simulation.load_kernel()
        with uninterrupted():
            self.orbit = orbit
            before = self.simulation.counts[0]
            counts = self.simulation.advance(generations)
            self._note_losses(before, counts[:, 0])
            rows = self._rows(counts, classes)
            self.history.extend(rows)
        return rows

    def change(self, changes: dict[str, object] | Scenario) -> None:
        """Change parameters in the running population, as in ``{"rates.spread": 0}``."""
        before = self.scenario
        scenario = load(changes) if isinstance(changes, Scenario) else changed(before, changes)
        if key := needs_restart(before, scenario):
            raise InputError(f"{key}: cannot change in a running population; start a new run")
        keys = [key for key in changed_keys(before, scenario) if "." in key]
        with uninterrupted():
            if keys:
                self.orbit.change(scenario, self.generation)
                self.simulation.change(scenario)
                self.events.append(Event(self.generation, "change", ", ".join(keys)))
            self.scenario = scenario
            if before.strategies != scenario.strategies:
                self._replace_events(renamed(self.events, before.strategies, scenario.strategies))
            if scenario.losses_are_final and not before.losses_are_final:
                self._note_final_losses()

    def paint(self, places: ArrayLike, strategy: int | str, *, same_stroke: bool = False) -> None:
        """Give a strategy, by name or index, to the players at some places of the network.

        A lattice's places are numbered from 0, row by row. The theory goes on as it was.
        ``same_stroke`` continues the previous call, and marks no further change.
        """
        names, size = self.scenario.strategies, self.scenario.population.size
        chosen = np.ravel(places)
        if self.simulation.space is None:
            raise InputError("a well-mixed population has no places to paint; set network.kind")
        if strategy not in (*names, *range(len(names))):
            raise InputError(f"strategy: found {quoted(strategy)}; allowed: {', '.join(names)}")
        if not len(chosen):
            return
        if chosen.dtype.kind not in "iu" or not 0 <= chosen.min() <= chosen.max() < size:
            raise InputError(
                f"places: found {quoted(places)}; allowed: whole numbers from 0 to {size - 1:,}"
            )
        before = self.simulation.counts[0]
        with uninterrupted():
            self.simulation.paint(
                chosen, names.index(strategy) if strategy in names else int(strategy)
            )
            counts = self.simulation.counts[None]
            self.history.amend(self._rows(counts, self.orbit.shares[None])[0, SIMULATION])
            if not same_stroke:
                self.events.append(Event(self.generation, "change", PAINTED))
            self._note_losses(before, counts[:, 0])

    def amplitude(self, generations: int = 1000) -> tuple[float, float]:
        """The first share's standard deviation in the latest generations: (simulation, theory)."""
        generations = check_count("generations", generations, 1, sys.maxsize)
        simulated, predicted = self.history.latest(generations)[:, :, EVERYONE, 0].std(axis=0)
        return float(simulated), float(predicted)

    def _rows(self, counts: Integers, classes: Floats) -> Floats:
        size, weights = self.scenario.population.size, self.orbit.weights
        order = np.argsort(self.orbit.rates, kind="stable")
        groups = np.vstack(
            [weights, rank_overlap(np.full(2, 0.5), weights[order])[:, order.argsort()]]
        )
        # Generations go last meanwhile: NumPy is slow along an axis as short as the strategies'.
        rows = np.zeros((2, 3, counts.shape[2], len(counts)))
        everyone, slow = counts.transpose(1, 2, 0).copy()
        rows[SIMULATION, EVERYONE] = everyone / size
        rows[SIMULATION, SLOW] = slow / (size // 2)
        rows[SIMULATION, FAST] = (everyone - slow) / (size - size // 2)
        # A matrix product could round differently for different numbers of rows.
        for index, shares in enumerate(classes.transpose(1, 2, 0).copy()):
            rows[THEORY] += groups[:, index, None, None] * shares
        return np.minimum(rows, 1, out=rows).transpose(3, 0, 1, 2)

    def _note_losses(self, before: Integers, counts: Integers) -> None:
        """Record what the latest counts [generation, strategy] have lost, and what is back."""
        if not before.all():
            self._replace_events(standing(self.events, self.scenario.game, counts))
        if counts.all():
            return
        first = self.generation - len(counts) + 1
        if self.first_extinction is None:
            self.first_extinction = first + int(counts.all(axis=1).argmin())
        if self.scenario.losses_are_final:
            self.events.extend(losses(self.scenario.game, before, counts, first))

    def _replace_events(self, events: list[Event]) -> None:
        self.events = deque(events, maxlen=MOST_EVENTS)

    def _note_final_losses(self) -> None:
        """When mutation stops, a strategy that is missing is lost for good."""
        names, counts = self.scenario.strategies, self.simulation.counts[0]
        known = {event.subject for event in self.events if event.kind == "extinction"}
        unrecorded = np.array([name not in known for name in names], int)
        self._note_losses(unrecorded, counts[None])
