"""The linear stability of a scenario's equilibrium, and the report of it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cyclescope.files.scenario import Source, load
from cyclescope.reports import numbers
from cyclescope.reports.result import Result, aligned
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.matrix import column_payoffs_of, payoffs_of
from cyclescope.theory.stability.linearisation import Stability, linearise
from cyclescope.theory.stability.payoffs import payoff_lines
from cyclescope.theory.stability.thresholds import critical_spread
from cyclescope.theory.validity import caveats

# More columns would wrap on any screen.
_WIDEST_JACOBIAN = 12


@dataclass(frozen=True, eq=False)
class StabilityReport(Stability, Result):
    """A ``Stability`` that knows its scenario. Its table has a row for each eigenvalue."""

    scenario: Scenario = field(repr=False)

    @property
    def payoffs(self) -> list[list[float]] | None:
        """The matrix [row, column], or None for a game of groups."""
        return payoffs_of(self.scenario.game)

    @property
    def column_payoffs(self) -> list[list[float]] | None:
        """What the column player earns [row, column], or None for one population."""
        return column_payoffs_of(self.scenario.game)

    def to_dict(self) -> dict[str, Any]:
        game = {"strategies": list(self.scenario.strategies), "payoffs": self.payoffs}
        if self.column_payoffs:
            game["column_payoffs"] = self.column_payoffs
        reasons = [caveat.reason for caveat in caveats(self.scenario)]
        return game | super().to_dict() | {"caveats": reasons}

    def _columns(self) -> Mapping[str, Sequence[Any]]:
        return {"real": self.eigenvalues.real.tolist(), "imaginary": self.eigenvalues.imag.tolist()}

    def _lines(self) -> Iterable[str]:
        sections = {"payoffs": payoff_lines(self.scenario.game)}
        sections |= self._findings()
        sections["caution"] = [str(caveat) for caveat in caveats(self.scenario)]
        return aligned(
            [
                ("" if number else title, line)
                for title, lines in sections.items()
                for number, line in enumerate(lines)
            ]
        )

    def _findings(self) -> dict[str, list[str]]:
        if self.equilibrium is None or self.jacobian is None:
            return {"verdict": ["none: there is no interior equilibrium"]}
        shares = zip(self.scenario.strategies, self.equilibrium, strict=True)
        minors = enumerate(self.exact_hurwitz or [], 1)
        size = len(self.jacobian)
        jacobian = [f"{size} by {size}, which --json prints"]
        if size <= _WIDEST_JACOBIAN:
            jacobian = [
                "".join(numbers.figure(entry, 7).rjust(14) for entry in row)
                for row in self.jacobian
            ]
        point = self.scenario.rule.equilibrium
        return {
            point: [f"{name} {numbers.general(share, 8)}" for name, share in shares],
            "time unit": ["the paper's" if self.scenario.theory.rates else "one generation"],
            "jacobian": jacobian,
            "polynomial": ["  ".join(numbers.figure(c, 7) for c in self.exact_polynomial or [])],
            "eigenvalues": [text for _, text in numbers.eigenvalues(self.eigenvalues, 7)],
            "hurwitz": [f"H{n} = {numbers.figure(minor, 7)}" for n, minor in minors]
            or ["not computed above degree 12"],
            "generations": self._times(),
            "spread": [critical_spread(self.scenario).describe(7)],
            "verdict": [
                f"{self.verdict} on the generation clock" if self.discrete else self.verdict
            ],
        }

    def _times(self) -> list[str]:
        times = [f"period {numbers.fixed(self.period, 1)}"] if self.period else []
        if self.growth:
            change = "doubles" if self.growth > 0 else "halves"
            times.append(f"{change} in {numbers.fixed(math.log(2) / abs(self.growth), 1)}")
        return times


def stability(scenario: Source) -> StabilityReport:
    """The stability of the interior equilibrium, moved by mutation if there is any.

    The shares are [strategy], ``growth`` is per generation, and ``period`` is in generations.
    """
    scenario = load(scenario)
    return StabilityReport(**vars(linearise(scenario)), scenario=scenario)
