"""A run's shares over time, as CSV."""

from collections.abc import Iterator

import numpy as np

from cyclescope.runs.history import EVERYONE
from cyclescope.runs.run import Run
from cyclescope.runs.table import header, lines


def stream(run: Run, generations: int, every: int) -> Iterator[str]:
    """Advance a run in constant memory, with a line now and then at each multiple of ``every``."""
    yield header(run.scenario.strategies)
    yield lines(np.array([run.generation]), np.hstack([run.shares, run.theory_shares])[None])
    end, batch = run.generation + generations, run.simulation.batch
    while run.generation < end:
        series = run.advance(min(batch, end - run.generation))
        kept = series.generation % every == 0
        yield lines(series.generation[kept], np.hstack([series.simulation, series.theory])[kept])


def remembered(run: Run) -> str:
    """All that the run's history still holds."""
    generations, rows = run.history.samples()
    shares = rows[:, :, EVERYONE].reshape(len(rows), -1)
    return header(run.scenario.strategies) + lines(generations, shares)
