"""What the readouts say about a scenario, each worked out when first wanted."""

from functools import cached_property, lru_cache

from cyclescope.scenario import Scenario
from cyclescope.theory.equilibria import Equilibrium, equilibria
from cyclescope.theory.flow import Flow
from cyclescope.theory.outlook import closest_approach
from cyclescope.theory.paper import TwoClassModel
from cyclescope.theory.stability import Stability, stability
from cyclescope.theory.thresholds import CriticalSpread, critical_spread


class Analysis:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @cached_property
    def interior(self) -> Stability:
        return stability(self.scenario)

    @cached_property
    def equilibria(self) -> list[Equilibrium]:
        return equilibria(self.scenario)

    @cached_property
    def critical(self) -> CriticalSpread:
        return critical_spread(self.scenario)

    @cached_property
    def paper(self) -> TwoClassModel | None:
        return TwoClassModel.of(self.scenario)

    @cached_property
    def closest_approach(self) -> float | None:
        return closest_approach(self.scenario, self.interior)

    @cached_property
    def timescale(self) -> float:
        """Generations in which something visible happens."""
        period, growth = self.interior.period, self.interior.growth
        if period and abs(growth or 0) * period < 20:
            return min(period, 1e6)
        return min(8 / max(Flow.of(self.scenario).speed, 1e-9), 10_000)


analysis_of = lru_cache(maxsize=16)(Analysis)
