"""Section 5.3: three cycles of altruism that mixed rates are said not to rescue, and why.

The paper gives no parameters. These games have slower cycles than its figures, so each is
followed for a number of its own periods.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from cyclescope.analyses import intervals
from cyclescope.analyses.ensemble import run_seed
from cyclescope.analyses.intervals import Estimate
from cyclescope.paper.study import Study
from cyclescope.paper.verdicts import Finding, Measurement, finding, measured
from cyclescope.scenario import Scenario
from cyclescope.simulation.engine import Simulation
from cyclescope.theory.stability.linearisation import linearise

METHOD = """
The paper gives no parameters for these three games, so they are ours. Each figure comes from one
run for every 25 of `--runs`, without mutation, at spread 0.8 unless it says otherwise. A run starts
at the equilibrium, and lasts 20 periods of the theory at equal rates. Times are medians.

| game | parameters | equilibrium | without its skew, at n = 1,000 |
|---|---|---|---|
| indirect reciprocity | b = 1, c = 0.25, R = 5, e = 0, g0 = 0.9 | 0.62, 0.07, 0.31 | g0 = 0.5 |
| memory-one strategies | as `allc-alld-tft` | 0.38, 0.10, 0.53 | columns scaled |
| error-prone dilemma | ALLC, ALLD, TFT; see below | 0.51, 0.08, 0.41 | columns scaled |

Each column is multiplied by three times its share. That moves the equilibrium to the centre, and
keeps the replicator equation's phase portrait. The error-prone dilemma has the payoffs [[2, -1],
[3, 0]], 10 rounds and an error of 0.05. It is stable at equal rates, so that 1,000 players need no
rescue.

*Fail to rescue* means that under half of the runs keep all three, at each size. *Skew is the cause*
if at n = 1,000 under half do with the skew and over half without, for each game.
"""
_PERIODS = 20
# In generations. It only matters where a user's changes slow a cycle down, or stop it.
_LONGEST_PERIOD = 5000
_SMALL, _LARGE, _SPREAD = 200, 1000, 0.8
_SHARE_OF_RUNS = 25


def _centred_by_reputation(scenario: Scenario) -> Scenario:
    return scenario.replace({"game.reputation": 0.5})


def _centred_by_columns(scenario: Scenario) -> Scenario:
    """Scaling columns maps the replicator equation's orbits onto those of the new game."""
    game, shares = scenario.game, scenario.game.interior_equilibrium()
    assert shares is not None
    payoffs = game.table.payoffs * shares * len(shares)
    return scenario.replace({"game.kind": "matrix", "game.payoffs": payoffs})


class _Cycle(NamedTuple):
    name: str
    short: str
    game: dict[str, Any]
    #: The same cycle without its skew.
    centred: Callable[[Scenario], Scenario]


_CYCLES = (
    _Cycle(
        "indirect reciprocity",
        "reciprocity",
        {"kind": "reciprocity", "reputation": 0.9},
        _centred_by_reputation,
    ),
    _Cycle(
        "memory-one strategies",
        "memory-one",
        {"kind": "repeated", "strategies": ["ALLC", "ALLD", {"name": "TFT", "cost": 0.8}]},
        _centred_by_columns,
    ),
    _Cycle(
        "the error-prone dilemma",
        "error-prone",
        {"kind": "repeated", "payoffs": [[2, -1], [3, 0]], "error": 0.05},
        _centred_by_columns,
    ),
)


class _Survival(NamedTuple):
    coexisting: Estimate
    #: The median time of the first loss, in periods.
    median: Estimate


def findings(study: Study) -> Iterator[Finding]:
    skewed, centred = {}, {}
    for cycle in _CYCLES:
        scenario = study.load("rsp-neutral-a", {f"game.{k}": v for k, v in cycle.game.items()})
        small = _survival(study, scenario, _SMALL, _SPREAD)
        large, equal = (_survival(study, scenario, _LARGE, spread) for spread in (_SPREAD, 0))
        skewed[cycle.short] = large
        centred[cycle.short] = _survival(study, cycle.centred(scenario), _LARGE, _SPREAD)
        yield finding(
            "Sec. 5.3",
            f"Mixed rates fail to rescue {cycle.name}",
            [
                measured(f"runs that keep all three at n = {_SMALL}", small.coexisting, ".0%"),
                measured(f"the same at n = {_LARGE:,}", large.coexisting, ".0%"),
                _periods(f"periods survived at n = {_LARGE:,}", large),
                _periods("the same at equal rates", equal),
            ],
            small.coexisting.high < 0.5,
            large.coexisting.high < 0.5,
        )
    yield finding(
        "Sec. 5.3",
        "Without their skew, these cycles last longer",
        [_periods(f"periods survived, {name}", each) for name, each in centred.items()],
        *(centred[name].median.low > skewed[name].median.high for name in centred),
    )
    yield finding(
        "Sec. 5.3",
        "Skew is the cause: without it, mixed rates rescue them",
        [
            measured(f"runs that keep all three, {name}", each.coexisting, ".0%")
            for name, each in centred.items()
        ],
        *(centred[name].coexisting.low > 0.5 > skewed[name].coexisting.high for name in centred),
    )


def _periods(quantity: str, survival: _Survival) -> Measurement:
    return measured(quantity, survival.median, ".1f", _PERIODS)


def _survival(study: Study, game: Scenario, size: int, spread: float) -> _Survival:
    """Of runs from the equilibrium. Periods are those of the theory at equal rates."""
    start = game.game.interior_equilibrium()
    equal = game.replace({"population.size": size, "population.start": start, "rates.spread": 0})
    period = min(linearise(equal).period or _LONGEST_PERIOD, _LONGEST_PERIOD)

    def run(index: int) -> int | None:
        scenario = equal.replace({"rates.spread": spread, "seed": run_seed(equal.seed, index)})
        return Simulation(scenario).first_loss(round(_PERIODS * period))

    losses = list(study.workers.map(run, range(max(study.runs // _SHARE_OF_RUNS, 1))))
    median = Estimate(*(time / period for time in intervals.median_time(losses)))
    return _Survival(intervals.proportion(losses.count(None), len(losses)), median)
