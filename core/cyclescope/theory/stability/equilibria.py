"""Every rest point of a scenario without mutation, with its stability."""

import dataclasses
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from cyclescope.arrays import Floats
from cyclescope.errors import check_count
from cyclescope.files.scenario import Source, load
from cyclescope.reports import numbers
from cyclescope.reports.result import Result, aligned
from cyclescope.scenario.games import Game
from cyclescope.scenario.games.ess import is_ess
from cyclescope.scenario.games.matrix import column_payoffs_of, payoffs_of
from cyclescope.scenario.games.rest_points import PartialList, RestPoint
from cyclescope.scenario.games.survey import LeftOut
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.linearisation import Stability, as_pairs
from cyclescope.theory.stability.payoffs import payoff_lines

# One class at this rate is dx_i/dt = x_i (π_i − mean π).
_STANDARD = {
    "theory.rates": [0.25],
    "theory.clock": "continuous",
    "theory.response": "piecewise",
    "theory.noise": None,
    "rates.kind": "uniform",
    "rates.mean": None,
    "rates.column_mean": None,
    "rates.applies_to": None,
    "population.rule": "linear",
}
# A million times a second is longer than anyone waits.
_LARGEST_BUDGET = 1_000_000
_WIDTH = 80
_ISOLATION = {True: "isolated", False: "in a continuum", None: "perhaps in a continuum"}
_ESS = {True: "ESS", False: "not ESS", None: "ESS undecided"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Equilibrium(RestPoint):
    """A rest point at ``shares`` [strategy], or a continuum to ``end_points`` [end, strategy]."""

    _game: Game = dataclasses.field(repr=False)
    _flow: Flow = dataclasses.field(repr=False)
    _standard_flow: Flow = dataclasses.field(repr=False)

    @cached_property
    def ess(self) -> bool | None:
        """Whether it is evolutionarily stable. None in the rare case that the test cannot tell."""
        return is_ess(self._game, self)

    @cached_property
    def stability(self) -> Stability:
        """Under the scenario's own theory."""
        return Stability.at(self._flow, self._flow.everywhere(self.shares))

    @cached_property
    def standard(self) -> Stability:
        """Under the standard replicator equation, if that rests here too."""
        if not (self._flow.rule.imitates or self.nash):
            return Stability.at(self._standard_flow, None)
        return Stability.at(self._standard_flow, self.shares[None])

    def to_dict(self) -> dict[str, Any]:
        """Its entry in ``cyclescope equilibria --json``."""
        return {
            "shares": self.shares.tolist(),
            "nash": self.nash,
            "ess": self.ess,
            "isolated": self.isolated,
            "eigenvalues": as_pairs(self.stability.eigenvalues),
            "verdict": self.stability.verdict,
            "standard_eigenvalues": as_pairs(self.standard.eigenvalues),
            "standard_verdict": self.standard.verdict,
            "dimension": self.dimension,
            "end_points": np.asarray(self.end_points).tolist(),
            "nash_throughout": self.nash_throughout,
            "nash_end_points": np.asarray(self.nash_end_points).tolist(),
        }


class Equilibria(list[Equilibrium], Result):
    """A list of rest points, with the game that they belong to."""

    def __init__(
        self, points: Iterable[Equilibrium], game: Game, left_out: LeftOut | None = None
    ) -> None:
        super().__init__(points)
        #: What the list lacks, or None if it is complete.
        self.left_out = left_out
        self._game = game
        self.strategies = game.names
        #: The matrix [row, column], or None for a game of groups.
        self.payoffs = payoffs_of(game)
        #: What the column player earns [row, column], or None for one population.
        self.column_payoffs = column_payoffs_of(game)

    def to_dict(self) -> dict[str, Any]:
        others = {"column_payoffs": self.column_payoffs} if self.column_payoffs else {}
        return {
            "strategies": list(self.strategies),
            "payoffs": self.payoffs,
            **others,
            "equilibria": [point.to_dict() for point in self],
            "left_out": self.left_out.to_dict() if self.left_out else None,
        }

    def _columns(self) -> Mapping[str, Sequence[Any]]:
        shares = {
            f"share_{name}": [float(point.shares[n]) for point in self]
            for n, name in enumerate(self.strategies)
        }
        return {
            **shares,
            "nash": [point.nash for point in self],
            "ess": [point.ess for point in self],
            "dimension": [point.dimension for point in self],
            "verdict": [point.stability.verdict for point in self],
            "standard_verdict": [point.standard.verdict for point in self],
        }

    def _lines(self) -> Iterator[str]:
        roles = self._game.role_names
        if self.payoffs:
            pairs = "Payoffs as (row's, column's):"
            yield pairs if roles else "What the row earns against the column:"
            yield from (f"  {line}" for line in payoff_lines(self._game))
            yield ""
        yield from textwrap.wrap(" ".join(self._legend()), _WIDTH)
        for point in self:
            yield ""
            yield _headline(point)
            yield from aligned(_details(point))
        if self.left_out:
            yield ""
            yield from textwrap.wrap(str(self.left_out), _WIDTH, break_on_hyphens=False)

    def _legend(self) -> Iterator[str]:
        game = self._game
        if self and (aside := self[0]._flow.rule.aside):
            yield aside
        names = " | ".join(", ".join(game.names[part]) for part in game.shape.parts)
        yield f"Rest points, as shares of ({names})."
        yield "Below each are its stability and eigenvalues, in this scenario and under the"
        yield "standard replicator equation."
        if game.role_names:
            yield "An ESS is evolutionarily stable: in two populations, a strict equilibrium."
        else:
            yield "An ESS is evolutionarily stable: no rare mutant, pure or mixed, does as well."


def equilibria(scenario: Source, *, budget: int = 1) -> Equilibria:
    """The rest points on all faces, interior first. Any mutation is set aside.

    The list is complete for up to 12 strategies. Beyond that, ``left_out`` says what it lacks,
    and ``budget`` allows that many times the usual work and the usual number of points.
    """
    budget = check_count("budget", budget, 1, _LARGEST_BUDGET)
    plain = load(scenario).replace({"population.mutation": 0})
    # A rule that only asks who wins has the rest points of another game.
    game = plain.rule.perceived(plain.game)
    flow, standard = Flow.of(plain), Flow.of(plain.replace(_STANDARD | {"game": game.to_dict()}))
    found = plain.rule.rest_points(game, flow.tuning, _rest_points(game, budget), budget)
    points = (
        Equilibrium(**vars(point), _game=game, _flow=flow, _standard_flow=standard)
        for point in found
    )
    left_out = found.left_out if isinstance(found, PartialList) else None
    return Equilibria(points, plain.game, left_out)


def _headline(point: Equilibrium) -> str:
    kind = _ISOLATION[point.isolated]
    nash = "Nash" if point.nash else "not Nash"
    if point.dimension:
        kind += f" of dimension {point.dimension}"
        if point.nash:
            nash += " throughout" if point.nash_throughout else " in part"
    return f"{_shares(point.shares, point)}  {nash}, {kind}, {_ESS[point.ess]}"


def _details(point: Equilibrium) -> list[tuple[str, str, str]]:
    ends = {"end point": point.end_points}
    if not point.nash_throughout:
        ends["Nash end point"] = point.nash_end_points
    rows = [
        (f"  {label}", "", _shares(end, point))
        for label, points in ends.items()
        if points is not None
        for end in points
    ]
    for label, result in (("this scenario", point.stability), ("replicator", point.standard)):
        texts = (text for _, text in numbers.eigenvalues(result.eigenvalues, 7))
        rows.append((f"  {label}", result.verdict, "; ".join(texts)))
    return rows


def _shares(shares: Floats, point: Equilibrium) -> str:
    sides = (shares[part] for part in point._game.shape.parts)
    texts = (", ".join(map(numbers.general, side)) for side in sides)
    return f"({' | '.join(texts)})"


@lru_cache(maxsize=8)
def _rest_points(game: Game, budget: int) -> list[RestPoint]:
    return game.rest_points(budget)
