"""What becomes of a wide swing, which linear stability cannot tell."""

import numpy as np

from cyclescope.scenario import Scenario
from cyclescope.theory.stability import Stability

_PERIODS = 60
_LONGEST = 40_000
_LIKE_THE_SIMULATION = {
    "theory.clock": "generations",
    "theory.response": "matched",
    "theory.rates": None,
}


def closest_approach(scenario: Scenario, interior: Stability) -> float | None:
    """The smallest share on the cycle that a wide swing settles on, or None if it keeps widening.

    The orbit has the matched response and the generation clock, so it speaks for the simulation.
    """
    from cyclescope.theory.orbit import Orbit

    if interior.equilibrium is None or interior.period is None:
        return None
    start = 0.3 * interior.equilibrium + 0.7 * np.eye(len(interior.equilibrium))[0]
    orbit = Orbit(scenario.replace({"population.start": start, **_LIKE_THE_SIMULATION}))
    stretch = int(np.clip(_PERIODS * interior.period, 100, _LONGEST)) // 4
    *_, earlier, late = (float((orbit.weights @ orbit.advance(stretch)).min()) for _ in range(4))
    settled = late > 1e-6 and (late >= 0.98 * earlier or late > start.min())
    return late if settled else None
