"""Section 5: earnings, mutation and skewed games."""

from collections.abc import Iterator

import numpy as np

from cyclescope.analyses import intervals
from cyclescope.analyses.ensemble import run_seed
from cyclescope.analyses.intervals import Estimate
from cyclescope.paper.study import HORIZON, Study
from cyclescope.paper.verdicts import Finding, coexist, finding, measured
from cyclescope.scenario import Scenario
from cyclescope.simulation.engine import Simulation

METHOD = """
Earnings come from a third of `--runs`: of 200 generations in `prisoners-dilemma`, and 5,000 in
`rsp-neutral-c`. *Lose nothing* has two conditions: the gap is under half of that in the Prisoner's
Dilemma, and its interval reaches 0. The preset `mutation` has a sixth of `--runs` at each spread.

The skewed games have a = (1, 1, k) and b = (1, k, 1), start at their equilibrium, and have a third
of `--runs` each. *Defeats* means that under half keep all three at k = 0.1, and fewer than at k =
0.5.
"""
_SKEWS = (0.5, 0.2, 0.1)
_LEAD = "the faster half's extra payoff a generation"


def findings(study: Study) -> Iterator[Finding]:
    dilemma = _earnings_gap(study, study.load("prisoners-dilemma"), 200)
    yield finding(
        "Sec. 5.1",
        "Where one strategy dominates, fast adapters earn more",
        [measured(_LEAD, dilemma, "+.2f")],
        dilemma.low > 0,
    )
    cyclic = _earnings_gap(study, study.load("rsp-neutral-c"), HORIZON // 4)
    small, none = cyclic.high < dilemma.low / 2, cyclic.low <= 0
    yield finding(
        "Sec. 5.1",
        "In a cycle, slow adapters lose nothing",
        [measured(_LEAD, cyclic, "+.2f")],
        small,
        none,
    )

    wide, narrow = (
        study.ensemble(study.load("mutation", {"rates.spread": s}), 6).amplitude for s in (0, 0.8)
    )
    yield finding(
        "Sec. 5.2",
        "Heterogeneity narrows cycles that mutation sustains",
        [
            measured("amplitude at equal rates", wide, ".3f"),
            measured("amplitude at spread 0.8", narrow, ".3f"),
        ],
        narrow.high < wide.low,
    )

    mild, _, heavy = results = [study.ensemble(_skewed(study, k), 3) for k in _SKEWS]
    yield finding(
        "Sec. 5.3",
        "Heavy skew defeats heterogeneity",
        map(coexist, results, (f"runs that keep all three at k = {k}" for k in _SKEWS)),
        heavy.coexisting.high < min(0.5, mild.coexisting.low),
    )


def _skewed(study: Study, skew: float) -> Scenario:
    scenario = study.load("skewed", {"game.a": [1, 1, skew], "game.b": [1, skew, 1]})
    return scenario.replace({"population.start": scenario.game.interior_equilibrium()})


def _earnings_gap(study: Study, scenario: Scenario, generations: int) -> Estimate:

    def gap(index: int) -> float:
        simulation = Simulation(scenario.replace({"seed": run_seed(scenario.seed, index)}))
        simulation.advance(generations)
        slow, fast = np.array_split(simulation.earnings, 2)
        return float(fast.mean() - slow.mean()) / generations

    return intervals.mean(list(study.workers.map(gap, range(study.runs // 3))))
