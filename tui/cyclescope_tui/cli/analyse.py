"""The commands that need no simulation."""

import math
import sys
from collections.abc import Iterable
from typing import Any

import click

from cyclescope.reports import numbers
from cyclescope_tui.cli import options
from cyclescope_tui.cli.options import say, say_json, say_table


@click.command()
@options.changes
def presets(changes: dict[str, Any]) -> None:
    """List the scenarios that come with cyclescope."""
    from cyclescope.files import scenario

    scenario.load(changes=changes)
    say_table([(name, preset.description or "") for name, preset in scenario.presets().items()])


@click.command()
@options.source
@options.as_json
@options.changes
def stability(source: str, as_json: bool, changes: dict[str, Any]) -> None:
    """Print the equilibrium, eigenvalues, minors and verdict."""
    from cyclescope.files.scenario import load
    from cyclescope.theory.stability import stability as analyse
    from cyclescope.theory.thresholds import critical_spread

    scenario = load(source, changes)
    result = analyse(scenario)
    if as_json:
        say_json({"strategies": scenario.strategies, **result.to_dict()})
        return
    if result.equilibrium is None or result.jacobian is None:
        say_table([("verdict", "none: there is no interior equilibrium")])
        return
    minors = [
        f"H{n} = {numbers.figure(minor, 7)}"
        for n, minor in enumerate(result.exact_hurwitz or [], 1)
    ]
    times = [f"period {result.period:,.1f}"] if result.period else []
    if result.growth:
        times.append(
            f"{'doubles' if result.growth > 0 else 'halves'} in "
            f"{math.log(2) / abs(result.growth):,.1f}"
        )
    unit = "the paper's" if scenario.theory.rates else "one generation"
    sections = {
        "equilibrium": [
            f"{name} {share:.8g}"
            for name, share in zip(scenario.strategies, result.equilibrium, strict=True)
        ],
        "time unit": [unit],
        "jacobian": [
            "".join(numbers.figure(entry, 7).rjust(14) for entry in row) for row in result.jacobian
        ],
        "polynomial": ["  ".join(numbers.figure(c, 7) for c in result.exact_polynomial or [])],
        "eigenvalues": [text for _, text in numbers.eigenvalues(result.eigenvalues, 7)],
        "hurwitz": minors or ["not computed above degree 12"],
        "generations": times,
        "spread": [critical_spread(scenario).describe(7)],
        "verdict": [result.verdict + " on the generation clock" * result.discrete],
    }
    say_table(
        [
            (name * (n == 0), line)
            for name, lines in sections.items()
            for n, line in enumerate(lines)
        ]
    )


@click.command()
@options.source
@options.as_json
@options.changes
def equilibria(source: str, as_json: bool, changes: dict[str, Any]) -> None:
    """List every rest point, with its Nash status and verdict."""
    from cyclescope.files.scenario import load
    from cyclescope.theory.equilibria import equilibria as find

    scenario = load(source, changes)
    if scenario.population.mutation:
        print("cyclescope: these are the rest points without mutation", file=sys.stderr)
    points = find(scenario)
    if as_json:
        say_json(
            {"strategies": scenario.strategies, "equilibria": [point.to_dict() for point in points]}
        )
        return
    say(
        f"Shares of {', '.join(scenario.strategies)}. Standard is the standard replicator equation."
    )
    for point in points:
        kind = "isolated" if point.isolated else "in a continuum"
        nash = "Nash" if point.nash else "not Nash"
        if point.dimension:
            kind += f" of dimension {point.dimension}"
            nash += " throughout" if point.nash_throughout else " in part" * point.nash
        say(f"\n{_shares(point.shares)}  {nash}, {kind}")
        rows = [
            ("  end point", "", _shares(end))
            for end in ([] if point.end_points is None else point.end_points)
        ]
        for label, result in (("  scenario", point.stability), ("  standard", point.standard)):
            rows.append(
                (
                    label,
                    result.verdict,
                    "; ".join(t for _, t in numbers.eigenvalues(result.eigenvalues, 7)),
                )
            )
        say_table(rows)


def _shares(shares: Iterable[float]) -> str:
    return f"({', '.join(f'{share:.6g}' for share in shares)})"


COMMANDS = (presets, stability, equilibria)
