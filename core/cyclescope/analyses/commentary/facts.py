"""What can be said of a run without a forecast."""

from functools import lru_cache

import numpy as np

from cyclescope.analyses.commentary.claims import Claim, Remark, remark
from cyclescope.analyses.commentary.observation import (
    CUT_MEMORY,
    is_cutting,
    last_change,
    standing_losses,
)
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import spread_of
from cyclescope.theory.flow import Flow
from cyclescope.theory.validity import caveats


def decided(run: Run) -> Remark | None:
    """For a run that has lost a strategy for good, or in which payoffs move nothing."""
    losses = standing_losses(run)
    if losses is None:
        return _without_selection(run.scenario)
    if not losses:
        return remark(Claim("absent", subject=run.scenario.strategies[run.shares.argmin()]))
    first, last = losses[0], losses[-1]
    if last.kind == "extinction":
        return remark(Claim("extinct", last.generation, last.subject))
    # Two populations have a winner each.
    claims = [Claim("fixed", e.generation, e.subject) for e in losses if e.kind == "fixation"]
    if first.generation < last.generation:
        claims.append(Claim("extinct", first.generation, first.subject))
    return remark(*claims, advice="restart")


def set_in_motion(run: Run) -> Claim | None:
    """The rule at the start, or new rates. Of other changes there is nothing to explain."""
    change, spread = last_change(run), spread_of(run.scenario)
    if change is None or change.generation == 0:
        return Claim("rule", spread)
    if {"rates.spread", "rates.column_spread", "rates.values"} & set(change.subject.split(", ")):
        return Claim("rates", spread)
    return None


def cutting(run: Run, memory: float = CUT_MEMORY) -> Remark | None:
    """A rare cut does the theory no harm. On a network the caveats cannot tell if it is rare."""
    often = any(caveat.kind == "cut" for caveat in caveats(run.scenario))
    matters = often or not run.scenario.network.is_well_mixed
    return remark(Claim("cuts")) if matters and is_cutting(run, memory) else None


def early(run: Run) -> Claim:
    change = last_change(run)
    return Claim("early", change.generation if change else 0)


@lru_cache(maxsize=16)
def _without_selection(scenario: Scenario) -> Remark | None:
    if not scenario.rate_classes(1)[0].any():
        return remark(Claim("no rate"))
    if scenario.population.mutation == 1:
        return remark(Claim("only mutants"))
    if not _has_reason_to_switch(scenario):
        return remark(Claim("no gain"))
    if "population.selection" in scenario.rule.keys and scenario.population.selection == 0:
        return remark(Claim("blind"))
    return None


def _has_reason_to_switch(scenario: Scenario) -> bool:
    flow = Flow.of(scenario.replace({"theory.response": "matched"}))
    if flow.table.payoffs.any() and not scenario.network.is_well_mixed:
        return True
    return bool(np.ptp(flow.table.payoffs) or flow.switching(scenario.game.shape.centre)[0].any())
