"""The claims of Masuda (2008), each measured against conditions fixed beforehand."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from cyclescope.analyses.ensemble import MOST_RUNS
from cyclescope.analyses.workers import Workers
from cyclescope.errors import check_count
from cyclescope.paper import (
    altruism,
    analysis,
    cycles,
    discussion,
    introduction,
    lifetimes,
    public_goods,
)
from cyclescope.paper.study import Study
from cyclescope.paper.verdicts import Finding


class Section(NamedTuple):
    title: str
    findings: Callable[[Study], Iterator[Finding]]
    #: How many findings it yields.
    length: int
    #: In Markdown.
    method: str


SECTIONS = (
    Section("Unequal rates suppress the cycle", cycles.findings, 6, cycles.METHOD),
    Section("How long the cycle lasts", lifetimes.findings, 3, lifetimes.METHOD),
    Section("The public goods game", public_goods.findings, 4, public_goods.METHOD),
    Section("The analytical model", analysis.findings, 4, analysis.METHOD),
    Section("Earnings, mutation and skew", discussion.findings, 4, discussion.METHOD),
    Section("Cycles of altruism", altruism.findings, 5, altruism.METHOD),
    Section(
        "Results on networks that the paper cites", introduction.findings, 4, introduction.METHOD
    ),
)
FINDINGS = sum(section.length for section in SECTIONS)


def findings(workers: Workers, runs: int, changes: Mapping[str, Any]) -> Iterator[Finding]:
    """Every finding in turn, from ``runs`` runs for each panel of Figures 1 and 2."""
    check_count("runs", runs, 12, MOST_RUNS)
    study = Study(workers, runs, changes)
    for preset in ("two-class", "public-goods-a", "prisoners-dilemma", "skewed"):
        study.load(preset)  # A change that does not suit every game is refused at once.
    for section in SECTIONS:
        yield from section.findings(study)
