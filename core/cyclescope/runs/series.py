"""Shares over time, as CSV."""

import csv
import io
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.runs.history import EVERYONE

if TYPE_CHECKING:
    from cyclescope.runs.run import Run


def header(strategies: tuple[str, ...]) -> str:
    """Every name gets a prefix, so that no spreadsheet takes one for a formula."""
    text = io.StringIO()
    columns = [f"{source}_{name}" for source in ("sim", "ode") for name in strategies]
    # A spreadsheet that splits at semicolons must not find a cell's start inside a name.
    risky = any(";" in name for name in strategies)
    writer = csv.writer(
        text, lineterminator="\n", quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL
    )
    writer.writerow(["generation", *columns])
    return text.getvalue()


def lines(generations: Integers, shares: Floats) -> str:
    rows = zip(generations.tolist(), shares.tolist(), strict=True)
    return "".join(f"{generation},{','.join(map(repr, row))}\n" for generation, row in rows)


def stream(run: "Run", generations: int, every: int) -> Iterator[str]:
    """Advance a run in constant memory, with a line now and then at each multiple of ``every``."""
    from cyclescope.simulation.engine import batch_size

    yield header(run.scenario.strategies)
    yield lines(np.array([run.generation]), np.hstack([run.shares, run.theory_shares])[None])
    end, batch = run.generation + generations, batch_size(run.scenario)
    while run.generation < end:
        series = run.advance(min(batch, end - run.generation))
        kept = series.generation % every == 0
        yield lines(series.generation[kept], np.hstack([series.simulation, series.theory])[kept])


def remembered(run: "Run") -> str:
    """All that the run's history still holds."""
    generations, rows = run.history.samples()
    return header(run.scenario.strategies) + lines(
        generations, rows[:, :, EVERYONE].reshape(len(rows), -1)
    )
