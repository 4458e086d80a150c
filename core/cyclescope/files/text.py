"""The one place where a user's file becomes text."""

import codecs
import contextlib
import io
import re
from collections.abc import Iterator
from pathlib import Path

from cyclescope.errors import InputError

LARGEST_TEXT_FILE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has an accent here and there. Three in a row are another alphabet, misread.
_MISREAD = re.compile(r"[^\x00-\x7f\xa0]{3}")


def explain(path: Path, error: OSError | ValueError, doing: str = "read") -> InputError:
    return InputError(f"{path}: cannot be {doing}: {getattr(error, 'strerror', None) or error}")


@contextlib.contextmanager
def explained(path: Path, doing: str = "read") -> Iterator[None]:
    """Turn the system's errors into one ``InputError``. A NUL in a path is a ``ValueError``."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise explain(path, error, doing) from None


def open_binary(path: Path) -> io.BufferedReader:
    """A file or a pipe. A device could have no end."""
    if path.exists() and not (path.is_file() or path.is_fifo()):
        raise OSError("it is a folder" if path.is_dir() else "it is not a file")
    return path.open("rb")


def read_bytes(path: Path) -> bytes:
    """The contents of a file or a pipe, up to the size limit."""
    with explained(path), open_binary(path) as file:
        data = file.read(LARGEST_TEXT_FILE + 1)
    if len(data) > LARGEST_TEXT_FILE:
        raise InputError(f"{path}: larger than the limit of 1 MB for a scenario or a matrix")
    return data


def as_text(data: bytes, path: Path) -> str:
    text = _decoded(path, data)
    if "\0" in text:
        raise InputError(f"{path}: not a text file; save it as CSV or TOML")
    return tidy_lines(text)


def tidy_lines(text: str) -> str:
    """Without byte-order marks, and with ``\\n`` for every line end."""
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return re.sub(r"(?<!\r)\r++\n", "\n", text).replace("\r", "\n")


def encoding_of(data: bytes) -> str:
    """UTF-8, unless a byte-order mark or the zero bytes say otherwise."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    even, odd = data[::2].count(0), data[1::2].count(0)
    if encoding == "utf-8" and max(even, odd) > len(data) / 8 > min(even, odd):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    return encoding


def _decoded(path: Path, data: bytes) -> str:
    encoding = encoding_of(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        # A code page hardly ever spells out valid UTF-8, so a file with some is damaged UTF-8.
        is_partly_utf8 = b"\0" not in data and not data.decode(errors="ignore").isascii()
        if is_partly_utf8 or encoding != "utf-8":
            number = data[: error.start].count(b"\n") + 1
            raise InputError(
                f"{path}, line {number}: not valid {encoding.upper()} text; save it again as UTF-8"
            ) from None
    text = data.decode("cp1252", errors="replace")
    for number, line in enumerate(text.splitlines(), 1):
        if "\0" not in text and ("\ufffd" in line or _MISREAD.search(line.partition("#")[0])):
            raise InputError(
                f"{path}, line {number}: the text is neither UTF-8 nor Windows-1252, "
                "and does not say its code page; save it as UTF-8"
            )
    return text
