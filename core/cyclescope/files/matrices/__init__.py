"""Payoff matrices, in every notation that people and programs write them in.

A notation finds the cells and labels of a matrix and returns them as a ``Grid`` of text. What the
cells mean is decided once, for all notations, in ``grid``. No text is ever evaluated.

A new notation is a file in this package and a row in ``NOTATIONS`` or ``BINARY_FORMATS``.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cyclescope.errors import InputError
from cyclescope.files.matrices import (
    arrays,
    brackets,
    delimited,
    gambit,
    keyed,
    latex,
    printed,
    r_calls,
    workbook,
)
from cyclescope.files.matrices.grid import Matrix
from cyclescope.files.matrices.limits import check_length
from cyclescope.files.text import as_text, read_bytes, tidy_lines
from cyclescope.notes import note


class Notation(NamedTuple):
    recognises: Callable[[str], bool]
    #: Takes the text and the place that messages name.
    read: Callable[[str, str], Matrix]


#: The first that recognises a text reads it. A text that none does is a delimited table.
NOTATIONS = {
    "Gambit": Notation(gambit.recognises, gambit.read),
    "ABED": Notation(keyed.is_abed, keyed.read_abed),
    "JSON object": Notation(keyed.is_json, keyed.read_json),
    "LaTeX": Notation(latex.recognises, latex.read),
    "R": Notation(r_calls.recognises, r_calls.read),
    "brackets": Notation(brackets.recognises, brackets.read),
    "printed by MATLAB": Notation(printed.is_matlab, printed.read_matlab),
    "printed in blocks": Notation(printed.is_wrapped, printed.read_wrapped),
}
#: By the bytes that a file begins with.
BINARY_FORMATS: dict[bytes, Callable[[bytes, str], Matrix]] = {
    b"\x93NUMPY": arrays.read_npy,
    b"PK\x03\x04": workbook.read,
    b"\xd0\xcf\x11\xe0": workbook.refuse_old,
}


def read_matrix(path: Path) -> Matrix:
    """The matrix in a file."""
    return decode_matrix(read_bytes(path), path)


def decode_matrix(data: bytes, path: Path) -> Matrix:
    """The matrix in a file whose contents have been read, as a pipe's can be only once."""
    for magic, read in BINARY_FORMATS.items():
        if data.startswith(magic):
            return _announced(read(data, str(path)), str(path))
    return parse_matrix(as_text(data, path), str(path))


def parse_matrix(text: str, place: str = "the pasted text") -> Matrix:
    """The matrix in a text of any notation. Messages and notes begin with ``place``."""
    text = tidy_lines(text)
    check_length(text, place)
    read = next((n.read for n in NOTATIONS.values() if n.recognises(text)), delimited.read)
    return _announced(read(text, place), place)


def matrix_of(value: object) -> Matrix:
    """The matrix in an array, nested lists or a DataFrame."""
    return _announced(arrays.read(value, "the matrix"), "the matrix")


def is_binary(data: bytes) -> bool:
    return data.startswith(tuple(BINARY_FORMATS))


def has_notation(text: str) -> bool:
    """Whether a text is a matrix in some other notation than a delimited table."""
    try:
        check_length(text, "")
    except InputError:
        return False
    return any(notation.recognises(text) for notation in NOTATIONS.values())


def _announced(matrix: Matrix, place: str) -> Matrix:
    if matrix.choices:
        note(f"{place}: {'; '.join(matrix.choices)}")
    return matrix
