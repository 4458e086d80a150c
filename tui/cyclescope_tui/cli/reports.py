"""The commands that answer one question about a scenario, as text or as JSON."""

import functools
from collections.abc import Callable
from typing import Any

import click

import cyclescope
from cyclescope.notes import note
from cyclescope.reports.result import Result, aligned
from cyclescope_tui.cli import options
from cyclescope_tui.cli.options import late_progress_bar, progress_bar


def reporting(answer: Callable[..., Result]) -> options.Command:
    """Adds SCENARIO, --json, --set and --seed to a function from a scenario to a result."""

    @options.source
    @options.as_json
    @options.changes
    @functools.wraps(answer)
    def report(source: str, as_json: bool, changes: dict[str, Any], **given: Any) -> None:
        result = answer(cyclescope.load(source, changes), **given)
        if as_json:
            options.say_json(result.to_dict())
        else:
            options.say(str(result))

    return report


@click.command()
@options.changes
def presets(changes: dict[str, Any]) -> None:
    """List the scenarios that come with cyclescope."""
    cyclescope.load(changes=changes)
    rows = [(name, preset.description or "") for name, preset in cyclescope.presets().items()]
    options.say("\n".join(aligned(rows)))


@click.command()
@reporting
def stability(scenario: "cyclescope.Scenario") -> Result:
    """Print the equilibrium, eigenvalues, minors and verdict."""
    return cyclescope.stability(scenario)


@click.command()
@click.option(
    "--budget",
    type=int,
    default=1,
    metavar="N",
    help="For a game too large to list in full: do N times the usual work.",
)
@reporting
def equilibria(scenario: "cyclescope.Scenario", budget: int) -> Result:
    """List the rest points: which are Nash, ESS or stable."""
    if scenario.population.mutation:
        note("these are the rest points without mutation")
    return cyclescope.equilibria(scenario, budget=budget)


@click.command()
@reporting
def forecast(scenario: "cyclescope.Scenario") -> Result:
    """Predict where the shares go, and how widely they swing.

    The attractor is where the theory leads from the scenario's start: a rest point, a cycle, chaos,
    or the edge of the simplex. The amplitude is the standard deviation of a strategy's share there.
    It is given for the ODE, then with time in steps of a generation, then with the chance of a
    finite population too. Nothing is simulated.
    """
    return cyclescope.forecast(scenario)


@click.command()
@options.runs
@options.horizon
@options.jobs
@reporting
def ensemble(scenario: "cyclescope.Scenario", runs: int, **effort: Any) -> Result:
    """Simulate many runs: how often, and how long, all survive.

    Each run has a seed of its own. The report says how many keep every strategy, when the first
    strategy dies out, and which takes over, with 95% intervals. Under mutation it gives shares of
    time instead.
    """
    with progress_bar("runs", runs) as progress:
        return cyclescope.ensemble(scenario, runs, **effort, progress=progress)


@click.command()
@click.option(
    "--effort",
    type=float,
    metavar="GENERATIONS",
    help="The most generations to simulate in all, such as 1e7.  [default: a minute on two cores]",
)
@options.jobs
@reporting
def lifetime(scenario: "cyclescope.Scenario", effort: Any, jobs: int | None) -> Result:
    """Measure how long all strategies last, however long."""
    from cyclescope.analyses.lifetime import default_effort

    effort = default_effort(scenario) if effort is None else effort
    with progress_bar("generations", effort) as progress:
        return cyclescope.lifetime(scenario, effort, jobs=jobs, progress=progress)


@click.command()
@click.option(
    "--runs",
    type=int,
    metavar="R",
    help="Invasions for each pair, if they are simulated.  [default: ten seconds on two cores]",
)
@click.option(
    "--generations",
    type=int,
    metavar="G",
    help="When to give up on an invasion.  [default: by the same time]",
)
@options.jobs
@reporting
def fixation(scenario: "cyclescope.Scenario", **effort: Any) -> Result:
    """Give each invader's chance to take over, and its time."""
    with late_progress_bar("pairs") as progress:
        return cyclescope.fixation(scenario, **effort, progress=progress)
