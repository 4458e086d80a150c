"""The linear stability of a scenario's equilibrium."""

from cyclescope.files.scenario import Source, load
from cyclescope.theory.linearisation import Stability, as_pairs, linearise

__all__ = ["Stability", "as_pairs", "stability"]


def stability(scenario: Source) -> Stability:
    """The stability of the interior equilibrium, moved by mutation if there is any."""
    return linearise(load(scenario))
