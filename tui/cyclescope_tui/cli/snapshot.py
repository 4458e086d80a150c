"""The command that renders a screen to a file."""

import re
import sys
from pathlib import Path
from typing import Any

import click

from cyclescope.errors import InputError, quoted
from cyclescope_tui.cli import options


@click.command()
@options.source
@options.count("--generations", "G", 0, "Generations to run first.")
@click.option(
    "--size", default="120x40", show_default=True, metavar="WxH", help="Columns and rows."
)
@options.view
@click.option(
    "--keys", default="", metavar='"K K ..."', help='Keys to press afterwards, such as "tab z".'
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A .svg or .txt file.  [default: text on standard output]",
)
@click.option("--check", is_flag=True, help="Compare with the file, and exit 1 if they differ.")
@click.option("--force", is_flag=True, help="Replace the file even if it is not a snapshot.")
@options.look
@options.changes
def snapshot(
    source: str,
    generations: int,
    size: str,
    view: str,
    keys: str,
    output: Path | None,
    check: bool,
    force: bool,
    look: dict[str, Any],
    changes: dict[str, Any],
) -> int:
    """Render a screen to a file, or check it against one."""
    from cyclescope.files import atomic
    from cyclescope_tui import testing

    if not (match := re.fullmatch(r"(\d{1,9})[x×](\d{1,9})", size.strip().lower())):
        raise InputError(f"--size: found {quoted(size)}; allowed: COLUMNSxROWS, such as 120x40")
    if check and output is None:
        raise InputError("--check needs the file to compare with: add -o FILE")
    if output and check:
        testing.stored(output)  # A missing file is reported before the generations are run.
    elif output and not force and output.is_file() and not _is_snapshot(testing.stored(output)):
        raise InputError(
            f"{output}: exists and is not a snapshot, so it was left as it is; --force replaces it"
        )
    screen = testing.render(
        source,
        generations=generations,
        size=(int(match[1]), int(match[2])),
        view=view,
        keys=keys.split(),
        changes=changes,
        format=testing.format_of(output) if output else "txt",
        **look,
    )
    if output is None:
        sys.stdout.buffer.write(screen.encode())
    elif not check:
        atomic.write_text(output, screen, overwrite=True)
    elif report := testing.difference(output, screen):
        print(report)
        return 1
    return 0


def _is_snapshot(text: str) -> bool:
    from cyclescope_tui.drawing.svg import SIGNATURE

    too_small = "".join(text[:2000].split()).startswith("Needs40x12")
    return not text or text.startswith((SIGNATURE, " cyclescope")) or too_small
