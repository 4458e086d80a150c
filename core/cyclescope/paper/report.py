"""The findings as text, and as the Markdown page docs/methods/reproduction.md."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cyclescope.paper.sections import SECTIONS, Section
from cyclescope.paper.verdicts import Finding, Measurement
from cyclescope.reports.result import aligned

_MAIN_RESULT = (
    "The main result of Masuda (2008) is that evolutionary cycles are suppressed when players "
    "adapt at different rates. With equal rates, rock-scissors-paper swings ever wider until a "
    "strategy dies out. With rates spread widely enough, all three last."
)
_VERDICTS = (
    "A claim holds if all its conditions are met, holds in part if some are, and otherwise fails. "
    "Each condition must hold over the whole of a 95% interval, so a small `--runs` leaves true "
    "claims unproven. A spread s means that rates run from 1 - s to 1 + s times their mean. "
    "Times are in generations."
)
_PAGE_WIDTH = 100
_HEADER = ("source", "claim", "verdict", "quantity", "figure", "95% interval")


def text(findings: Sequence[Finding], width: int) -> Iterator[str]:
    yield textwrap.fill(f"{_MAIN_RESULT} {_tally(findings)}", width)
    yield "Each figure is followed by its 95% interval. --markdown adds the methods."
    for section, found in _by_section(findings):
        yield from ("", section.title.upper())
        for each in found:
            yield ""
            yield textwrap.fill(f"{each.source}  {each.claim}: {each.verdict}", width)
            yield from aligned([("", *_bracketed(one)) for one in each.measurements])


def markdown(findings: Sequence[Finding], runs: int, changes: Mapping[str, Any]) -> Iterator[str]:
    settings = "".join(f" --set '{key}={value}'" for key, value in changes.items())
    origin = (
        f"This page is the output of `cyclescope reproduce --markdown --runs {runs}{settings}`."
    )
    yield "# The paper, reproduced"
    for paragraph in (f"{_MAIN_RESULT} {_tally(findings)}", f"{origin} {_VERDICTS}"):
        yield from ("", textwrap.fill(paragraph, _PAGE_WIDTH, break_on_hyphens=False))
    for section, found in _by_section(findings):
        yield from ("", f"## {section.title}", "", _row(_HEADER), "|---" * len(_HEADER) + "|")
        for each in found:
            first, *others = each.measurements
            yield _row((each.source, each.claim, f"**{each.verdict}**", *first))
            yield from (_row(("", "", "", *one)) for one in others)
        yield from ("", section.method.strip())


def _by_section(findings: Sequence[Finding]) -> Iterator[tuple[Section, Sequence[Finding]]]:
    for section in SECTIONS:
        yield section, findings[: section.length]
        findings = findings[section.length :]


def _tally(findings: Sequence[Finding]) -> str:
    counts = Counter(each.verdict for each in findings)
    return (
        f"Of {len(findings)} claims, {counts['holds']} hold, {counts['holds in part']} hold in "
        f"part and {counts['fails']} fail."
    )


def _bracketed(measurement: Measurement) -> tuple[str, str]:
    return measurement.quantity, f"{measurement.figure} ({measurement.interval})"


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"
