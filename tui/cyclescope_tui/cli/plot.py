"""The command that draws a figure."""

from pathlib import Path
from typing import Any

import click

import cyclescope
from cyclescope_tui.cli import options
from cyclescope_tui.cli.options import late_progress_bar, say_json


@click.command()
@options.source
@click.option(
    "--kind",
    type=click.Choice(("series", "phase", "survival", "space", "map"), case_sensitive=False),
    default="series",
    metavar="KIND",
    show_default=True,
    help="What to draw, as listed above.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help="A .png, .pdf or .svg file.",
)
@click.option(
    "--generations",
    type=int,
    metavar="G",
    help="Generations to run.  [default: several cycles; 20000 for survival; 0 for a saved run]",
)
@click.option(
    "--runs", type=int, metavar="R", help="For survival: the runs in each curve.  [default: 100]"
)
@click.option(
    "--spread",
    "spreads",
    type=float,
    multiple=True,
    metavar="S",
    help="For survival: a curve at this spread of rates, from 0 (equal) to 1. May be repeated.",
)
@click.option(
    "--corners",
    nargs=3,
    metavar="TOP LEFT RIGHT",
    help="For phase: the strategies at the triangle's corners.",
)
@click.option(
    "--rates", is_flag=True, help="For space: show the players' rates, not their strategies."
)
@click.option(
    "--column", metavar="NAME", help="For map: the column to show.  [default: coexisting]"
)
@click.option(
    "--width",
    type=float,
    metavar="MM",
    help="In millimetres.  [default: a journal's column, 86, or page, 178]",
)
@click.option("--force", is_flag=True, help="Replace the file even if cyclescope did not draw it.")
@options.jobs
@options.as_json
@options.changes
def plot(
    source: str,
    kind: str,
    output: Path,
    spreads: tuple[float, ...],
    force: bool,
    as_json: bool,
    **others: Any,
) -> None:
    """Draw a figure for a paper, as PNG, PDF or SVG.

    \b
    series    the shares over time, in the simulation and the theory
    phase     both orbits on the simplex, with the flow and its rest points
    survival  how many of many runs still have every strategy, over time
    space     who plays what on a network
    map       a column of a file from `sweep`, given as SCENARIO
    """
    with late_progress_bar("runs" if kind == "survival" else "generations") as progress:
        cyclescope.plot(
            source,
            kind,
            output,
            spreads=spreads or None,
            overwrite=force,
            progress=progress,
            **others,
        )
    if as_json:
        say_json({"kind": kind, "output": str(output)})
