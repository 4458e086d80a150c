"""The ``[theory]`` table."""

from typing import ClassVar

from cyclescope.scenario.rates import MOST_CLASSES, RateList
from cyclescope.schema.parameters import declare
from cyclescope.schema.tables import Table

#: The three theories, each nearer the simulation than the last, and the changes that select them.
LEVELS: dict[str, dict[str, object]] = {
    "ode": {"theory.clock": "continuous", "theory.noise": False},
    "generations": {"theory.clock": "generations", "theory.noise": False},
    "noise": {"theory.noise": True},
}


class Theory(Table):
    prefix: ClassVar[str] = "theory."

    rates: RateList | None = declare(
        None, "ODE rate", "Rates for the ODE alone, in the paper's time unit.", "β",
        limits=(0, 1e12), form="a list of 1 to 16 rates", entries=("βx", "βy"), span=(0.5, 5.5),
    )  # fmt: skip
    classes: int = declare(
        2, "ODE classes", "How many classes of players stand for a range of rates.", "K",
        limits=(1, MOST_CLASSES), step=1, whole=True, span=(1, 11),
    )  # fmt: skip
    response: str = declare(
        "matched", "response", "How a payoff gap leads to copying. matched is as simulated.", "G",
        choices=("matched", "smooth", "piecewise"),
    )  # fmt: skip
    g0: float = declare(
        1.0, "G(0)", "How much players with equal payoffs copy each other.",
        limits=(1e-6, 1_000_000), span=(0.1, 2.1), needs=("response", ("smooth",)),
    )  # fmt: skip
    clock: str = declare(
        "continuous", "time", "The theory runs in continuous time, or takes one step a generation.",
        choices=("continuous", "generations"),
    )  # fmt: skip
    noise: bool = declare(
        False, "ODE noise", "Add a finite population's randomness to the theory, step by step.",
        switch=True, omit_default=True,
    )  # fmt: skip
    degrees: bool = declare(
        False, "ODE has hubs", "Divide the theory's players by their number of links too.",
        switch=True, omit_default=True,
    )  # fmt: skip

    @property
    def level(self) -> str:
        """This theory's key in ``LEVELS``."""
        if self.noise:
            return "noise"
        return "generations" if self.clock == "generations" else "ode"
