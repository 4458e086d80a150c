"""What the readouts say about a scenario, each worked out when first wanted."""

from functools import cached_property, lru_cache

from cyclescope.scenario import Scenario
from cyclescope.theory.attractors.timescale import timescale, visible_period
from cyclescope.theory.stability.equilibria import Equilibria, equilibria
from cyclescope.theory.stability.linearisation import Stability, linearise
from cyclescope.theory.stability.thresholds import CriticalSpread, critical_spread

# Up to here, every equilibrium is found within some hundredths of a second.
_FEW_STRATEGIES = 6


class Analysis:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @cached_property
    def interior(self) -> Stability:
        return linearise(self.scenario)

    @cached_property
    def equilibria(self) -> Equilibria:
        return equilibria(self.scenario)

    @cached_property
    def critical(self) -> CriticalSpread:
        return critical_spread(self.scenario)

    @cached_property
    def _centre(self) -> Stability:
        """What the shares circle or approach. Without an interior point, a face may cycle."""
        if self.interior.jacobian is None and len(self.scenario.strategies) <= _FEW_STRATEGIES:
            for point in self.equilibria:
                if point.nash and visible_period(point.stability):
                    return point.stability
        return self.interior

    @cached_property
    def period(self) -> float | None:
        return visible_period(self._centre)

    @property
    def cycles(self) -> bool:
        return self.period is not None

    @cached_property
    def timescale(self) -> float:
        """Generations in which something visible happens."""
        return timescale(self.scenario, self._centre)


analysis_of = lru_cache(maxsize=16)(Analysis)
