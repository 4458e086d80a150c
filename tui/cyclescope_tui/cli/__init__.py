"""The command line. Each command imports what it needs only when it runs."""

import errno
import os
import sys
import threading
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from cyclescope import __version__
from cyclescope.errors import InputError, printable
from cyclescope.notes import notes_to
from cyclescope_tui.cli import explore, plot, reports, reproduce, series, snapshot, sweep

_MODULES = (explore, plot, reports, reproduce, series, snapshot, sweep)


class _Commands(click.Group):
    """Whatever does not begin with a command's name is for the explorer."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own = [*self.commands, "--help", "-h", "--version"]
        return super().parse_args(ctx, args if args and args[0] in own else ["explore", *args])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # The reader has all that it wants. Click would call that a failure.
            _discard_output()
            return 0


def _discard_output() -> None:
    """Otherwise Python tries once more to flush what is buffered, and complains."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    cls=_Commands,
    commands=[
        c for module in _MODULES for c in vars(module).values() if isinstance(c, click.Command)
    ],
    subcommand_metavar="[SCENARIO] | COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="cyclescope", message="%(prog)s %(version)s")
def commands() -> None:
    """Explore evolutionary game dynamics in the terminal.

    Without a command, opens the explorer on SCENARIO: a preset, a scenario file, a payoff
    matrix or a saved run. `cyclescope explore --help` lists its options, such as --resume
    and --charts. To change a parameter or the seed, give any command --set rates.spread=0 or
    --seed 7.
    """


def run(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command line, and return its exit status."""
    try:
        with notes_to(lambda text: print(f"cyclescope: {text}", file=sys.stderr)):
            status = commands.main(arguments, prog_name="cyclescope", standalone_mode=False)
        sys.stdout.flush()
    except (InputError, click.ClickException) as error:
        text = error.format_message() if isinstance(error, click.ClickException) else str(error)
        print(f"cyclescope: {printable(text)}", file=sys.stderr)
        return 2
    except (click.Abort, KeyboardInterrupt):
        return 130
    except OSError as error:
        _discard_output()
        # Windows reports a closed pipe as an invalid argument.
        if error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL):
            return 0
        print(f"cyclescope: cannot write the output: {error.strerror}", file=sys.stderr)
        return 2
    return status or 0


def main() -> NoReturn:
    # The matrices are tiny, and idle BLAS threads spin on the cores that runs could use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    status = run()
    # A thread may be deep in the compiler or in a cancelled run, and nothing is left to save.
    if any(
        thread.name.startswith(("cyclescope", "ThreadPool")) for thread in threading.enumerate()
    ):
        os._exit(status)
    sys.exit(status)
