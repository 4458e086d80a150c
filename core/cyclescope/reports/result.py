"""What every result offers: the text that its command prints, and a table."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cyclescope.errors import InputError

_MOST_HTML_ROWS = 60


class Result(ABC):
    @abstractmethod
    def _lines(self) -> Iterable[str]:
        """The report that the command prints."""

    @abstractmethod
    def _columns(self) -> Mapping[str, Sequence[Any]]:
        """The result as one table."""

    def __str__(self) -> str:
        return "\n".join(self._lines()).replace("−", "-")

    def to_frame(self) -> Any:
        """The result as a pandas DataFrame."""
        try:
            import pandas
        except ImportError:
            raise InputError("to_frame needs pandas: pip install pandas") from None
        return pandas.DataFrame(self._columns())

    def _repr_html_(self) -> str:
        columns = self._columns()
        length = max(map(len, columns.values()), default=0)
        shown = zip(*(column[:_MOST_HTML_ROWS] for column in columns.values()), strict=True)
        rows = [_html_row("th", columns), *(_html_row("td", row) for row in shown)]
        if length > _MOST_HTML_ROWS:
            rows.append(f'<tr><td colspan="{len(columns)}">… {length:,} rows in all</td></tr>')
        # The classes keep MathJax from reading a name with dollar signs as a formula.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows of cells as lines, in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    ]


def _html_row(tag: str, cells: Iterable[Any]) -> str:
    texts = (f"{cell:.6g}" if isinstance(cell, float | complex) else str(cell) for cell in cells)
    return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"
