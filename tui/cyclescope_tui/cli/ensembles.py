"""The commands that simulate many runs."""

import math
import sys
from pathlib import Path
from typing import Any

import click

from cyclescope.errors import InputError, printable
from cyclescope_tui.cli import options
from cyclescope_tui.cli.options import progress_bar, say, say_json, say_table

_runs = options.count("--runs", "R", 100, "Independent runs.")
_horizon = options.count("--generations", "G", 20_000, "Generations in each run.")


@click.command()
@options.source
@_runs
@_horizon
@options.jobs
@options.as_json
@options.changes
def ensemble(
    source: str,
    runs: int,
    generations: int,
    jobs: int | None,
    as_json: bool,
    changes: dict[str, Any],
) -> None:
    """Run many times: how often and how long all coexist."""
    from cyclescope.experiments.ensemble import ensemble as simulate
    from cyclescope.files.scenario import load

    scenario = load(source, changes)
    with progress_bar("runs", runs) as progress:
        result = simulate(scenario, runs, generations, jobs=jobs, progress=progress)
    if as_json:
        say_json(result.to_dict())
        return

    def time(value: float) -> str:
        return f"{value:,.0f}" if math.isfinite(value) else f"over {generations:,}"

    share, median, amplitude = result.coexisting, result.median_first_extinction, result.amplitude
    say(f"{scenario.title}: {runs:,} runs of {generations:,} generations\n")
    say_table(
        [
            ("", "", "95% interval"),
            ("coexisting at the end", f"{share.value:.1%}", f"{share.low:.1%} to {share.high:.1%}"),
            (
                "median first extinction",
                time(median.value),
                f"{time(median.low)} to {time(median.high)}",
            ),
            (
                "amplitude",
                f"{amplitude.value:.4f}",
                f"{amplitude.low:.4f} to {amplitude.high:.4f}" * (runs > 1),
            ),
            *(
                (f"won by {name}", f"{wins / runs:.1%}", "")
                for name, wins in result.winners.items()
            ),
        ]
    )
    say("\nRuns that have lost no strategy, by generation")
    steps = result.survival
    for generation in sorted({generations * tenth // 10 for tenth in range(11)}):
        alive = min(fraction for when, fraction in steps if when <= generation)
        say(f"{generation:>13,}  {alive:6.1%}  {'#' * round(40 * alive)}".rstrip())
    say(f"\nThe first run replays with --seed {result.runs[0].seed}; --json lists every run.")


@click.command()
@options.source
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="key=FROM:TO:STEPS",
    help="An axis of the grid. Repeatable.",
)
@_runs
@_horizon
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE.csv",
    help="The file to write or resume.",
)
@options.jobs
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@options.changes
def sweep(
    source: str,
    vary: tuple[str, ...],
    runs: int,
    generations: int,
    output: Path,
    jobs: int | None,
    scheduler: str | None,
    changes: dict[str, Any],
) -> None:
    """Run an ensemble at each point of a grid, resumably."""
    from cyclescope.experiments import workers
    from cyclescope.experiments.grid import Axis
    from cyclescope.experiments.sweep import Sweep
    from cyclescope.files.scenario import load

    scenario = load(source, changes)
    plan = Sweep(scenario, [Axis.parse(scenario, text) for text in vary], runs, generations)
    if scheduler == "":
        raise InputError("--scheduler: found nothing; allowed: an address such as tcp://host:8786")
    try:
        with (
            workers.cluster(scheduler) if scheduler else workers.threads(jobs) as pool,
            progress_bar("points", plan.size) as progress,
        ):
            plan.write(output, pool, progress)
    except KeyboardInterrupt:
        print("cyclescope: stopped; the same command resumes", file=sys.stderr, end="")
        raise
    print(f"cyclescope: {printable(str(output))} holds all {plan.size:,} rows", file=sys.stderr)


COMMANDS = (ensemble, sweep)
