"""Where the theory without chance goes from a start: a point, a cycle, chaos or the edge."""

import dataclasses
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cyclescope.arrays import Floats


class Point(NamedTuple):
    """Of a bifurcation diagram: an equilibrium or a cycle, at one value of the parameter."""

    value: float
    #: The first share's lowest and highest. They are equal at an equilibrium.
    low: float
    high: float
    #: Whether it attracts. What is neutral does not.
    stable: bool


@dataclass(frozen=True, eq=False)
class Attractor:
    kind: Literal["point", "cycle", "chaos", "edge"]
    #: Each share's standard deviation. None where the swings widen without end.
    amplitudes: Floats | None
    #: The mean shares, pooled over the classes. A strategy that is lost has 0.
    shares: Floats
    #: A state on it, [class, strategy].
    state: Floats = dataclasses.field(repr=False)
    #: A cycle's, in generations.
    period: float | None = None
    #: The factor by which a small departure from a cycle shrinks in one turn. 1 is neutral.
    floquet: float | None = None
    #: The largest Lyapunov exponent, per generation. None at the edge.
    lyapunov: float | None = None
    #: False where the search ran out of time, and this is only what the orbit was then doing.
    settled: bool = True

    @property
    def amplitude(self) -> float | None:
        """The first strategy's."""
        return None if self.amplitudes is None else float(self.amplitudes[0])

    @property
    def swings(self) -> bool:
        return self.amplitudes is None or bool(self.amplitudes.any())
