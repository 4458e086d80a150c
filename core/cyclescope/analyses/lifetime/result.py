"""A measured lifetime, or a bound on it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from cyclescope.reports.numbers import rounded
from cyclescope.reports.result import Result, aligned

EXACT, PLAIN, WEIGHTED = "exact", "plain runs", "weighted ensemble"


@dataclass(frozen=True)
class Lifetime(Result):
    """The mean generation of the first extinction, counted from the scenario's start."""

    #: None where only a bound is known, and infinite where no strategy can be lost.
    lifetime: float | None
    #: The 95% interval. A bound is ``low``, and has an infinite ``high``.
    low: float
    high: float
    #: "plain runs", "weighted ensemble" or "exact".
    method: str
    #: The generations simulated in all, with the work of copying runs counted in generations too.
    effort: int = 0
    #: What a reader needs to know beside the figures, in sentences.
    remarks: tuple[str, ...] = ()

    @property
    def lifetime_interval(self) -> tuple[float, float]:
        """``low`` and ``high``, in generations."""
        return self.low, self.high

    @property
    def short(self) -> str:
        """At most 12 ASCII characters, with no more digits than the interval supports."""
        if self.lifetime is None:
            return f"> {rounded(self.low, 1, ROUND_FLOOR)} gen"
        if math.isinf(self.lifetime):
            return "forever"
        return f"{rounded(self.lifetime, 2 if self.high <= 2 * self.low else 1)} gen"

    def figures(self) -> tuple[str, str]:
        """The lifetime and its interval as text, in generations."""
        if self.lifetime is None:
            return f"over {rounded(self.low, 2, ROUND_FLOOR)}", "a bound"
        if self.method == EXACT:
            return "infinite" if math.isinf(self.lifetime) else rounded(self.lifetime, 7), EXACT
        digits = 3 if self.high <= 1.2 * self.low else 2
        low = rounded(self.low, digits, ROUND_FLOOR)
        high = rounded(self.high, digits, ROUND_CEILING)
        return rounded(self.lifetime, digits), f"{low} to {high}"

    def to_dict(self) -> dict[str, Any]:
        lifetime, low, high = (
            None if value == math.inf else value for value in (self.lifetime, self.low, self.high)
        )
        return {
            "lifetime": lifetime,
            "lifetime_interval": [low, high],
            "method": self.method,
            "converged": self.lifetime is not None,
            "effort": self.effort,
            "remarks": list(self.remarks),
        }

    def _lines(self) -> Iterable[str]:
        lifetime, interval = self.figures()
        rows = [("lifetime", lifetime if self.lifetime == math.inf else f"{lifetime} generations")]
        if self.lifetime is not None and self.method != EXACT:
            rows.append(("95% interval", interval))
        rows.append(("method", self.method))
        if self.effort:
            rows.append(("effort", f"{self.effort:,} generations"))
        yield from aligned(rows)
        if self.remarks:
            yield from ("", *self.remarks)

    def _columns(self) -> Mapping[str, Sequence[Any]]:
        names = ("lifetime", "low", "high", "method", "effort")
        return {name: [getattr(self, name)] for name in names}
