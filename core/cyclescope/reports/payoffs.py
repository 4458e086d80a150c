"""A payoff matrix as text."""

from collections.abc import Sequence

from cyclescope.reports.result import aligned


def payoff_lines(names: Sequence[str], payoffs: Sequence[Sequence[float]] | None) -> list[str]:
    """A table with the names on both sides, or nothing for a game without a matrix."""
    if payoffs is None:
        return []
    rows = [list(names), *([f"{value + 0.0:.10g}" for value in row] for row in payoffs)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return aligned(
        [
            [label, *(cell.rjust(width) for cell, width in zip(row, widths, strict=True))]
            for label, row in zip(["", *names], rows, strict=True)
        ]
    )
