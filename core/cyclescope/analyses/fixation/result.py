"""What ``fixation`` returns, and its report where that is exact."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.reports.result import Result, aligned
from cyclescope.scenario import Scenario
from cyclescope.theory.chains import rare_mutation
from cyclescope.theory.chains.birth_death import Contest

#: (invader, resident)
Pair = tuple[int, int]
SHARES_TITLE = "Long-run shares when mutation is rare:"
_WIDTH = 80


@dataclass(frozen=True, eq=False)
class Fixation(Result):
    """Arrays are [invader, resident], with NaN on the diagonal. Logarithms are natural.

    A number beyond the range of a double comes out as 0 or infinity, and its logarithm stays right.
    """

    #: Whether the figures are exact. If not, this is an ``EstimatedFixation``.
    exact: ClassVar[bool] = True

    scenario: Scenario = field(repr=False)
    log_probabilities: Floats
    log_times: Floats
    log_stationary: Floats | None

    @staticmethod
    def of(scenario: Scenario, contests: Mapping[Pair, Contest]) -> "Fixation":
        """From the chain of each pair of strategies."""
        count = len(scenario.strategies)
        chances, times = np.full((2, count, count), np.nan)
        for (first, second), contest in contests.items():
            chances[first, second], chances[second, first] = contest.log_first, contest.log_second
            times[first, second] = times[second, first] = contest.log_time
        times[np.isneginf(chances)] = np.nan
        return Fixation(scenario, chances, times, rare_mutation.log_shares(chances))

    @property
    def strategies(self) -> tuple[str, ...]:
        """The names, in the arrays' order."""
        return self.scenario.strategies

    @property
    def probabilities(self) -> Floats:
        """That one invader takes over."""
        return _exp(self.log_probabilities)

    @property
    def times(self) -> Floats:
        """The mean number of generations until it has, given that it does."""
        return _exp(self.log_times)

    @property
    def stationary(self) -> Floats | None:
        """[strategy]: the long-run shares when mutation is rare. None if runs leave them open."""
        return None if self.log_stationary is None else _exp(self.log_stationary)

    def bounds(self, pair: Pair) -> tuple[float, float]:
        """The 95% interval of one probability. An exact one has no width."""
        return float(self.probabilities[pair]), float(self.probabilities[pair])

    def to_dict(self) -> dict[str, Any]:
        names = ("probabilities", "times", "stationary")
        return {
            "strategies": list(self.strategies),
            "exact": self.exact,
            "updates_per_generation": self.scenario.population.update_count,
            **{name: as_json(getattr(self, name)) for name in names},
            **{f"log_{name}": as_json(getattr(self, f"log_{name}")) for name in names},
        }

    def _pairs(self) -> list[Pair]:
        return list(itertools.permutations(range(len(self.strategies)), 2))

    def _names(self, pair: Pair) -> tuple[str, str]:
        return self.strategies[pair[0]], self.strategies[pair[1]]

    def _columns(self) -> Mapping[str, Sequence[Any]]:
        pairs = self._pairs()
        arrays = {
            "probability": self.probabilities,
            "time": self.times,
            "log_probability": self.log_probabilities,
            "log_time": self.log_times,
        }
        return {
            "invader": [self._names(pair)[0] for pair in pairs],
            "resident": [self._names(pair)[1] for pair in pairs],
            **{name: [float(array[pair]) for pair in pairs] for name, array in arrays.items()},
        }

    def _lines(self) -> Iterator[str]:
        scenario = self.scenario
        population = scenario.population
        rule = f"the {population.rule.title()} rule"
        if "population.fitness" in scenario.rule.keys:
            rule = f"{population.rule} updating and {population.fitness} fitness"
        text = (
            f"Exact fixation probabilities for {population.size:,} players under {rule}, "
            f"with selection strength {numbers.plain(population.selection)} and adaptation rate "
            f"{numbers.plain(scenario.mean_rate)}."
        )
        yield from wrapped(text)
        yield ""
        yield from self._table()
        yield ""
        yield from wrapped(self._units())
        yield ""
        yield from self._shares()

    def _table(self) -> list[str]:
        rows = [["invader", "resident", "probability", "× neutral", "time"]]
        for pair in self._pairs():
            chance = self.log_probabilities[pair]
            relative = chance + math.log(self.scenario.population.size)
            logarithms = chance, relative, self.log_times[pair]
            figures = (numbers.from_logarithm(x, undefined="no takeover") for x in logarithms)
            rows.append([*self._names(pair), *figures])
        return aligned(rows)

    def _shares(self) -> list[str]:
        if self.log_stationary is None:
            return ["Some invaders never take over, so the long-run shares depend on the start."]
        shares = zip(self.strategies, map(numbers.from_logarithm, self.log_stationary), strict=True)
        return [SHARES_TITLE, *aligned([(f"  {name}", share) for name, share in shares])]

    def _units(self) -> str:
        updates = self.scenario.population.update_count
        generation = "one update" if updates == 1 else f"{updates:,} updates"
        neutral = numbers.plain(1 / self.scenario.population.size, 3)
        return (
            "The probability is that a single invader takes over a population of residents, "
            f"without mutation. For a neutral invader it is 1/n = {neutral}. The time is the mean "
            f"number of generations that a takeover needs, at {generation} a generation."
        )


def as_json(values: Floats | None) -> Any:
    """Nested lists, with None for whatever is not finite."""
    if values is None:
        return None
    cells = values.astype(object)
    cells[~np.isfinite(values)] = None
    return cells.tolist()


def wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH)


def _exp(logarithms: Floats) -> Floats:
    with np.errstate(over="ignore", under="ignore"):
        return np.exp(logarithms)
