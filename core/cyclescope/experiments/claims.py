"""The claims of Masuda (2008), each measured against conditions fixed beforehand."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cyclescope.errors import check_count
from cyclescope.experiments import intervals
from cyclescope.experiments.ensemble import MOST_RUNS, Ensemble, outcomes, run_seed
from cyclescope.experiments.intervals import Estimate
from cyclescope.experiments.workers import Workers
from cyclescope.files.scenario import load
from cyclescope.scenario import Scenario
from cyclescope.theory.paper import TwoClassModel
from cyclescope.theory.stability import stability
from cyclescope.theory.thresholds import critical_spread, crossings

HORIZON = 20_000
#: What "usually", "in the end" and "with a high probability" must exceed, at 95% confidence.
_MOSTLY = 0.9
_EXACT = "exact"


@dataclass(frozen=True)
class Finding:
    source: str
    claim: str
    figure: str
    interval: str
    verdict: str


def _finding(source: str, claim: str, figure: tuple[str, str], *conditions: bool) -> Finding:
    verdict = "holds" if all(conditions) else "holds in part" if any(conditions) else "fails"
    return Finding(source, claim, *figure, verdict)


def _figure(*parts: tuple[str, Estimate, str]) -> tuple[str, str]:
    """The figures and the intervals of (wording, estimate, number format)."""

    def number(value: float, form: str) -> str:
        return (
            format(value, form) if math.isfinite(value) else f">{HORIZON:,}" if form == "," else "?"
        )

    return (
        "; ".join(wording.format(number(e.value, form)) for wording, e, form in parts),
        "; ".join(f"{number(e.low, form)} to {number(e.high, form)}" for _, e, form in parts),
    )


def _coexist(result: Ensemble, wording: str = "{} coexist") -> tuple[str, Estimate, str]:
    return wording, result.coexisting, ".1%"


def _median(result: Ensemble) -> tuple[str, Estimate, str]:
    return "median first loss {}", result.median_first_extinction, ","


def _outlasts(longer: Ensemble, shorter: Ensemble) -> bool:
    return longer.median_first_extinction.low > shorter.median_first_extinction.high


def _collapses(result: Ensemble) -> bool:
    return result.coexisting.high < 1 - _MOSTLY


class Reproduction:
    """The slower experiments use a fixed fraction of ``runs``."""

    FINDINGS = 18

    def __init__(self, workers: Workers, runs: int, changes: Mapping[str, Any]) -> None:
        check_count("runs", runs, 12, MOST_RUNS)
        self._workers, self._runs, self._changes = workers, runs, changes
        for preset in ("two-class", "public-goods-a", "prisoners-dilemma", "skewed"):
            self._load(preset)  # A change that does not suit every game is refused at once.

    def findings(self) -> Iterator[Finding]:
        for section in (self._analysis, self._cycles, self._public_goods, self._discussion):
            yield from section()

    def _load(self, preset: str, changes: Mapping[str, Any] | None = None) -> Scenario:
        return load(preset, {**self._changes, **(changes or {})})

    def _ensemble(self, scenario: Scenario, divisor: int = 1) -> Ensemble:
        runs = outcomes(scenario, range(self._runs // divisor), HORIZON, self._workers)
        return Ensemble(scenario.strategies, HORIZON, tuple(runs))

    def _analysis(self) -> Iterator[Finding]:
        from scipy.optimize import brentq

        scenario = self._load("two-class")
        equal, unequal = list[bool](), list[bool]()
        for x, y, g0 in itertools.product((0.1, 0.3, 1, 3, 10), repeat=3):
            changes = {"game.epsilon": 0, "theory.rates": [x, y], "theory.g0": g0}
            verdict = stability(scenario.replace(changes)).verdict
            (equal if x == y else unequal).append(verdict == ("marginal" if x == y else "stable"))
        figure = (
            f"{sum(unequal)} of {len(unequal)} unequal pairs stable; {sum(equal)} "
            f"of {len(equal)} equal marginal"
        )
        yield _finding(
            "Sec. 3",
            "At ε = 0, unequal rates stabilise the equilibrium",
            (figure, _EXACT),
            all(equal),
            all(unequal),
        )

        found = crossings(scenario, "game.epsilon", np.linspace(-0.9, 0.1, 11).tolist())
        edge = found[0].value if found else math.nan
        enough = critical_spread(self._load("rsp-unstable-c")).spread
        figure = f"β = 1, 3: down to ε = {edge:.7f}; at Fig. 2's parameters "
        figure += "no spread suffices" if enough is None else f"from spread {enough:.3f}"
        yield _finding(
            "Sec. 3",
            "Enough heterogeneity stabilises ε < 0",
            (figure, _EXACT),
            edge < 0,
            enough is not None,
        )

        def printed_growth(epsilon: float) -> float:
            return float(np.roots(TwoClassModel(epsilon, 1, 3, 1).printed_polynomial()).real.max())

        exact = stability(load("two-class"))
        printed = TwoClassModel(-0.2, 1, 3, 1).printed_polynomial()
        error = max(abs(a / b - 1) for a, b in zip(printed, exact.polynomial or [], strict=True))
        figure = (
            f"coefficients off by up to {error:.2%} at ε = -0.2; critical ε "
            f"{brentq(printed_growth, -0.9, 0):.7f}"
        )
        yield _finding(
            "Sec. 3", "The printed characteristic polynomial", (figure, _EXACT), error < 1e-9
        )

        def third_minor(epsilon: float) -> float:
            return (stability(load("two-class", {"game.epsilon": epsilon})).hurwitz or [])[2]

        slope = (third_minor(1e-4) - third_minor(-1e-4)) / 2e-4
        at_one, at_zero = (
            TwoClassModel(e, 1, 3, 1).first_order_minors(as_printed=True)[2] for e in (1, 0)
        )
        figure = f"dH3/dε printed {at_one - at_zero:,.0f}, exact {slope:,.0f}"
        yield _finding(
            "Sec. 3",
            "The printed H3, to first order in ε",
            (figure, _EXACT),
            math.isclose(at_one - at_zero, slope, rel_tol=1e-4),
        )

    def _cycles(self) -> Iterator[Finding]:
        a, b, c = (self._ensemble(self._load(f"rsp-neutral-{panel}")) for panel in "abc")
        yield _finding(
            "Fig. 1A",
            "With equal rates the cycle collapses",
            _figure(_coexist(a), _median(a)),
            _collapses(a),
        )
        yield _finding(
            "Fig. 1B",
            "At spread 0.4 it persists much longer",
            _figure(_coexist(b), _median(b)),
            _outlasts(b, a),
        )
        wide, narrow = (
            intervals.mean([r.amplitude for r in e.runs if r.coexisting]) for e in (b, c)
        )
        figure = _figure(_coexist(c), ("amplitude {}", narrow, ".3f"), ("against {}", wide, ".3f"))
        yield _finding(
            "Fig. 1C",
            "At 0.8 it persists longer still, and is smaller",
            figure,
            _outlasts(c, b),
            narrow.high < wide.low,
        )
        neutral = a
        a, b, c = (self._ensemble(self._load(f"rsp-unstable-{panel}")) for panel in "abc")
        yield _finding(
            "Fig. 2A",
            "At ε = -0.1 equal rates collapse early",
            _figure(_coexist(a), _median(a)),
            _collapses(a),
            _outlasts(neutral, a),
        )
        yield _finding(
            "Fig. 2B",
            "At spread 0.4 it collapses too, but later",
            _figure(_coexist(b), _median(b)),
            _collapses(b),
            _outlasts(b, a),
        )
        figure = _figure(_coexist(c), ("amplitude {}", c.amplitude, ".3f"))
        yield _finding(
            "Fig. 2C",
            "At 0.8 all three coexist with high probability",
            figure,
            c.coexisting.low > _MOSTLY,
        )

    def _public_goods(self) -> Iterator[Finding]:
        a, b, c = (
            self._ensemble(self._load(f"public-goods-{panel}"), divisor)
            for panel, divisor in zip("abc", (2, 3, 6), strict=True)
        )
        yield _finding(
            "Fig. 3A",
            "Public goods: equal rates collapse",
            _figure(_coexist(a), _median(a)),
            _collapses(a),
        )
        yield _finding(
            "Fig. 3B",
            "At spread 0.4 the cycle lasts longer",
            _figure(_coexist(b), _median(b)),
            _outlasts(b, a),
        )
        yield _finding(
            "Fig. 3C",
            "At 0.8 cooperators survive",
            _figure(_coexist(c)),
            _outlasts(c, b),
            c.coexisting.low > _MOSTLY,
        )
        loners = intervals.proportion(a.winners["loner"], len(a.runs))
        yield _finding(
            "Sec. 4.2",
            "With equal rates loners usually win",
            _figure(("loners win {}", loners, ".1%")),
            loners.low > 0.5,
        )

    def _discussion(self) -> Iterator[Finding]:
        dilemma = self._earnings_gap(self._load("prisoners-dilemma"), 200)
        yield _finding(
            "Sec. 5.1",
            "Where one strategy dominates, fast adapters earn more",
            _figure(("faster half {} a generation", dilemma, "+.2f")),
            dilemma.low > 0,
        )
        cyclic = self._earnings_gap(self._load("rsp-neutral-c"), HORIZON // 4)
        small, none = cyclic.high < dilemma.low / 2, cyclic.low <= 0
        yield _finding(
            "Sec. 5.1",
            "In a cycle, slow adapters lose nothing",
            _figure(("faster half {} a generation", cyclic, "+.2f")),
            small,
            none,
        )

        wide, narrow = (
            self._ensemble(self._load("mutation", {"rates.spread": s}), 6).amplitude
            for s in (0, 0.8)
        )
        figure = _figure(("amplitude {} at spread 0", wide, ".3f"), ("{} at 0.8", narrow, ".3f"))
        yield _finding(
            "Sec. 5.2",
            "Heterogeneity narrows cycles that mutation sustains",
            figure,
            narrow.high < wide.low,
        )

        mild, _, heavy = results = [self._ensemble(self._skewed(k), 3) for k in (0.5, 0.2, 0.1)]
        wordings = ("{} coexist at k = 0.5", "{} at 0.2", "{} at 0.1")
        figure = _figure(*map(_coexist, results, wordings))
        yield _finding(
            "Sec. 5.3",
            "Heavy skew defeats heterogeneity",
            figure,
            heavy.coexisting.high < min(0.5, mild.coexisting.low),
        )

    def _skewed(self, skew: float) -> Scenario:
        scenario = self._load("skewed", {"game.a": [1, 1, skew], "game.b": [1, skew, 1]})
        return scenario.replace({"population.start": scenario.game.interior_equilibrium()})

    def _earnings_gap(self, scenario: Scenario, generations: int) -> Estimate:
        from cyclescope.simulation.engine import Simulation

        def gap(index: int) -> float:
            simulation = Simulation(scenario.replace({"seed": run_seed(scenario.seed, index)}))
            simulation.advance(generations)
            slow, fast = np.array_split(simulation.earnings, 2)
            return float(fast.mean() - slow.mean()) / generations

        return intervals.mean(list(self._workers.map(gap, range(self._runs // 3))))
