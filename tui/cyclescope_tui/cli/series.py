"""The command that prints a run."""

import sys
from typing import Any

import click

from cyclescope.errors import check_count
from cyclescope_tui.cli import options


@click.command()
@options.source
@options.count("--generations", "G", 1000, "Generations to run.")
@options.count("--every", "K", 1, "Print only every Kth generation.")
@options.changes
def run(source: str, generations: int, every: int, changes: dict[str, Any]) -> None:
    """Print one run's shares as CSV, beside the theory's.

    Each row is a generation. Columns that begin with sim_ hold each strategy's share of the
    simulated players, and those with ode_ the share that the theory gives it.
    """
    from cyclescope.runs.sources import open_source

    check_count("--generations", generations, 0, 10**15)
    check_count("--every", every, 1, 10**15)
    scenario, saved = open_source(source, changes)
    from cyclescope.runs import series
    from cyclescope.runs.run import Run
    from cyclescope.theory.validity import note_caveats

    note_caveats(scenario)
    current = saved or Run(scenario)
    for text in series.stream(current, generations, every):
        sys.stdout.write(text)
        sys.stdout.flush()
    if current.simulation.last_cut >= 0:
        print("cyclescope: some copying probabilities were cut at 1", file=sys.stderr)
