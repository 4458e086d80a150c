"""Payoff matrices as spreadsheets, R, pandas and NumPy save them, and as people type them."""

import csv
import re
from pathlib import Path
from typing import Any, NamedTuple

from cyclescope.errors import InputError, quoted
from cyclescope.files.numbers import is_number, parse_number
from cyclescope.games.base import MOST_STRATEGIES
from cyclescope.games.matrix import check_square

_MOST_LINES = 200
_COMMENT = re.compile(r"""\s*["']?(#(?![A-Z/0]+[!?]|N/A)|//|%)\s*""")
# What R, pandas and spreadsheets call rows and columns that have no names.
_AUTOMATIC_LABEL = re.compile(r"[VX]?\d+|\[\d*,\d*\]|Unnamed: \d+|Column ?\d+")
# Where spaces separate the cells, these words tell a title from a row of names.
_TITLE_WORD = re.compile(r"\b(game|matrix|payoffs?|strategies|the|of|for)\b", re.IGNORECASE)
_WORD = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|(\S+)""")


class _Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))


def parse_matrix(text: str, path: Path) -> dict[str, Any]:
    """The ``payoffs``, and ``strategies`` if the file names them."""
    lines, comments = _content(text, path)
    delimiter = _delimiter([line for _, line in lines])
    rows = _without_margins([_Row(number, _split(line, delimiter)) for number, line in lines])
    header, body = _find_body(_labels_first(rows), path)
    if header is None and body and body[0].line - 1 in comments:
        # NumPy writes its header as a comment. Prose is told from names by its commas.
        names = _split(comments[body[0].line - 1], delimiter) if delimiter != " " else []
        if len(names) == len(body) == len(body[0].cells) and not any(" " in n for n in names):
            header = names
    row_labels, cells = _without_labels(header, body)
    if header and delimiter == " " and _TITLE_WORD.search(" ".join(header)):
        header = None
    payoffs = _numbers(cells, delimiter, path)
    check_square(payoffs, str(path))
    return _named(payoffs, row_labels, header, path)


def _content(text: str, path: Path) -> tuple[list[tuple[int, str]], dict[int, str]]:
    lines, comments = [], {}
    # A NumPy array or a list of lists, as Python prints it.
    if re.match(r"\s*(\w+\.)?(array\()?\[\s*\[", text):
        text = re.sub(r"(\w+\.)?array\(|,?\s*dtype=\w+|[\[\])]", "", re.sub(r"\], *\[", "\n", text))
    # A spreadsheet's cell may hold a line break.
    text = re.sub(r'(?m)(^|[,;\t])"([^"\n,;\t]+)\n([^"\n,;\t]+)"', r'\1"\2 \3"', text)
    for number, line in enumerate(text.split("\n"), 1):
        if mark := _COMMENT.match(line):
            comments[number] = line[mark.end() :]
        elif re.search(r"[^\s,;\"|:+=-]", line) and not re.fullmatch(r'"?sep=."?\s*', line):
            lines.append((number, re.sub(r"(?<=\d)\s+#\s.*", "", line)))
        if len(lines) > _MOST_LINES or len(line) > 10_000:
            raise InputError(
                f"{path}: too large for a matrix of at most {MOST_STRATEGIES} strategies"
            )
    return lines, comments


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return ["".join(groups) for groups in _WORD.findall(line)]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [re.sub(r"^'(.+)'$", r"\1", cell.strip()) for cell in cells]


def _delimiter(lines: list[str]) -> str:
    """The one that leaves the most numbers, less what it leaves half split."""

    def score(delimiter: str) -> int:
        total = 0
        for line in lines:
            cells = [cell for cell in _split(line, delimiter) if cell]
            if len(cells) > 1:
                total += sum(
                    1 if is_number(c) else -bool(re.search(r"\d[\s;|]+\S?\d", c)) for c in cells
                )
        return total

    marked = [d for d in "\t;|" if sum(d in line.strip(d + " ") for line in lines) * 2 > len(lines)]
    best = max([*marked, ",", " "], key=score)
    # Decimal commas would score well as delimiters, so a rarer mark that splits numbers wins.
    return next((d for d in marked if score(d) >= 4), best)


def _without_margins(rows: list[_Row]) -> list[_Row]:
    """Drop the empty cells that a spreadsheet saves around a table."""
    filled = [[index for index, cell in enumerate(row.cells) if cell] for row in rows]
    margin = min((columns[0] for columns in filled if len(columns) > 1), default=0)
    return [
        _Row(row.line, row.cells[min(margin, columns[0]) : columns[-1] + 1])
        for row, columns in zip(rows, filled, strict=True)
        if columns
    ]


def _labels_first(rows: list[_Row]) -> list[_Row]:
    """Move a column of labels from the right of the table to its left."""
    body = [row for row in rows if row.numbers > 1]
    if not all(
        row.numbers == len(body) == len(row.cells) - 1
        and not re.search(r"^\W*\d", row.cells[-1])
        and not is_number(row.cells[-1])
        for row in body
    ):
        return rows
    return [
        _Row(row.line, row.cells[-1:] + row.cells[:-1]) if len(row.cells) == len(body) + 1 else row
        for row in rows
    ]


def _find_body(rows: list[_Row], path: Path) -> tuple[list[str] | None, list[_Row]]:
    """The column labels, if any, and the rows of payoffs. Titles and footnotes are left out."""

    def is_data(row: _Row) -> bool:
        words = sum(not re.match(r"[^\w]*\d", cell) for cell in row.cells[1:] if cell)
        return len(row.cells) > 1 and row.numbers > 0 and 2 * words < len(row.cells)

    marked = [index for index, row in enumerate(rows) if is_data(row) or row.numbers >= 2]
    if not marked:
        raise InputError(f"{path}: found no rows of numbers; allowed: a square table of payoffs")
    first, last = marked[0], marked[-1]
    # A title such as "Game 2" has a number in it, but is not as wide as the table.
    while (
        first < last and not is_number(rows[first].cells[0]) and _is_title(rows[first], rows[last])
    ):
        first += 1
    while last + 1 < len(rows) and _is_plausible(rows[last + 1], rows[last]):
        last += 1
    # A row that begins with a number is the table's, however badly the rest of it is typed.
    while (
        first > 0
        and is_number(rows[first - 1].cells[0])
        and _is_plausible(rows[first - 1], rows[last])
    ):
        first -= 1
    body = rows[first : last + 1]
    if len(body) > 2 and _is_numbered_header(body[0].cells, body[1:]):
        return body[0].cells, body[1:]
    above = [row.cells for row in rows[:first] if len(row.cells) > 1]
    fits = above and len(above[-1]) in (len(body), len(body) + 1)
    return (above[-1] if fits else None), body


def _is_plausible(row: _Row, like: _Row) -> bool:
    return row.numbers == len(row.cells) or (row.numbers > 0 and len(row.cells) == len(like.cells))


def _is_title(row: _Row, last: _Row) -> bool:
    return bool(row.cells[0]) and row.numbers < 2 and len(row.cells) != len(last.cells)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(start + n) for n in range(len(cells))] for start in (0, 1))


def _is_numbered_header(cells: list[str], below: list[_Row]) -> bool:
    """Whether a first row of numbers labels the columns, as pandas's 0, 1, 2 does."""
    if len(cells) == len(below) + 1:
        unlabelled = not is_number(cells[0]) and _counts_up(cells[1:])
        return (cells[0] == "" and cells[1:] == [row.cells[0] for row in below]) or unlabelled
    return cells == [str(number) for number in range(len(below))]


def _without_labels(
    header: list[str] | None, body: list[_Row]
) -> tuple[list[str] | None, list[_Row]]:
    firsts = [row.cells[0] for row in body]
    words = sum(not is_number(cell) for cell in firsts)
    wider = all(len(row.cells) == len(body) + 1 for row in body)
    indexed = (
        wider and header is not None and (_counts_up(firsts) or firsts == header[-len(body) :])
    )
    if indexed or 2 * words > len(body) or (wider and words):
        return firsts, [_Row(row.line, row.cells[1:]) for row in body]
    return None, body


def _numbers(rows: list[_Row], delimiter: str, path: Path) -> list[list[float | str]]:
    """The cells as numbers. What is no finite number stays text, to be refused by its place."""
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    readings = [(parse_number(cell, "."), parse_number(cell, ",")) for _, cell in cells]
    points = sum(point is not None and comma is None for point, comma in readings)
    commas = sum(point is None and comma is not None for point, comma in readings)
    for (line, cell), (point, comma) in zip(cells, readings, strict=True):
        twofold = point is not None and comma is not None and abs(point - comma) > 0
        # With nothing else to go by, 1.500 is one and a half unless semicolons suggest Europe.
        if twofold and bool(points) == bool(commas) and ("," in cell or delimiter == ";"):
            raise InputError(
                f"{path}, line {line}: {quoted(cell)} could be {point:g} or {comma:g}; "
                "write it without a thousands separator, or with another number of decimals"
            )
    marks = ",." if commas > points else ".,"

    def read(cell: str) -> float | str:
        number = next((n for mark in marks if (n := parse_number(cell, mark)) is not None), None)
        return number if number is not None and abs(number) < float("inf") else cell

    return [[read(cell) for cell in row.cells] for row in rows]


def _named(
    payoffs: list[Any], rows: list[str] | None, header: list[str] | None, path: Path
) -> dict[str, Any]:
    columns = header[-len(payoffs) :] if header else None
    rows, columns = (
        None
        if not labels or not all(labels) or all(map(_AUTOMATIC_LABEL.fullmatch, labels))
        else labels
        for labels in (rows, columns)
    )
    if rows and columns:
        row_keys, column_keys = (
            [label.casefold() for label in labels] for labels in (rows, columns)
        )
        if sorted(row_keys) == sorted(column_keys):
            payoffs = [[row[column_keys.index(key)] for key in row_keys] for row in payoffs]
        elif any(key in column_keys and column_keys[n] != key for n, key in enumerate(row_keys)):
            raise InputError(
                f"{path}: the rows are {quoted(rows)} but the columns are {quoted(columns)}; "
                "both must list the same strategies"
            )
    names = rows or columns
    return {"payoffs": payoffs, "strategies": names} if names else {"payoffs": payoffs}
