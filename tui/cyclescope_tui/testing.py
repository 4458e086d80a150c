"""Screens for snapshot tests: the explorer at a given generation, with no terminal and no clock."""

import asyncio
import difflib
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from cyclescope.errors import InputError, check_count, printable, quoted, suggestion
from cyclescope.files import atomic
from cyclescope.files.scenario import Source
from cyclescope.files.text import explain
from cyclescope.runs.sources import open_source
from cyclescope_tui.app import MOST_GENERATIONS, CyclescopeApp
from cyclescope_tui.drawing import svg
from cyclescope_tui.drawing.look import CHARTS, COLORS, THEMES, Look
from cyclescope_tui.headless import headless
from cyclescope_tui.host import Launch
from cyclescope_tui.views import VIEWS

__all__ = ["assert_snapshot", "render"]

FORMATS = ("txt", "svg")
LARGEST = (500, 200)
_LARGEST_FILE = 50_000_000


def render(
    scenario: Source = "suppression",
    *,
    generations: int = 0,
    size: tuple[int, int] = (80, 24),
    view: str = "live",
    keys: Iterable[str] = (),
    changes: Mapping[str, Any] | None = None,
    charts: str = "braille",
    colors: str = "256",
    theme: str = "dark",
    format: str = "txt",
) -> str:
    """The screen as text or SVG, the same to the byte whatever the environment.

    The run advances by ``generations``, and then ``keys`` are pressed: characters, or names
    such as ``enter``, ``tab`` and ``up``.
    """
    check_count("generations", generations, 0, MOST_GENERATIONS)
    for name, value, most in zip(("width", "height"), size, LARGEST, strict=True):
        check_count(name, value, 1, most)
    for name, chosen, allowed in (
        ("view", view, tuple(VIEWS)),
        ("charts", charts, CHARTS),
        ("colors", colors, COLORS),
        ("theme", theme, THEMES),
        ("format", format, FORMATS),
    ):
        if chosen not in allowed:
            raise InputError(f"{name}: found {quoted(chosen)}; {suggestion(str(chosen), allowed)}")
    opened, run = open_source(scenario, changes or {})
    launch = Launch(Look(charts, colors, theme), run, clock=False)

    async def drive() -> str:
        app = CyclescopeApp(opened, generations=generations, view=view, _launch=launch)
        async with headless(app, size) as explorer:
            await explorer.press(*keys)
            return explorer.text if format == "txt" else explorer.svg

    # On a thread of its own, it works inside an async test too.
    thread = ThreadPoolExecutor(1)
    try:
        return thread.submit(asyncio.run, drive()).result()
    finally:
        thread.shutdown(wait=False)


def assert_snapshot(
    path: str | os.PathLike[str],
    scenario: Source = "suppression",
    **options: Any,
) -> None:
    """Fail with the difference unless a ``.txt`` or ``.svg`` file holds what ``render`` gives.

    With ``CYCLESCOPE_UPDATE_SNAPSHOTS=1`` in the environment, write the file instead.
    """
    __tracebackhide__ = True
    compare(Path(path), render(scenario, format=format_of(Path(path)), **options))


def compare(path: Path, actual: str) -> None:
    __tracebackhide__ = True
    if os.environ.get("CYCLESCOPE_UPDATE_SNAPSHOTS") == "1":
        path.parent.mkdir(parents=True, exist_ok=True)
        atomic.write_text(path, actual, overwrite=True)
    elif not path.exists():
        raise AssertionError(
            f"{path} does not exist; set CYCLESCOPE_UPDATE_SNAPSHOTS=1 to write it"
        )
    elif report := difference(path, actual):
        raise AssertionError(report)


def format_of(path: Path) -> str:
    if (suffix := path.suffix.lower()[1:]) not in FORMATS:
        raise InputError(f"{path}: a snapshot's name must end in .svg or .txt")
    return suffix


def stored(path: Path) -> str:
    """A snapshot file's text. A checkout on Windows may have changed its line ends."""
    try:
        with path.open("rb") as file:
            return (
                file.read(_LARGEST_FILE).decode("utf-8-sig", errors="replace").replace("\r\n", "\n")
            )
    except (OSError, ValueError) as error:
        raise explain(path, error) from None


def difference(path: Path, actual: str) -> str:
    """How a screen differs from a file, or nothing if it does not."""
    expected = stored(path)
    if expected == actual:
        return ""
    before, after = expected, actual
    if format_of(path) == "svg":
        before, after = svg.outline(expected), svg.outline(actual)
    lines = list(
        difflib.unified_diff(
            before.split("\n"), after.split("\n"), str(path), "the screen now", n=1, lineterm=""
        )
    )
    shown = [printable(line)[:600] for line in lines[:200]]
    if len(lines) > 200:
        shown.append(f"and {len(lines) - 200} more lines")
    return "\n".join([f"{printable(str(path))} differs from the screen", *shown])
