"""The ``[theory]`` table."""

from typing import Annotated, ClassVar

from cyclescope.scenario.rates import MOST_CLASSES, RateList
from cyclescope.schema.parameters import Parameter
from cyclescope.schema.tables import Table

#: The three theories, each nearer the simulation than the last, and the changes that select them.
LEVELS: dict[str, dict[str, object]] = {
    "ode": {"theory.clock": "continuous", "theory.noise": False},
    "generations": {"theory.clock": "generations", "theory.noise": False},
    "noise": {"theory.noise": True},
}


class Theory(Table):
    prefix: ClassVar[str] = "theory."

    rates: Annotated[
        RateList | None,
        Parameter(
            "rate", "The ODE's own class rates, in the paper's time unit.", "β",
            limits=(0, 1e12), form="a list of 1 to 16 rates", entries=("βx", "βy"), span=(0.5, 5.5),
        ),
    ] = None  # fmt: skip
    classes: Annotated[
        int,
        Parameter(
            "classes", "The ODE's rate classes for uniform rates.", "K",
            limits=(1, MOST_CLASSES), step=1, whole=True, span=(1, 11),
        ),
    ] = 2  # fmt: skip
    response: Annotated[
        str,
        Parameter(
            "response", "Imitation against payoff gap in the ODE.", "G",
            choices=("matched", "smooth", "piecewise"),
        ),
    ] = "matched"  # fmt: skip
    g0: Annotated[
        float,
        Parameter(
            "G(0)", "How much imitation goes on between equals.",
            limits=(1e-6, 1_000_000), span=(0.1, 2.1), needs=("response", ("smooth",)),
        ),
    ] = 1.0  # fmt: skip
    clock: Annotated[
        str,
        Parameter(
            "clock", "Smooth time, or one step each generation.",
            choices=("continuous", "generations"),
        ),
    ] = "continuous"  # fmt: skip
    noise: Annotated[
        bool,
        Parameter(
            "noise", "Add the chance of n players. The theory then steps by generations.",
            switch=True, omit_default=True,
        ),
    ] = False  # fmt: skip

    @property
    def level(self) -> str:
        """This theory's key in ``LEVELS``."""
        if self.noise:
            return "noise"
        return "generations" if self.clock == "generations" else "ode"
