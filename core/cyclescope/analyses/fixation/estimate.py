"""What ``fixation`` returns where it has no exact answer: estimates with 95% intervals."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cyclescope.analyses import intervals
from cyclescope.analyses.fixation.result import SHARES_TITLE, Fixation, Pair, as_json, wrapped
from cyclescope.analyses.intervals import Estimate
from cyclescope.arrays import Floats
from cyclescope.reports import numbers
from cyclescope.reports.result import aligned
from cyclescope.scenario import Scenario
from cyclescope.theory.chains import rare_mutation
from cyclescope.theory.chains.birth_death import RANDOM_GROUPS, departures
from cyclescope.theory.validity import caveats

# If more of a pair's runs than this are unfinished, the corners are not where time is spent.
_MOST_UNFINISHED = 0.05
_RESAMPLES = 1000


class Effort(NamedTuple):
    """For each pair. What is None follows from ``nanoseconds``, an estimate that reads no clock."""

    runs: int | None
    generations: int | None
    nanoseconds: float


class Invasions(NamedTuple):
    """The runs of one invader against one resident."""

    runs: int
    fixed: int
    #: Those in which both were still there after ``horizon`` generations.
    unfinished: int
    horizon: int
    #: In generations, of those that fixed.
    time: Estimate

    @property
    def probability(self) -> Estimate:
        """The interval allows for any outcome of the unfinished runs."""
        value, low, _ = intervals.proportion(self.fixed, self.runs)
        highest = intervals.proportion(self.fixed + self.unfinished, self.runs)
        return Estimate(value, low, highest.high)


@dataclass(frozen=True, eq=False)
class EstimatedFixation(Fixation):
    """A run that did not end counts as not fixed, and widens the interval by its share."""

    exact: ClassVar[bool] = False

    #: By (invader, resident).
    invasions: Mapping[Pair, Invasions] = field(repr=False)
    #: The same scenario with the mean rate for everyone, where rates differ.
    equal_rates: Fixation | None = field(repr=False)
    #: The exact answer if everyone earned the mean over all groups, where nothing else prevents it.
    mean_payoffs: Fixation | None = field(repr=False)

    @staticmethod
    def from_runs(
        scenario: Scenario,
        invasions: Mapping[Pair, Invasions],
        equal_rates: Fixation | None = None,
        mean_payoffs: Fixation | None = None,
    ) -> "EstimatedFixation":
        found = {
            pair: (each.probability.value, each.time.value) for pair, each in invasions.items()
        }
        with np.errstate(divide="ignore"):
            chances, times = np.moveaxis(np.log(_by_pair(found)), -1, 0)
        ended = all(each.unfinished <= _MOST_UNFINISHED * each.runs for each in invasions.values())
        stationary = rare_mutation.log_shares(chances) if ended else None
        return EstimatedFixation(
            scenario, chances, times, stationary, invasions, equal_rates, mean_payoffs
        )

    @property
    def probabilities(self) -> Floats:
        return _by_pair({pair: each.probability.value for pair, each in self.invasions.items()})

    @property
    def probability_intervals(self) -> Floats:
        """[invader, resident, low or high]"""
        return _by_pair({pair: self.bounds(pair) for pair in self.invasions})

    @property
    def time_intervals(self) -> Floats:
        """[invader, resident, low or high]. There is no upper end if a run did not end."""
        return _by_pair({pair: each.time[1:] for pair, each in self.invasions.items()})

    @cached_property
    def stationary_intervals(self) -> Floats | None:
        """[strategy, low or high], from draws of the probabilities that fit the runs.

        Half come from the distribution behind Clopper and Pearson's lower bound, in which a pair
        that never fixed never does, and half from that behind their upper bound.
        """
        if (estimate := self.stationary) is None:
            return None
        bits, draws = np.random.PCG64(self.scenario.seed), {}
        upper = np.arange(_RESAMPLES) % 2
        for pair, each in self.invasions.items():
            # Uniform on (0, 1), from raw bits, since only their stream is stable in NumPy.
            levels = ((bits.random_raw(_RESAMPLES) >> np.uint64(12)) + 0.5) * 2.0**-52
            fixed = each.fixed + upper * (1 + each.unfinished)
            chances = intervals.least_chance(fixed.clip(1, each.runs), each.runs, levels)
            draws[pair] = np.where(fixed > 0, np.log(chances), -np.inf)
        samples = np.array([*map(rare_mutation.log_shares, np.moveaxis(_by_pair(draws), -1, 0))])
        tail = intervals.TAIL / 2  # Each end comes from half of the draws.
        low, high = np.quantile(np.exp(samples), [tail, 1 - tail], axis=0)
        return np.column_stack([np.minimum(low, estimate), np.maximum(high, estimate)])

    def bounds(self, pair: Pair) -> tuple[float, float]:
        _, low, high = self.invasions[pair].probability
        return low, high

    def effect(self, pair: Pair) -> str | None:
        """What mixed rates do to an invader: ``help``, ``hinder`` or ``unclear``."""
        if self.equal_rates is None:
            return None
        (low, high), (least, most) = self.bounds(pair), self.equal_rates.bounds(pair)
        return "help" if low > most else "hinder" if high < least else "unclear"

    def to_dict(self) -> dict[str, Any]:
        count, equal = len(self.strategies), self.equal_rates

        def table(cells: Mapping[Pair, Any]) -> list[list[Any]]:
            return [[cells.get((i, j)) for j in range(count)] for i in range(count)]

        def of_runs(name: str) -> list[list[int | None]]:
            return table({pair: getattr(each, name) for pair, each in self.invasions.items()})

        def of_intervals(array: Floats) -> list[list[Any]]:
            return table({pair: as_json(array[pair]) for pair in self.invasions})

        # That is exact for a model which is not the one simulated.
        limit = self.mean_payoffs.to_dict() | {"exact": False} if self.mean_payoffs else None
        return super().to_dict() | {
            "outside": [departure.reason for departure in departures(self.scenario)],
            "exact_with": {} if self._has_random_groups() else self._simplifications(),
            "mean_payoffs": limit,
            "probability_intervals": of_intervals(self.probability_intervals),
            "time_intervals": of_intervals(self.time_intervals),
            "stationary_intervals": as_json(self.stationary_intervals),
            **{name: of_runs(name) for name in ("runs", "fixed", "unfinished", "horizon")},
            "equal_rates": equal.to_dict() if equal else None,
            "mixed_rates": table({p: self.effect(p) for p in self.invasions}) if equal else None,
        }

    def _has_random_groups(self) -> bool:
        return RANDOM_GROUPS in departures(self.scenario)

    def _simplifications(self) -> dict[str, str | int]:
        return {k: v for each in departures(self.scenario) for k, v in each.changes.items()}

    def _columns(self) -> Mapping[str, Sequence[Any]]:
        found = [self.invasions[pair] for pair in self._pairs()]
        columns = {
            **super()._columns(),
            "probability_low": [each.probability.low for each in found],
            "probability_high": [each.probability.high for each in found],
            "time_low": [each.time.low for each in found],
            "time_high": [each.time.high for each in found],
            "runs": [each.runs for each in found],
            "unfinished": [each.unfinished for each in found],
        }
        if self.equal_rates:
            columns["at_equal_rates"] = self.equal_rates._columns()["probability"]
            columns["mixed_rates"] = [self.effect(pair) for pair in self._pairs()]
        return columns

    def _lines(self) -> Iterator[str]:
        *others, last = (departure.reason for departure in departures(self.scenario))
        reasons = f"{', '.join(others)}, and {last}" if others else last
        yield from wrapped(
            "Fixation probabilities estimated from simulated invasions, with 95% intervals. "
            f"They are not solved exactly, because {reasons}."
        )
        yield ""
        header = ["invader", "resident", "runs", "probability", "time"]
        yield from aligned([header, *map(self._row, self._pairs())])
        yield ""
        yield from wrapped(self._units())
        for section in (
            self._unfinished,
            self._comparison,
            self._shares,
            self._limit,
            self._advice,
        ):
            if lines := section():
                yield ""
                yield from lines

    def _limit(self) -> list[str]:
        if (limit := self.mean_payoffs) is None:
            return []
        text = (
            "If every player earned the mean payoff over all possible groups, the exact answers "
            "would be these. The simulation approaches them as players play more games."
        )
        for caveat in caveats(self.scenario):
            # The chain allows for whatever else the theory leaves out.
            if caveat.kind == "few games":
                text += f" Warning: {caveat}."
        return [*wrapped(text), "", *limit._table(), "", *limit._shares()]

    def _advice(self) -> list[str]:
        if not (changes := self._simplifications()):
            return []
        text = "For the nearest model that can be solved exactly, add"
        if self._has_random_groups():
            text = "For the nearest model that can be solved exactly for mean payoffs, add"
        return [text, *(f"  --set {key}={value}" for key, value in changes.items())]

    def _row(self, pair: Pair) -> list[str]:
        each = self.invasions[pair]
        value, low, high = each.time
        if not each.fixed:
            time = "no takeover"
        elif each.unfinished:
            time = f"over {numbers.count(low or value)}"
        elif math.isinf(high):
            time = f"{numbers.count(value)} in one run"
        else:
            time = "{} ({} to {})".format(*map(numbers.count, each.time))
        return [*self._names(pair), f"{each.runs:,}", _with_interval(*each.probability), time]

    def _unfinished(self) -> list[str]:
        rows = [
            (
                "  {} in {}".format(*self._names(pair)),
                f"{each.unfinished:,} of {each.runs:,}",
                f"after {numbers.count(each.horizon)} generations",
            )
            for pair, each in self.invasions.items()
            if each.unfinished
        ]
        text = (
            "Some runs did not end, as when two strategies settle on a mix. They count as "
            "failed invasions, and the intervals allow for either outcome. "
            "A larger --generations follows them further."
        )
        return [*wrapped(text), *aligned(rows)] if rows else []

    def _comparison(self) -> list[str]:
        if (equal := self.equal_rates) is None:
            return []
        rows = [["invader", "resident", "probability at equal rates", "unequal rates"]]
        for pair in self._pairs():
            if isinstance(equal, EstimatedFixation):
                text = _with_interval(*equal.invasions[pair].probability)
            else:
                text = f"{numbers.from_logarithm(equal.log_probabilities[pair], 4)} (exact)"
            rows.append([*self._names(pair), text, str(self.effect(pair))])
        return ["Do unequal adaptation rates help an invader?", *aligned(rows)]

    def _shares(self) -> list[str]:
        if self.stationary is None or self.stationary_intervals is None:
            return wrapped("Too few invasions succeeded or ended to give the long-run shares.")
        shares = zip(self.strategies, self.stationary, self.stationary_intervals, strict=True)
        rows = [(f"  {name}", _with_interval(share, *bounds)) for name, share, bounds in shares]
        return [SHARES_TITLE, *aligned(rows)]


def _by_pair(values: Mapping[Pair, Any]) -> Floats:
    """[invader, resident, …], with NaN on the diagonal."""
    count = max(values)[0] + 1
    array = np.full((count, count, *np.shape(values[0, 1])), np.nan)
    for pair, value in values.items():
        array[pair] = value
    return array


def _with_interval(value: float, low: float, high: float) -> str:
    """With enough digits that a bound below 1 does not read as 1."""
    digits = next((d for d in range(3, 8) if numbers.plain(float(low), d) != "1"), 8)
    return "{} ({} to {})".format(*(numbers.plain(float(x), digits) for x in (value, low, high)))
