"""The command that prints a run."""

import sys
from typing import Any

import click

from cyclescope.errors import check_count
from cyclescope_tui.cli import options


@click.command()
@options.source
@options.count("--generations", "G", 1000, "Generations to run.")
@options.count("--every", "K", 1, "Print every Kth generation.")
@options.changes
def run(source: str, generations: int, every: int, changes: dict[str, Any]) -> None:
    """Print the simulation and the ODE as CSV."""
    from cyclescope.runs.sources import open_source

    check_count("--generations", generations, 0, 10**15)
    check_count("--every", every, 1, 10**15)
    scenario, saved = open_source(source, changes)
    from cyclescope.runs import series
    from cyclescope.runs.run import Run

    current = saved or Run(scenario)
    for text in series.stream(current, generations, every):
        sys.stdout.write(text)
        sys.stdout.flush()
    if current.simulation.last_cut >= 0:
        print("cyclescope: some copying probabilities were cut at 1", file=sys.stderr)


COMMANDS = (run,)
