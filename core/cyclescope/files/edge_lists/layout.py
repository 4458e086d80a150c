"""How an edge list's lines divide into cells, and which cells are the link."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

from cyclescope.errors import InputError, quoted
from cyclescope.files.edge_lists.lines import Line
from cyclescope.files.numbers import is_number, parse_number

_SPACES = " "
#: The first that divides most lines is the separator.
_SEPARATORS = ("\t", ";", ",", "|", "<->", "->", "--", "→", " - ", ": ", _SPACES, ":", "-")
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("fromnodeid", "tonodeid"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
)
_WEIGHTS = ("weight", "weights", "value", "strength")
_MOST_TITLE_LINES = 10
# NetworkX writes a link's attributes as a dictionary, and people add remarks.
_TAIL = re.compile(r"""\s(\{['"}]|#\s)""")
_WEIGHT_ATTRIBUTE = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?([-+.\de]+)""")
_DECIMAL_COMMA = re.compile(r"[^\s,;|]+ +\w[^\s,;|]* +-?\d+(,\d+)?")


@dataclass
class Layout:
    path: Path
    separator: str
    #: How many lines are titles or the header.
    skipped: int = 0
    #: Whether the first line left may yet be a header, in words that are not known here.
    may_have_header: bool = False
    columns: tuple[int, int] = (0, 1)
    weight_column: int | None = 2
    choices: tuple[str, ...] = ()

    @classmethod
    def of(cls, sample: list[Line], path: Path) -> "Layout":
        if not sample:
            raise InputError(f"{path}: no links; an edge list has two nodes on each line")
        layout = cls(path, _separator([text for _, text in sample], path))
        rows = [_cells(text, layout.separator) for _, text in sample]
        layout._find_header(rows)
        layout._check_widths(rows[layout.skipped :])
        return layout

    def link(self, number: int, text: str) -> tuple[str, str, float]:
        """The two names, of which an isolated node's line lacks one, and the weight."""
        if text.count('"') % 2 and re.search(r'(^|[\s,;])"', text):
            raise InputError(f"{self.path}, line {number}: a quotation mark is not closed")
        cells = _cells(text, self.separator)
        if len(cells) == 1:
            if _SPACES not in cells[0] and not any(mark in text for mark in "\t;,"):
                return cells[0], "", 1
            # Files that were joined, or typed, mix their separators.
            cells = re.split(r"[\s,;]+", text.strip())
            if len(cells) > 2 and not all(map(is_number, cells)):
                raise InputError(
                    f"{self.path}, line {number}: found {quoted(text.strip())}; allowed: "
                    f"two nodes with {quoted(self.separator)} between them, as on other lines"
                )
        cells += [""] * (max(self.columns) + 1 - len(cells))
        weight = ""
        if "{" in text and (attribute := _WEIGHT_ATTRIBUTE.search(text)):
            weight = attribute[1]
        elif self.weight_column is not None and self.weight_column < len(cells):
            weight = cells[self.weight_column]
        return cells[self.columns[0]], cells[self.columns[1]], _weight(weight)

    def plain_links(self, lines: str) -> tuple[list[str], list[float]] | None:
        """Both names of each of many plain lines, and the weights. None unless all are alike."""
        width = len(lines.partition("\n")[0].split(self.separator))
        if self.columns != (0, 1) or not (width == 2 or (width, self.weight_column) == (3, 2)):
            return None
        line = re.escape(self.separator).join([r"[\w.]++"] * width)
        if not re.fullmatch(rf"(?:{line}\n)*+{line}", lines):
            return None
        names = lines.replace(self.separator, "\n").split("\n")
        if width == 2:
            return names, [1] * (len(names) // 2)
        weights = list(map(_weight, names[2::3]))
        del names[2::3]
        return names, weights

    def _find_header(self, rows: list[list[str]]) -> None:
        for index, row in enumerate(rows[:_MOST_TITLE_LINES]):
            words = [re.sub(r"[\W_]", "", cell.lower()) for cell in row]
            if len(words) == 2 and words[1] in _WEIGHTS:
                raise InputError(f"{self.path}: the header has a weight, and only one node")
            # R leaves the column of row names out of the header, and pandas leaves it blank.
            if len(row) > 1 and _have_row_names(rows[index + 1 :], len(row)):
                words.insert(0, "")
            named = [ends for ends in _ENDS if set(ends) <= set(words)]
            if named or (len(words) > 2 and not words[0] and all(words[1:])):
                first, second = map(words.index, named[0]) if named else (1, 2)
                self.skipped, self.columns = index + 1, (first, second)
                self.weight_column = next((words.index(w) for w in _WEIGHTS if w in words), None)
                if sum(map(bool, words)) > 2 + (self.weight_column is not None):
                    self.choices = ("other columns ignored",)
                return
        numbered = [_is_numbered(row) for row in rows]
        if sum(numbered) > len(rows) / 2:
            self.skipped = min(numbered.index(True), _MOST_TITLE_LINES)
            if self.skipped:
                self.choices = (f"{quoted(' '.join(rows[self.skipped - 1]))} taken for a header",)
        else:
            paired = [len(row) > 1 and all(row[:2]) for row in rows[:_MOST_TITLE_LINES]]
            self.skipped = paired.index(True) if any(paired) else 0
            self.may_have_header = True

    def _check_widths(self, rows: list[list[str]]) -> None:
        """A matrix, or each node with all its neighbours, must not pass for weighted links."""
        widths = [len([cell for cell in row if cell]) for row in rows[1:]]
        if self.columns != (0, 1) or self.weight_column != 2 or max(widths, default=0) <= 3:
            return
        if len(set(widths) - {1}) > 2 or min(widths) >= 10:
            raise InputError(
                f"{self.path}: its lines have up to {max(widths)} cells, like an adjacency list "
                "or matrix; an edge list has two nodes on each line"
            )
        self.choices += ("other columns ignored",)


def _separator(lines: list[str], path: Path) -> str:
    def divides_most(separator: str) -> bool:
        divided = sum(sum(map(bool, _cells(line, separator))) > 1 for line in lines)
        return divided > len(lines) / 2

    # In "1 2 0,5" the comma belongs to the weight.
    if sum(bool(_DECIMAL_COMMA.fullmatch(line.strip())) for line in lines) > len(lines) / 2:
        return _SPACES
    for separator in _SEPARATORS:
        if divides_most(separator):
            return separator
    raise InputError(
        f"{path}: found lines like {quoted(lines[-1].strip())}; "
        "an edge list has two nodes on each line"
    )


def _cells(text: str, separator: str) -> list[str]:
    text = text.strip(" " if separator == "\t" else None)
    if "{" in text or "#" in text:
        text = _TAIL.split(text, maxsplit=1)[0]
    if text.startswith(("[", "(")) and text.endswith(("]", ")", "],", "),")):
        text = text.strip("[](),")
    if separator == "|":
        text = text.strip("|")
    if '"' in text and len(separator) == 1:
        text = text.replace("\t", " ") if separator == _SPACES else text
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    else:
        cells = text.split(None if separator == _SPACES else separator)
    return [cell.strip().strip("'\"") for cell in cells] or [""]


def _is_numbered(row: list[str]) -> bool:
    return len(row) > 1 and is_number(row[0]) and is_number(row[1])


def _have_row_names(rows: list[list[str]], columns: int) -> bool:
    """Whether each row has its number, in a cell before these columns."""
    expected = [(str(number + 1), columns + 1) for number in range(len(rows))]
    return len(rows) > 2 and [(row[0], len(row)) for row in rows] == expected


def _weight(cell: str) -> float:
    if cell in ("", "1"):
        return 1
    try:
        return float(cell)
    except ValueError:
        number = parse_number(cell, ",")
        return 1 if number is None else number
