"""Presets, opening, saving and exporting."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cyclescope.errors import InputError
from cyclescope.files import archive, atomic
from cyclescope.files.scenario import command_line, load, locate, presets, save_scenario
from cyclescope.runs import saved, series
from cyclescope_tui.dialogs.base import Choice, Option, Prompt
from cyclescope_tui.dialogs.text import CommandLine
from cyclescope_tui.drawing.svg import as_svg

if TYPE_CHECKING:
    from cyclescope.runs.run import Run
    from cyclescope_tui.explorer import Explorer

#: Writes to a path, overwriting or not.
Writer = Callable[[Path, bool], None]


class FileDialogs:
    def __init__(self, explorer: "Explorer") -> None:
        self._explorer = explorer

    def presets(self) -> None:
        options = [
            Option(name, scenario.description or "", partial(self._explorer.session.open, scenario))
            for name, scenario in presets().items()
        ]
        self._explorer.dialog = Choice("Presets", options)

    def open(self, suggestion: str = "", error: str = "") -> None:
        question = "A scenario, a payoff matrix, a saved run or a preset:"
        self._explorer.dialog = Prompt("Open", question, suggestion, self._open, error)

    def _open(self, name: str) -> None:
        explorer, path = self._explorer, locate(name)
        if archive.is_saved_run(path):
            explorer.request(
                partial(saved.open_run, path),
                lambda run: explorer.session.open(run.scenario, run),
                partial(self.open, name),
            )
        else:
            explorer.session.open(load(name))

    def save(self) -> None:
        scenario = self._explorer.session.scenario
        self._offer(
            "Save",
            (
                "Whole run",
                "with its history, to continue later",
                archive.SUFFIX,
                lambda path, overwrite: saved.save_run(self._run(), path, overwrite=overwrite),
            ),
            (
                "Scenario",
                "the parameters, as TOML",
                ".toml",
                lambda path, overwrite: save_scenario(scenario, path, overwrite=overwrite),
            ),
        )

    def export(self) -> None:
        screen, theme = self._explorer.host.capture(), self._explorer.look.theme
        self._offer(
            "Export",
            (
                "Series",
                "the shares over time, as CSV",
                ".csv",
                lambda path, overwrite: atomic.write_text(
                    path, series.remembered(self._run()), overwrite=overwrite
                ),
            ),
            (
                "Screen",
                "as an SVG picture",
                ".svg",
                lambda path, overwrite: atomic.write_text(
                    path, as_svg(screen, theme), overwrite=overwrite
                ),
            ),
            extra=[Option("Command line", "that opens this scenario", self._show_command)],
        )

    def _show_command(self) -> None:
        explorer = self._explorer
        explorer.command = command_line(explorer.session.scenario)
        explorer.host.copy_to_clipboard(explorer.command)
        explorer.dialog = CommandLine(explorer.command)

    def _run(self) -> "Run":
        if (run := self._explorer.bench.run) is None:
            raise InputError("There is no run to write yet.")
        return run

    def _offer(
        self, title: str, *kinds: tuple[str, str, str, Writer], extra: list[Option] | None = None
    ) -> None:
        stem = (
            re.sub(r"[^a-z0-9]+", "-", self._explorer.session.scenario.title.lower()).strip("-")
            or "cyclescope"
        )
        options = [
            Option(
                label, note, partial(self._ask, f"{title} {label.lower()}", writer, stem + suffix)
            )
            for label, note, suffix, writer in kinds
        ]
        self._explorer.dialog = Choice(title, options + (extra or []))

    def _ask(self, title: str, writer: Writer, name: str, error: str = "") -> None:
        self._explorer.dialog = Prompt(
            title, "File name:", name, partial(self._confirm, title, writer), error
        )

    def _confirm(self, title: str, writer: Writer, name: str) -> None:
        explorer, path = self._explorer, Path(os.path.expanduser(name))

        def write(overwrite: bool) -> None:
            explorer.request(
                lambda: writer(path, overwrite),
                lambda _: explorer.notify(f"Wrote {path}."),
                partial(self._ask, title, writer, name),
            )

        if os.path.isfile(path):
            options = [
                Option(
                    "Keep it", "and choose another name", partial(self._ask, title, writer, name)
                ),
                Option("Replace it", "its contents are lost", partial(write, True)),
            ]
            explorer.dialog = Choice(title, options, f"{path} already exists.")
        else:
            write(False)
