"""Presets, opening, saving and exporting: which dialog follows which."""

import asyncio
import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from textual.app import App

from cyclescope.figures.drawing import check_output
from cyclescope.files import archive, atomic
from cyclescope.files.scenario import presets, save_scenario
from cyclescope.notes import notes_to
from cyclescope.runs import saved, series
from cyclescope.runs.run import Run
from cyclescope.runs.sources import open_source
from cyclescope.scenario import Scenario
from cyclescope.scenario.presets import GROUPS, PRESETS
from cyclescope_tui.dialogs.base import Choice
from cyclescope_tui.dialogs.path import PathPrompt
from cyclescope_tui.state.frames import Painter
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.playback import Playback

#: A label, a note unless it is a heading, and what choosing it does.
Option = tuple[str, str | None, Callable[[], object]]
Opener = Callable[[Scenario, Run | None], object]


class FileKind(NamedTuple):
    label: str
    note: str
    suffix: str
    #: On the run's thread. It is told whether it may overwrite.
    write: Callable[[LiveRun, Path, bool], object]


def text_file(label: str, note: str, suffix: str, text: Callable[[LiveRun], str]) -> FileKind:
    def write(live: LiveRun, path: Path, overwrite: bool) -> None:
        atomic.write_text(path, text(live), overwrite=overwrite)

    return FileKind(label, note, suffix, write)


def figure_file(painter: Painter) -> FileKind:
    def write(live: LiveRun, path: Path, overwrite: bool) -> None:
        check_output(path, overwrite=overwrite)
        painter.figure(live).save(path, overwrite=overwrite)

    return FileKind("Figure", "of this view, for a paper: PDF, PNG or SVG", ".pdf", write)


WHOLE_RUN = FileKind(
    "Whole run",
    "with its history, to continue later",
    archive.SUFFIX,
    lambda live, path, overwrite: saved.save_run(live.loaded_run, path, overwrite=overwrite),
)
SCENARIO = FileKind(
    "Scenario",
    "the parameters, as TOML",
    ".toml",
    lambda live, path, overwrite: save_scenario(live.scenario, path, overwrite=overwrite),
)
SERIES = text_file(
    "Series",
    "the shares over time, as CSV",
    ".csv",
    lambda live: series.remembered(live.loaded_run),
)


def choose(app: App[Any], title: str, options: Sequence[Option], question: str = "") -> None:
    def chosen(index: int | None) -> None:
        if index is not None:
            options[index][2]()

    app.push_screen(Choice(title, [option[:2] for option in options], question), chosen)


def choose_preset(app: App[Any], opener: Opener) -> None:
    scenarios = presets()
    options: list[Option] = []
    for heading, names in GROUPS.items():
        options.append((heading, None, lambda: None))
        options += [
            (name, scenarios[name].description or "", partial(opener, scenarios[name], None))
            for name in names
        ]
    choose(app, "Presets", options)


def ask_to_open(app: App[Any], opener: Opener) -> None:
    async def accept(name: str) -> bool:
        remarks: list[str] = []
        with notes_to(remarks.append):
            scenario, run = await asyncio.to_thread(open_source, name, {})
        opener(scenario, run)
        if remarks:
            app.notify("; ".join(remarks))
        return True

    question = "A scenario, a payoff matrix, a saved run or a preset:"
    app.push_screen(PathPrompt("Open", question, "", accept, PRESETS))


def choose_to_write(
    app: App[Any],
    playback: Playback,
    verb: str,
    kinds: Sequence[FileKind],
    others: Sequence[Option] = (),
) -> None:
    options = [
        (kind.label, kind.note, partial(_ask_to_write, app, playback, verb, kind)) for kind in kinds
    ]
    choose(app, verb, [*options, *others])


def _ask_to_write(app: App[Any], playback: Playback, verb: str, kind: FileKind) -> None:
    async def write(path: Path, overwrite: bool) -> bool:
        remarks: list[str] = []

        def job(live: LiveRun) -> None:
            with notes_to(remarks.append):
                kind.write(live, path, overwrite)

        await asyncio.wrap_future(playback.call(job))
        app.notify(" ".join([f"Wrote {path}.", *remarks]))
        return True

    async def accept(name: str) -> bool:
        path = Path(os.path.expanduser(name))
        if not os.path.isfile(path):
            return await write(path, False)

        def replace() -> None:
            prompt.call_later(lambda: prompt.attempt(write(path, True)))

        options: list[Option] = [
            ("Keep it", "and choose another name", lambda: None),
            ("Replace it", "its contents are lost", replace),
        ]
        choose(app, title, options, f"{path} already exists.")
        return False

    stem = re.sub(r"[^a-z0-9]+", "-", playback.live.scenario.title.lower()).strip("-")
    title = f"{verb} {kind.label.lower()}"
    prompt = PathPrompt(title, "File name:", (stem or "cyclescope") + kind.suffix, accept)
    app.push_screen(prompt)
