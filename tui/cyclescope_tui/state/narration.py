"""One plain sentence on what is happening, and why."""

import math
from typing import TYPE_CHECKING

import numpy as np

from cyclescope.runs.history import RECENT
from cyclescope.scenario.heterogeneity import spread_of, theory_spread_of
from cyclescope.theory.flow import Flow
from cyclescope_tui.drawing.canvas import clipped
from cyclescope_tui.state.analysis import Analysis

if TYPE_CHECKING:
    from cyclescope.runs.run import Run

# Chance moves a share by about 1/sqrt(n), so a cycle this many of those from the edge is at risk.
_WITHIN_REACH = 2.2
_CUT_MEMORY = 500


def fate(run: "Run") -> str | None:
    """The loss that stands, in a few words, or None while every strategy is present."""
    present = np.flatnonzero(run.shares)
    if len(present) == len(run.shares) or run.scenario.population.mutation:
        return None
    last = next((event for event in reversed(run.events) if event.kind != "change"), None)
    if last is None:
        return f"{clipped(run.scenario.strategies[run.shares.argmin()], 14)} is absent"
    verb = "took over" if last.kind == "fixation" else "died out"
    return f"{clipped(last.subject, 14)} {verb} at {last.generation:,}"


def recent_amplitude(run: "Run", timescale: float) -> tuple[float, float]:
    """Over two whole periods, so that the figure does not swing with the cycle."""
    return run.amplitude(min(max(round(2 * timescale), 20), RECENT))


def is_cutting(run: "Run") -> bool:
    """Whether copying probabilities have been cut at 1 of late."""
    return run.simulation.last_cut >= max(run.generation - _CUT_MEMORY, 0)


def sentence(run: "Run", analysis: Analysis) -> str:
    if fate(run):
        return _after_a_loss(run)
    if is_cutting(run):
        return (
            "Copying probabilities are being cut at 1, so the simulation adapts more slowly "
            "than the ODE. Lower the mean rate β."
        )
    return _outlook(analysis)


def _after_a_loss(run: "Run") -> str:
    losses = [event for event in run.events if event.kind != "change"]
    if not losses:
        return "A strategy is absent, and without mutation nothing brings it back."
    last = losses[-1]
    if last.kind == "extinction":
        return (
            f"Extinction: {clipped(last.subject, 20)} died out at generation {last.generation:,}, "
            "and without mutation nothing brings it back."
        )
    first = losses[0]
    earlier = f", after {clipped(first.subject, 14)} died out at {first.generation:,}"
    return (
        f"Fixation: {clipped(last.subject, 14)} took over at generation {last.generation:,}"
        f"{earlier * (first.generation < last.generation)}. Press r to restart."
    )


def _outlook(analysis: Analysis) -> str:
    scenario, interior = analysis.scenario, analysis.interior
    mutating, mixed = scenario.population.mutation > 0, spread_of(scenario) > 0
    if interior.verdict == "none":
        return (
            "No mix of all the strategies is at rest in this game, so selection "
            "drives at least one of them out."
        )
    if scenario.mean_rate == 0:
        return "With an adaptation rate of 0, nobody imitates anybody."
    if mixed != (theory_spread_of(scenario) > 0 and len(Flow.of(scenario).weights) > 1):
        equal, unequal = ("ODE's classes", "players") if mixed else ("players", "ODE's classes")
        return (
            f"The {unequal} adapt at mixed rates but the {equal} do not, so the two "
            "charts show different things."
        )
    if scenario.theory.response == "piecewise" and interior.verdict == "marginal" and mixed:
        return (
            "With a piecewise G, every split of the equilibrium between the classes is at rest, "
            "so eigenvalues of 0 appear."
        )
    if interior.period is None or (
        interior.verdict == "unstable" and not (interior.leading or 0).imag
    ):
        return {
            "stable": (
                "The equilibrium attracts without a cycle, so the shares settle "
                "there, give or take chance."
            ),
            "unstable": (
                "The equilibrium repels without a cycle, so the start decides "
                "which strategies prevail."
            ),
            "marginal": (
                "The equilibrium is neutral: nothing pulls the shares back to "
                "it, so chance moves them."
            ),
        }[interior.verdict]
    if interior.verdict == "stable" and analysis.critical.outcome == "needless":
        cause = "Selection and mutation damp" if mutating else "The game itself damps"
        return f"{cause} the cycle near the equilibrium, even at equal rates. Only ripples remain."
    hint = "Press h to make rates equal." if mixed else "Press h to mix rates."
    if mutating and interior.verdict != "stable":
        return (
            "The cycle does not die away, and mutation brings back any "
            f"strategy that it loses. {hint}"
        )
    if not mixed and analysis.closest_approach is not None:
        return (
            "The equilibrium does not attract, but the swings stay bounded "
            f"even at equal rates. {hint}"
        )
    if not mixed:
        why = (
            "nothing damps the cycle" if interior.verdict == "marginal" else "the cycle is unstable"
        )
        return (
            f"With equal rates {why}: the simulated swings grow until a strategy dies out. {hint}"
        )
    return _with_mixed_rates(analysis, hint)


def _with_mixed_rates(analysis: Analysis, hint: str) -> str:
    closest, population = analysis.closest_approach, analysis.scenario.population
    exposed = closest is None or closest * math.sqrt(population.size) < _WITHIN_REACH
    verdict = analysis.interior.verdict
    if verdict == "stable" and analysis.scenario.theory.response == "smooth":
        return (
            "Mixed adaptation rates damp the ODE's cycle. Its G is not matched to the "
            "simulation, which may swing wider."
        )
    if verdict == "stable" and exposed and not population.mutation:
        return (
            "Mixed adaptation rates damp the cycle, but it runs so near the edge that "
            "chance may still wipe out a strategy."
        )
    if verdict == "stable":
        return f"Mixed adaptation rates damp the cycle, as slow players lag behind. {hint}"
    if closest is None:
        return (
            f"The equilibrium is {verdict}, and this spread of rates cannot stop the swings "
            "growing until a strategy dies out."
        )
    if exposed:
        return (
            f"The equilibrium is {verdict}. Mixed rates bound the cycle, but so near the "
            "edge that chance is likely to end it."
        )
    return (
        f"The equilibrium is {verdict}, yet mixed rates hold the swings on a bounded "
        "cycle, so every strategy persists."
    )
