"""The options and the output that commands share."""

import contextlib
import functools
import json
import sys
from collections.abc import Callable, Iterator
from typing import Any

import click

from cyclescope_tui.drawing.look import CHARTS, COLORS, THEMES
from cyclescope_tui.views import VIEWS

Command = Callable[..., Any]

source = click.argument("source", metavar="[SCENARIO]", default="suppression")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
jobs = click.option("--jobs", type=int, metavar="J", help="Threads to use.  [default: every core]")
view = click.option(
    "--view",
    type=click.Choice(tuple(VIEWS), case_sensitive=False),
    default="live",
    help="The view to start in.",
)


def count(name: str, metavar: str, default: int, text: str) -> Callable[[Command], Command]:
    return click.option(
        name, type=int, metavar=metavar, default=default, show_default=True, help=text
    )


runs = count("--runs", "R", 100, "The number of independent runs.")
horizon = count("--generations", "G", 20_000, "Generations in each run.")


def changes(command: Command) -> Command:
    """Adds --set and --seed, and passes both as one dictionary, ``changes``."""

    @click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="table.key=VALUE",
        help="Change a parameter, as in --set rates.spread=0. May be repeated.",
    )
    @click.option(
        "--seed", type=int, metavar="S", help="The random seed. The same seed gives the same run."
    )
    @functools.wraps(command)
    def with_changes(settings: tuple[str, ...], seed: int | None, **options: Any) -> Any:
        from cyclescope.scenario.settings import parse_setting

        given = dict(map(parse_setting, settings))
        return command(changes=given | ({} if seed is None else {"seed": seed}), **options)

    return with_changes


def look(command: Command) -> Command:
    """Adds --charts, --colors and --theme, and passes those given as one dictionary, ``look``."""

    @click.option(
        "--charts",
        type=click.Choice(CHARTS, case_sensitive=False),
        help="The characters that charts are drawn with.",
    )
    @click.option(
        "--colors", type=click.Choice(COLORS, case_sensitive=False), help="How many colours to use."
    )
    @click.option(
        "--theme",
        type=click.Choice(THEMES, case_sensitive=False),
        help="Whether the terminal's background is dark or light.",
    )
    @functools.wraps(command)
    def with_look(**options: Any) -> Any:
        chosen = {name: options.pop(name) for name in ("charts", "colors", "theme")}
        return command(look={name: value for name, value in chosen.items() if value}, **options)

    return with_look


def say(text: str = "") -> None:
    """Print a result for a person, in ASCII where the output takes nothing else."""
    text = text.replace("−", "-")
    if "utf" not in (sys.stdout.encoding or "").lower():
        text = (
            text.replace("±", "+/-").replace("×", "x").replace("ε", "epsilon").replace("β", "beta")
        )
    print(text)


def say_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


@contextlib.contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """On standard error, and only where that is a terminal. Yields the function that moves it."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)


@contextlib.contextmanager
def late_progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar that appears once the input has been checked and the total is known."""
    with contextlib.ExitStack() as stack:
        bar = functools.cache(lambda total: stack.enter_context(progress_bar(label, total)))
        yield lambda done, total: bar(total)(done)
