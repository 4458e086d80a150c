"""A flow linearised at an equilibrium: eigenvalues, minors and verdict."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from cyclescope.arrays import Complexes, Floats
from cyclescope.scenario import Scenario
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability import spectrum
from cyclescope.theory.stability.mutation import equilibrium_state


@dataclass(frozen=True, eq=False)
class Stability:
    """An equilibrium and its linearisation. Without one, the verdict is ``none``.

    ``equilibrium`` is [strategy]. ``jacobian`` is square, over each class's shares but the last.
    It and ``eigenvalues`` are per unit of the theory's time, of which a generation is
    ``time_per_generation``: 1, unless ``theory.rates`` is given.
    """

    #: Pooled shares.
    equilibrium: Floats | None
    jacobian: Floats | None
    #: By falling real part, in the theory's time unit.
    eigenvalues: Complexes
    time_per_generation: float
    #: Whether the verdict is the generation clock's, which asks for |1 + λ| < 1.
    discrete: bool

    @classmethod
    def at(cls, flow: Flow, state: Floats | None) -> "Stability":
        """Linearise a flow where its classes have the shares ``state``."""
        if state is None:
            return cls(None, None, np.zeros(0, complex), flow.time_per_generation, flow.discrete)
        jacobian = flow.jacobian(state)
        pooled = state[0] if (state == state[0]).all() else flow.weights @ state
        eigenvalues = spectrum.eigenvalues(jacobian)
        return cls(pooled, jacobian, eigenvalues, flow.time_per_generation, flow.discrete)

    @cached_property
    def _growth(self) -> Floats:
        step = self.time_per_generation if self.discrete else None
        return spectrum.growth_rates(self.eigenvalues, step)

    @property
    def verdict(self) -> str:
        """``stable``, ``unstable``, ``marginal`` or ``none``."""
        return "none" if self.jacobian is None else spectrum.verdict(self._growth)

    @property
    def leading(self) -> complex | None:
        """The eigenvalue whose mode grows fastest or decays slowest."""
        return None if self.jacobian is None else complex(self.eigenvalues[self._growth.argmax()])

    @property
    def growth(self) -> float | None:
        """The leading mode's growth rate per generation."""
        if self.jacobian is None:
            return None
        return float(self._growth.max()) * self.time_per_generation

    @property
    def period(self) -> float | None:
        """In generations, of the oscillation that loses least in a turn, if there is one."""
        turning = np.flatnonzero(self.eigenvalues.imag > 0)
        if not len(turning):
            return None
        per_turn = spectrum.tied(self._growth[turning] / abs(self.eigenvalues[turning]), 1e-9)
        value = self.eigenvalues[turning[per_turn.argmax()]] * self.time_per_generation
        return 2 * math.pi / float(np.angle(1 + value) if self.discrete else value.imag)

    @cached_property
    def exact_polynomial(self) -> list[Fraction] | None:
        return None if self.jacobian is None else spectrum.polynomial(self.eigenvalues)

    @cached_property
    def exact_hurwitz(self) -> list[Fraction] | None:
        if len(self.eigenvalues) > spectrum.HIGHEST_HURWITZ_DEGREE or not self.exact_polynomial:
            return None
        return spectrum.hurwitz_minors(self.exact_polynomial)

    @property
    def polynomial(self) -> list[float] | None:
        """The characteristic polynomial, highest power first."""
        return _floats(self.exact_polynomial)

    @property
    def hurwitz(self) -> list[float] | None:
        """The Hurwitz minors, up to degree 12."""
        return _floats(self.exact_hurwitz)

    def to_dict(self) -> dict[str, Any]:
        """In plain values, with each eigenvalue as [real, imaginary]."""
        found = self.equilibrium is not None and self.jacobian is not None
        return {
            "equilibrium": np.asarray(self.equilibrium).tolist(),
            "jacobian": np.asarray(self.jacobian).tolist(),
            "polynomial": self.polynomial,
            "eigenvalues": as_pairs(self.eigenvalues) if found else None,
            "hurwitz": self.hurwitz,
            "verdict": self.verdict,
            "period": self.period,
            "growth": self.growth,
            "time_per_generation": self.time_per_generation,
        }


def linearise(scenario: Scenario) -> Stability:
    """The stability of the interior equilibrium, moved by mutation if there is any."""
    flow = Flow.of(scenario)
    return Stability.at(flow, equilibrium_state(scenario, flow))


def as_pairs(values: Complexes) -> list[list[float]]:
    return [[value.real, value.imag] for value in values.tolist()]


def _floats(numbers: list[Fraction] | None) -> list[float] | None:
    return None if numbers is None else [spectrum.as_float(number) for number in numbers]
