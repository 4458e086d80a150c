"""Every rest point of a scenario without mutation, with its stability."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from cyclescope.files.scenario import Source, load
from cyclescope.games import Game
from cyclescope.games.rest_points import RestPoint
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability import Stability, as_pairs

# One class at this rate is dx_i/dt = x_i (π_i − mean π).
_STANDARD = {
    "theory.rates": [0.25],
    "theory.clock": "continuous",
    "theory.response": "piecewise",
    "rates.kind": "uniform",
    "rates.mean": None,
    "population.rule": "linear",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Equilibrium(RestPoint):
    _flow: Flow = dataclasses.field(repr=False)
    _standard_flow: Flow = dataclasses.field(repr=False)

    @cached_property
    def stability(self) -> Stability:
        """Under the scenario's own theory."""
        return Stability.at(self._flow, self._flow.everywhere(self.shares))

    @cached_property
    def standard(self) -> Stability:
        """Under the standard replicator equation."""
        return Stability.at(self._standard_flow, self.shares[None])

    def to_dict(self) -> dict[str, Any]:
        return {
            "shares": self.shares.tolist(),
            "nash": self.nash,
            "isolated": self.isolated,
            "eigenvalues": as_pairs(self.stability.eigenvalues),
            "verdict": self.stability.verdict,
            "standard_eigenvalues": as_pairs(self.standard.eigenvalues),
            "standard_verdict": self.standard.verdict,
            "dimension": self.dimension,
            "end_points": np.asarray(self.end_points).tolist(),
            "nash_throughout": self.nash_throughout,
        }


def equilibria(scenario: Source) -> list[Equilibrium]:
    """The rest points on all faces, interior first. Any mutation is set aside."""
    plain = load(scenario).replace({"population.mutation": 0})
    flow, standard = Flow.of(plain), Flow.of(plain.replace(_STANDARD))
    return [
        Equilibrium(**vars(point), _flow=flow, _standard_flow=standard)
        for point in _rest_points(plain.game)
    ]


@lru_cache(maxsize=8)
def _rest_points(game: Game) -> list[RestPoint]:
    return game.rest_points()
