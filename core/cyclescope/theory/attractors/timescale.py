"""How long a scenario takes to show what it does."""

from cyclescope.scenario import Scenario
from cyclescope.theory.flow import Flow
from cyclescope.theory.stability.linearisation import Stability

# Neighbours are mostly alike, so fewer updates change anything: `small-world` takes 50
# generations for a cycle that takes 22 when well mixed.
_SLOWER_ON_NETWORKS = 2.3
# An oscillation that changes by more e-foldings in a turn shows no turn.
_MOST_FOLDINGS_PER_TURN = 20
# Without a period: the e-foldings, at the flow's top speed, in which the shares have visibly moved.
_FOLDINGS_TO_MOVE = 8
# In generations: beyond what anyone would watch.
_LONGEST_PERIOD, _LONGEST_APPROACH = 1e6, 10_000


def visible_period(linear: Stability) -> float | None:
    """The period at the equilibrium, unless the oscillation is over before it has turned."""
    period = linear.period
    if period and abs(linear.growth or 0) * period < _MOST_FOLDINGS_PER_TURN:
        return period
    return None


def timescale(scenario: Scenario, linear: Stability) -> float:
    """Generations in which something visible happens: a period, if there is one."""
    if period := visible_period(linear):
        slowing = _SLOWER_ON_NETWORKS if scenario.theory_ignores_network else 1.0
        return min(slowing * period, _LONGEST_PERIOD)
    speed = Flow.of(scenario).speed
    return min(_FOLDINGS_TO_MOVE / speed, _LONGEST_APPROACH) if speed else _LONGEST_APPROACH
