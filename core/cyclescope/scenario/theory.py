"""The ``[theory]`` table."""

from typing import Annotated, ClassVar

from cyclescope.scenario.rates import MOST_CLASSES, RateList
from cyclescope.schema.parameters import Parameter
from cyclescope.schema.tables import Table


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
