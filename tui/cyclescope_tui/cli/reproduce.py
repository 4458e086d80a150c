"""The command that measures the paper's claims."""

import shutil
from pathlib import Path
from typing import Any

import click

from cyclescope.notes import note
from cyclescope_tui.cli import options
from cyclescope_tui.cli.options import progress_bar, say, say_json

# The columns to which sentences are wrapped.
_NARROWEST, _WIDEST = 40, 100


@click.command()
@options.count(
    "--runs", "R", 600, "Runs for each panel of Figures 1 and 2. The rest scale with it."
)
@options.jobs
@options.as_json
@click.option("--markdown", is_flag=True, help="Print a Markdown page, with the methods.")
@click.option(
    "--figures",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Redraw the paper's four figures instead, or as well with --json or --markdown.",
)
@click.option(
    "--format",
    type=click.Choice(("png", "pdf", "svg"), case_sensitive=False),
    default="png",
    show_default=True,
    help="The figures' format.",
)
@options.changes
def reproduce(
    runs: int,
    jobs: int | None,
    as_json: bool,
    markdown: bool,
    figures: Path | None,
    format: str,
    changes: dict[str, Any],
) -> None:
    """Measure each claim of the paper, in about two minutes."""
    if figures is not None:
        from cyclescope.figures.paper import write_figures

        for path in write_figures(figures, format, changes):
            note(f"wrote {path}")
        if not (as_json or markdown):
            return
    from cyclescope.analyses.workers import threads
    from cyclescope.paper import report, sections

    findings = []
    with threads(jobs) as pool, progress_bar("claims", sections.FINDINGS) as progress:
        for finding in sections.findings(pool, runs, changes):
            findings.append(finding)
            progress(len(findings))
    if as_json:
        say_json({"claims": [finding.to_dict() for finding in findings]})
    elif markdown:
        say("\n".join(report.markdown(findings, runs, changes)))
    else:
        width = max(min(shutil.get_terminal_size().columns, _WIDEST), _NARROWEST)
        say("\n".join(report.text(findings, width)))
