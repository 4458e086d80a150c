"""All that a remark may draw on, and the claims that several remarks share."""

from dataclasses import dataclass

from cyclescope.analyses.commentary.claims import Advice, Cause, Claim, Kind, Remark, remark
from cyclescope.analyses.commentary.observation import Observation
from cyclescope.analyses.forecast import Forecast, Outlook
from cyclescope.analyses.lifetime import Lifetime
from cyclescope.runs.run import Run
from cyclescope.scenario.heterogeneity import spread_of

#: A mean lifetime, in generations, that someone who watches may well see out.
_SHORT_LIFE = 30_000
# Stands in for the amplitude of swings that widen without end.
_WIDEST = 0.45
# A remark on show stays until a value is this part of its threshold, so that it does not flicker.
_LENIENCE = 0.85
# One amplitude is plainly above another by a factor and a margin: as forecast, and as charted.
_HELP_FACTOR, _HELP_MARGIN = 1.25, 0.01
_CHART_FACTOR, _CHART_MARGIN = 1.2, 0.025
# In amplitude: the least mismatch worth naming, and chance's lead where no step is large.
_LEAST_MISMATCH, _LEAST_CHANCE = 0.02, 1e-3
# A cause is named if its step is this part of the largest.
_LESSER_CAUSE = 0.25


@dataclass(frozen=True)
class Situation:
    run: Run
    seen: Observation
    forecast: Forecast
    lifetime: Lifetime | None
    #: Whether to ask if a remark on show may stay, and not if it should be brought up.
    lenient: bool = False

    def exceeds(self, value: float, threshold: float) -> bool:
        return value > threshold * (_LENIENCE if self.lenient else 1)

    @property
    def outlook(self) -> Outlook:
        """For topics that come up only where the theory holds."""
        assert self.forecast.outlook is not None
        return self.forecast.outlook

    @property
    def expected(self) -> float | None:
        return self.forecast.expected_of(self.seen.leader)

    @property
    def mixed(self) -> bool:
        return spread_of(self.run.scenario) > 0

    def of(self, strategy: int, kind: Kind, value: float | None = None) -> Claim:
        return Claim(kind, value, self.run.scenario.strategies[strategy])

    def of_leader(self, kind: Kind, amplitude: float) -> Claim:
        return self.of(self.seen.leader, kind, amplitude)

    def say(self, claim: Claim, more: Claim | None = None) -> Remark:
        """A claim, then any warning, and why the charts differ or else ``more``."""
        rest = self.differences if self.seen.new_theory or self._charts_differ else (more,)
        return remark(claim, self.warning, *rest, advice=self.advice)

    @property
    def advice(self) -> Advice | None:
        """The other kind of rates, where that would make a difference."""
        if self.mixed:
            return "level" if self.mixing_helps else None
        learning = self.run.scenario.rates.applies_to == "learner"
        return "mix" if learning and self.outlook.attractor.swings else None

    @property
    def warning(self) -> Claim | None:
        life, outlook = self.lifetime, self.forecast.outlook
        if not self.run.scenario.losses_are_final:
            return None
        if life is not None and life.lifetime is not None:
            if not self.exceeds(_SHORT_LIFE, life.lifetime):
                return None
            # Whatever their distribution, at most half of all lifetimes exceed twice the mean.
            return Claim("loss", 2 * life.high)
        # Until the lifetime is measured, the theory can only say that the edge is within reach.
        outlived = life is not None and life.low > _SHORT_LIFE
        if outlook is None or outlived or outlook.edge_rate * _SHORT_LIFE < 1:
            return None
        return Claim("near the edge")

    @property
    def mixing_helps(self) -> bool:
        if self.expected is None or not self.mixed:
            return False
        levelled = self.outlook.at_equal_rates.amplitudes
        wider = _WIDEST if levelled is None else float(levelled[self.seen.leader])
        return wider > _HELP_FACTOR * self.expected + _HELP_MARGIN

    @property
    def differences(self) -> tuple[Claim, ...]:
        """Why the theory's chart is not the simulation's."""
        if self.seen.new_theory:
            return (Claim("theory", subject=self.run.scenario.theory.level),)
        return tuple(Claim("differs", subject=cause) for cause in self._causes())

    @property
    def _charts_differ(self) -> bool:
        """In their amplitudes now, or in those that they tend to."""
        if self.seen.young:
            return False
        own = self.forecast.amplitude_of(self.seen.leader)[self.run.scenario.theory.level]
        pairs = [(self.seen.simulation.amplitude, self.seen.theory.amplitude)]
        if own is not None and self.expected is not None:
            pairs.append((self.expected, own))
        return any(max(pair) > _CHART_FACTOR * min(pair) + _CHART_MARGIN for pair in pairs)

    def _causes(self) -> tuple[Cause, ...]:
        """By the largest steps on the way from the chart's amplitude to the simulation's."""
        scenario, leader = self.run.scenario, self.seen.leader
        theory = scenario.theory
        own = {level: _or_widest(a) for level, a in self.forecast.amplitude_of(leader).items()}
        without_chance = self.outlook.attractor.amplitudes
        matched = _WIDEST if without_chance is None else float(without_chance[leader])
        expected = _or_widest(self.expected)
        chance = 0.0 if theory.noise else abs(expected - matched)
        stepping = abs(own["generations"] - own["ode"]) if theory.level == "ode" else 0.0
        mismatch = abs(own["noise"] - expected if theory.noise else own["generations"] - matched)
        if mismatch > max(chance, stepping, _LEAST_MISMATCH):
            return ("classes",) if theory.response == "matched" else ("response",)
        if theory.level != "ode" or scenario.population.schedule == "sequential":
            return ("chance",)
        if self.expected is None:
            return ("chance", "generations")
        steps: dict[Cause, float] = {"chance": chance + _LEAST_CHANCE, "generations": stepping}
        least = _LESSER_CAUSE * max(steps.values())
        return tuple(cause for cause, step in steps.items() if step > least)


def _or_widest(amplitude: float | None) -> float:
    return _WIDEST if amplitude is None else amplitude
