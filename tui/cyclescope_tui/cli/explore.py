"""The commands that open the explorer."""

import contextlib
import dataclasses
import gc
import os
import sys
from typing import TYPE_CHECKING, Any

import click

from cyclescope.errors import InputError, printable
from cyclescope.notes import notes_to
from cyclescope_tui.cli import options
from cyclescope_tui.drawing.look import Look
from cyclescope_tui.terminal.detection import detected_look

if TYPE_CHECKING:
    from cyclescope_tui.app import CyclescopeApp


@click.command()
@click.argument("source", metavar="[SCENARIO]", required=False)
@click.option("--resume", is_flag=True, help="Continue the run that was open last.")
@click.option("--paused", is_flag=True, help="Start with the run paused.")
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
    """Watch a scenario and change it live (the default)."""
    # Imports leave no garbage worth looking for. The explorer collects again once it has loaded.
    gc.disable()
    click.get_current_context().call_on_close(gc.enable)
    from cyclescope.runs.sources import open_source
    from cyclescope.scenario.presets import OPENING_PRESET

    if resume and source is not None:
        raise InputError("--resume opens the last run, so it takes no SCENARIO")
    _check_spelling(source)
    if resume:
        from cyclescope.runs import autosave

        source = str(autosave.latest())
    remarks: list[str] = []
    with notes_to(remarks.append):
        scenario, run = open_source(OPENING_PRESET if source is None else source, changes)
    chosen = _look(look)
    from cyclescope_tui.app import CyclescopeApp
    from cyclescope_tui.host import Launch

    launch = Launch(chosen, run, notes=tuple(remarks))
    return _run(CyclescopeApp(scenario, paused=paused, view=view, _launch=launch))


@click.command()
@click.option("--loop", is_flag=True, help="Start again after the last scene.")
@options.look
@options.changes
def demo(loop: bool, look: dict[str, str], changes: dict[str, Any]) -> int:
    """Play a captioned tour of about two minutes."""
    from cyclescope_tui.app import CyclescopeApp
    from cyclescope_tui.host import Launch
    from cyclescope_tui.state.tour import Tour

    tour = Tour(changes)
    tour.looping = loop
    return _run(CyclescopeApp(tour.scenarios[0], _launch=Launch(_look(look), tour=tour)))


def _check_spelling(source: str | None) -> None:
    import difflib

    group = click.get_current_context().find_root().command
    near = difflib.get_close_matches(source or "", getattr(group, "commands", ()), n=1, cutoff=0.75)
    if near and not os.path.exists(source or ""):
        raise InputError(f"{source}: no such command, preset or file; did you mean {near[0]}?")


def _look(overrides: dict[str, str]) -> Look:
    # `textual serve` names a driver that talks to a browser through pipes.
    if "web" in os.environ.get("TEXTUAL_DRIVER", ""):
        return Look(**overrides)
    interactive = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    if not interactive or os.environ.get("TERM") == "dumb":
        raise InputError(
            "the explorer needs a terminal (over SSH, use ssh -t); "
            "`cyclescope run` prints the same run as CSV"
        )
    return dataclasses.replace(detected_look(), **overrides)


def _run(app: "CyclescopeApp") -> int:
    # Keys must get the GIL promptly from the thread that steps and paints.
    sys.setswitchinterval(0.001)
    try:
        app.run()
    finally:
        from cyclescope.runs.autosave import autosave

        farewell, run = [app.command_line], app.playback.finish()
        if run is not None and run.generation and not app.playback.tour:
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
                    "ascii" if app.look.ascii else "utf-8", "backslashreplace"
                )
                os.write(sys.stderr.fileno(), text + b"\n")
    return app.return_code or 0
