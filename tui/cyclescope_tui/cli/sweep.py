"""The command that simulates many runs at each point of a grid."""

import sys
from pathlib import Path
from typing import Any

import click

import cyclescope
from cyclescope.errors import printable
from cyclescope_tui.cli import options
from cyclescope_tui.cli.options import late_progress_bar


@click.command()
@options.source
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="key=FROM:TO:STEPS",
    help="A parameter, its first and last value, and the number of values. May be repeated.",
)
@options.runs
@options.horizon
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE.csv",
    help="The file to write, or to finish.",
)
@options.jobs
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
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
    """Simulate many runs at each value of some parameters.

    For example: cyclescope sweep --vary rates.spread=0:1:11 -o grid.csv

    Each row of the file holds what `ensemble` and `stability` give at one combination of values.
    After ctrl+c, the same command goes on where it stopped. `plot --kind map` draws the file.
    """
    try:
        with late_progress_bar("points") as progress:
            result = cyclescope.sweep(
                source,
                vary,
                runs,
                generations,
                changes=changes,
                output=output,
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
            )
    except KeyboardInterrupt:
        print("cyclescope: stopped; the same command resumes", file=sys.stderr, end="")
        raise
    print(
        f"cyclescope: {printable(str(output))} holds all {len(result.rows):,} rows", file=sys.stderr
    )
