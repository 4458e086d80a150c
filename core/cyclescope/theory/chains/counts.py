"""The exact lifetime, from the Markov chain of how many players of each rate have each strategy."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclescope.arrays import Floats, Integers
from cyclescope.cancelling import cancel_if_asked
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.base import lineups
from cyclescope.theory.chains import switching
from cyclescope.theory.chains.absorption import mean_times

# The matrix is dense. This many states take 20 MB, and a few seconds of one core to solve.
_MOST_STATES = 1500
# The most numbers to add up in filling it, which also takes a few seconds.
_MOST_WORK = 4e8
# Every state is given this chance to end the run, which keeps all times within a double.
_LEAK = 1e-280
# Up to this many generations, the leak changes no digit.
_LONGEST = 1e260
# If no probability is smaller than this, then none of those that are 0 has underflowed.
_FAR_FROM_UNDERFLOW = 1e-200


class MeanTime(NamedTuple):
    generations: float
    #: Whether the time is too long for a double, so that it is known only to exceed this.
    is_bound: bool = False


def is_solvable(scenario: Scenario, rates: Floats) -> bool:
    """Whether the chain is that of the simulation, and small. ``rates`` has one for each player."""
    population, strategies = scenario.population, len(scenario.strategies)
    if not switching.is_known(scenario) or population.size >= _MOST_STATES:
        return False
    sizes = np.unique(rates, return_counts=True)[1].tolist()
    states = math.prod(math.comb(size + strategies - 1, size) for size in sizes)
    if states > _MOST_STATES:
        return False
    updates = population.update_count
    if population.schedule == "sequential":
        return True
    if population.schedule == "synchronous":
        return states**2 * updates * strategies <= _MOST_WORK
    # How many of each class and strategy may adopt something, where the strategies are even.
    ways = math.prod((min(size / strategies, updates) + 1) ** strategies for size in sizes)
    # A call of NumPy costs as much as a thousand numbers.
    updating = updates * len(sizes) * (ways + 1000)
    return bool(states * strategies * (ways * states + updating) <= _MOST_WORK)


def lifetime(scenario: Scenario, rates: Floats, start: Integers) -> MeanTime:
    """The mean number of generations until one ends without some strategy.

    ``rates`` and ``start`` have an entry for each player.
    """
    population = scenario.population
    chain = _Chain(scenario, rates, start)
    whole = chain.counts.sum(axis=1).all(axis=1)
    fill, repeats = {
        "sequential": (chain.after_one_update, population.update_count),
        "synchronous": (chain.after_everyone_updates, 1),
        "generations": (chain.after_updates_together, 1),
    }[population.schedule]
    moves = np.eye(len(whole))
    # Under mutation, a strategy can be absent and return within one generation.
    returns = repeats > 1 and population.mutation > 0
    for state in np.flatnonzero(whole | returns).tolist():
        cancel_if_asked()
        moves[state] = fill(state)
    reached = _reachable(moves > 0, np.arange(len(whole)) == chain.start)
    trapped = reached & ~_reachable(moves.T > 0, ~whole)
    if trapped.any() and _cannot_have_underflowed(scenario, moves):
        return MeanTime(math.inf)
    moves = np.linalg.matrix_power(moves[np.ix_(reached, reached)], repeats)
    whole, first = whole[reached], np.count_nonzero((whole & reached)[: chain.start])
    times = mean_times(
        moves[np.ix_(whole, whole)], moves[np.ix_(whole, ~whole)].sum(axis=1) + _LEAK
    )
    if times.max() > _LONGEST:
        return MeanTime(min(float(times[first]), _LONGEST), is_bound=True)
    return MeanTime(float(times[first]))


def _cannot_have_underflowed(scenario: Scenario, moves: Floats) -> bool:
    # A response that is never 0, like Fermi's, rounds to that at once under strong selection.
    can_be_zero = scenario.rule.response(-1, math.inf) <= 0
    return can_be_zero and moves[moves > 0].min() > _FAR_FROM_UNDERFLOW


def _reachable(links: NDArray[np.bool_], sources: NDArray[np.bool_]) -> NDArray[np.bool_]:
    reached, newest = sources.copy(), sources
    while newest.any():
        newest = links[newest].any(axis=0) & ~reached
        reached |= newest
    return reached


class _Chain:
    """A *kind* of player is a class of equal rates together with a strategy.

    Each ``after_`` method gives the probability of every state, coming from one.
    """

    def __init__(self, scenario: Scenario, rates: Floats, start: Integers) -> None:
        self._population, strategies = scenario.population, len(scenario.strategies)
        class_rates, classes, sizes = np.unique(rates, return_inverse=True, return_counts=True)
        #: [state, class, strategy]
        self.counts = np.array([*itertools.product(*(lineups(strategies, n) for n in sizes))])
        states = len(self.counts)
        self._kinds = self.counts.reshape(states, -1)
        #: [state, kind, new strategy]
        self._adoptions = switching.adoptions(scenario, class_rates, self.counts).reshape(
            states, -1, strategies
        )
        number = {tuple(row): state for state, row in enumerate(self._kinds.tolist())}
        first = np.bincount(classes * strategies + start, minlength=self._kinds.shape[1])
        self.start = number[tuple(first.tolist())]
        #: [kind, new strategy, state]: the state after one such player has switched, or −1.
        self._after = np.empty((*self._adoptions.shape[1:], states), int)
        for kind, new in np.ndindex(self._adoptions.shape[1:]):
            changed = self._kinds.copy()
            changed[:, kind] -= 1
            changed[:, kind - kind % strategies + new] += 1
            self._after[kind, new] = [number.get(tuple(row), -1) for row in changed.tolist()]

    def after_one_update(self, state: int) -> Floats:
        chances = np.zeros(len(self.counts))
        for kind in np.flatnonzero(self._kinds[state]).tolist():
            share = self._kinds[state, kind] / self._population.size
            chances[self._after[kind, :, state]] += share * self._choices(state, kind)
        return chances

    def after_everyone_updates(self, state: int) -> Floats:
        chances = self._certain(state)
        for kind, players in enumerate(self._kinds[state]):
            choices = self._choices(state, kind)
            for _ in range(players):
                chances = self._moved(chances, kind, choices)
        return chances

    def after_updates_together(self, state: int) -> Floats:
        """A player's last adoption counts, so it matters only how many adopt at all."""
        adopters = self._adopters(state)
        # Horner's scheme, one kind at a time: [adopters of each kind that is left, state].
        chances = adopters[..., None] * self._certain(state)
        for kind, adoptions in enumerate(self._adoptions[state]):
            total = chances[-1]
            for fewer in chances[-2::-1]:
                total = fewer + self._moved(total, kind, adoptions / adoptions.sum())
            chances = total
        return chances

    def _adopters(self, state: int) -> Floats:
        """The joint distribution of how many players of each kind adopt in a generation."""
        population, players = self._population, self._kinds[state]
        success = self._adoptions[state].sum(axis=1)
        shape = np.minimum(players, population.update_count) * (success > 0) + 1
        # [kind][adopters of each kind]: the chance that an update adds one of that kind.
        added = [
            (count - so_far) / population.size * chance
            for count, so_far, chance in zip(players, np.indices(shape), success, strict=True)
        ]
        unchanged = np.maximum(1 - sum(added), 0)
        chances = np.zeros(shape)
        chances.flat[0] = 1
        for _ in range(population.update_count):
            before, chances = chances, chances * unchanged
            for kind, chance in enumerate(added):
                chances.swapaxes(0, kind)[1:] += (before * chance).swapaxes(0, kind)[:-1]
        return chances

    def _choices(self, state: int, kind: int) -> Floats:
        """[strategy]: what a player has after one update."""
        choices: Floats = self._adoptions[state, kind].copy()
        choices[kind % len(choices)] += max(1 - choices.sum(), 0)
        return choices

    def _moved(self, chances: Floats, kind: int, choices: Floats) -> Floats:
        """[…, state]: the chances after one more player of a kind has chosen."""
        own = kind % len(choices)
        moved: Floats = chances * choices[own]
        for new, choice in enumerate(choices):
            if new != own and choice:
                # The state that each one comes from is that of the opposite switch.
                origins = self._after[kind - own + new, own]
                moved += chances[..., origins] * (choice * (origins >= 0))
        return moved

    def _certain(self, state: int) -> Floats:
        chances = np.zeros(len(self.counts))
        chances[state] = 1
        return chances
