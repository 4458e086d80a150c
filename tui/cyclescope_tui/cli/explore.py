"""The commands that open the explorer."""

import contextlib
import dataclasses
import gc
import locale
import os
import sys
from typing import TYPE_CHECKING, Any

import click

from cyclescope.errors import InputError, printable
from cyclescope_tui.cli import options
from cyclescope_tui.drawing.look import Look

if TYPE_CHECKING:
    from cyclescope_tui.explorer import Explorer


@click.command()
@click.argument("source", metavar="[SCENARIO]", required=False)
@click.option("--resume", is_flag=True, help="Continue the run that was open last.")
@click.option("--paused", is_flag=True, help="Start with the clock stopped.")
@options.view
@options.look
@options.changes
def explore(
    source: str | None,
    resume: bool,
    paused: bool,
    view: str,
    look: dict[str, str],
    changes: dict[str, Any],
) -> int:
    """Open the explorer. This is the default command."""
    # Imports leave no garbage worth looking for. The explorer collects again once it has loaded.
    gc.disable()
    click.get_current_context().call_on_close(gc.enable)
    from cyclescope.runs import autosave
    from cyclescope.scenario.presets import DEFAULT_PRESET
    from cyclescope_tui.sources import open_source

    if resume and source is not None:
        raise InputError("--resume opens the last run, so it takes no SCENARIO")
    _check_spelling(source)
    scenario, run = open_source(
        autosave.latest() if resume else DEFAULT_PRESET if source is None else source, changes
    )
    chosen = _look(look)
    from cyclescope_tui.explorer import Explorer

    explorer = Explorer(scenario, chosen, live=True, run=run, view=view)
    explorer.paused = paused
    return _launch(explorer)


@click.command()
@click.option("--loop", is_flag=True, help="Start again after the last scene.")
@options.look
@options.changes
def demo(loop: bool, look: dict[str, str], changes: dict[str, Any]) -> int:
    """Play a captioned tour of about two minutes."""
    from cyclescope_tui.explorer import Explorer
    from cyclescope_tui.state.tour import Tour

    tour = Tour(changes)
    tour.looping = loop
    return _launch(Explorer(tour.scenarios[0], _look(look), live=True, tour=tour))


def _check_spelling(source: str | None) -> None:
    import difflib

    group = click.get_current_context().find_root().command
    near = difflib.get_close_matches(source or "", getattr(group, "commands", ()), n=1, cutoff=0.75)
    if near and not os.path.exists(source or ""):
        raise InputError(f"{source}: no such command, preset or file; did you mean {near[0]}?")


def _look(overrides: dict[str, str]) -> Look:
    interactive = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    if not interactive or os.environ.get("TERM") == "dumb":
        raise InputError(
            "the explorer needs a terminal (over SSH, use ssh -t); "
            "`cyclescope run` prints the same run as CSV"
        )
    return dataclasses.replace(Look.detect(os.environ, _locale_encoding()), **overrides)


def _locale_encoding() -> str:
    """What the user's locale asks for, whether or not this machine has that locale."""
    environment = dict(os.environ)
    # Under the C locale Python sets LC_CTYPE to a UTF-8 one, and switches on its UTF-8 mode.
    if (
        sys.flags.utf8_mode
        and "PYTHONUTF8" not in environment
        and environment.get("LC_CTYPE") == "C.UTF-8"
    ):
        del environment["LC_CTYPE"]
    name = (
        environment.get("LC_ALL") or environment.get("LC_CTYPE") or environment.get("LANG") or "C"
    )
    if sys.platform == "win32" or "utf" in name.lower():
        return "utf-8"
    return (
        "ascii"
        if name in ("C", "POSIX") or "." in name or sys.flags.utf8_mode
        else locale.getencoding()
    )


def _launch(explorer: "Explorer") -> int:
    from cyclescope.runs.autosave import autosave
    from cyclescope_tui.app import ExplorerApp

    # Keys must get the GIL promptly from the thread that steps and paints.
    sys.setswitchinterval(0.001)
    app = ExplorerApp(explorer)
    try:
        app.run()
    finally:
        farewell = [explorer.command]
        run = explorer.bench.run if explorer.stage.finish() else None
        if run is not None and run.generation and not explorer.tour:
            try:
                autosave(run)
                farewell.append(
                    f"Saved at generation {run.generation:,}. To continue: cyclescope --resume"
                )
            except InputError as error:
                farewell.append(f"cyclescope: the run was not saved: {error}")
        with contextlib.suppress(OSError):  # The link may be gone.
            for line in filter(None, farewell):
                text = printable(line).encode(
                    "ascii" if explorer.look.ascii else "utf-8", "backslashreplace"
                )
                os.write(sys.stderr.fileno(), text + b"\n")
    return app.return_code or 0


COMMANDS = (explore, demo)
