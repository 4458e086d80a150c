"""A remark's claims in plain words, as many as there is room for."""

import textwrap
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby

from rich.cells import cell_len, set_cell_size

from cyclescope.analyses.commentary import Claim, standing_losses
from cyclescope.reports import numbers
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import spread_of

WIDTH, LINES = 62, 2
# In cells: room for a role and its strategy, as in male:philanderer.
_LONGEST_NAME = 18

_CLAUSES = {
    "no rate": "The rates are 0, so {stillness}.",
    "only mutants": "Every update is a mutation, so {stillness}.",
    "no gain": "{no_gain}, so {stillness}.",
    "blind": "Selection is 0: payoffs play no part, and players switch at random.",
    "rule": "Players {rule}, {pace}.",
    "cuts": (
        "Chances of switching are being cut at 1, so players adapt more slowly than in the "
        "theory. Lower the mean rate."
    ),
    "absent": "No player uses {name}, and without mutation nothing brings it in.",
    "extinct": "At generation {count}, {name} died out.",
    "commonest": "The commonest strategy is now {name}.",
    "ahead": "In this run {name} has pulled far ahead.",
    "grown": "{despite} rates the swings have grown.",
    "shrunk": "The swings have shrunk.",
    "damped": "Mixed rates have damped the swings.",
    "wide": "The whole population swings together.",
    "calm": "The shares swing little.",
    "slow": "The shares move slowly: a cycle takes {period} generations.",
    "amplitude": "In the long run, {name} swings with an amplitude of about {amplitude}.",
    "held": "In the long run, mixed rates hold the amplitude to about {amplitude}.",
    "surging": "For now the amplitude is above its long-run average, {amplitude}.",
    "approaching": "The shares are heading for rest, with {name} near {percent}.",
    "settled": "The shares have settled, with {name} near {percent}.",
    "driven out": "Selection is driving {name} out of the population.",
    "unbounded": "{these} rates cannot keep the swings from growing.",
    "stable anyway": "But for chance, swings would fade even at equal rates.",
    "chance": "Among {count} {players}, chance weighs heavily.",
    "metastable": "In time, chance can carry this run far from the equilibrium.",
    "loss": "A strategy is likely to die out.",
    "near the edge": "A strategy may come close to dying out.",
    "chaos": "The game is chaotic: tiny differences grow, so simulation and theory part ways.",
}
_THEORIES = {
    "ode": "The theory is now the plain ODE.",
    "generations": "The theory now moves in steps of a generation.",
    "noise": "The theory now has chance too.",
}
_CAVEATS = {
    "network": "The theory ignores the network, and may be far off.",
    "hubs": "The theory ignores the hubs, and may be far off.",
    "neighbours": "The theory ignores that neighbours are alike.",
    "few games": "With so few games a player, the theory is only rough.",
    "cut": "At such high rates, the theory is only rough.",
    "large steps": "With so many switches at once, the theory is only rough.",
}
_MISMATCHES = {
    "response": "The theory's players switch by another rule.",
    "classes": "The theory's players have other rates.",
}
_LEFT_OUT = {"chance": "chance", "generations": "discrete generations"}


@lru_cache(maxsize=64)
def worded(claims: tuple[Claim, ...], scenario: Scenario) -> str:
    """The first claim, and each of the others that fits."""
    text, *others = _clauses(claims, scenario)
    for other in others:
        if _fits(f"{text} {other}"):
            text = f"{text} {other}"
    return text


def fate(run: Run) -> str | None:
    """The loss that stands, in a few words, if there is one."""
    losses = standing_losses(run)
    if losses is None:
        return None
    if not losses:
        return f"{short(run.scenario.strategies[run.shares.argmin()])} is absent"
    verb = "took over" if losses[-1].kind == "fixation" else "died out"
    return f"{short(losses[-1].subject)} {verb} at {losses[-1].generation:,}"


def short(name: str) -> str:
    if cell_len(name) <= _LONGEST_NAME:
        return name
    return set_cell_size(name, _LONGEST_NAME - 1).rstrip() + "…"


def _fits(text: str) -> bool:
    # Each character from U+1100 on is given two cells, which errs on the safe side.
    cells = "".join("ww" if letter >= "\u1100" else letter for letter in text)
    return len(textwrap.wrap(cells, WIDTH, break_on_hyphens=False)) <= LINES


def _clauses(claims: tuple[Claim, ...], scenario: Scenario) -> Iterator[str]:
    for kind, group in groupby(claims, lambda claim: claim.kind):
        alike = list(group)
        subjects = [claim.subject or "" for claim in alike]
        if kind == "differs":
            yield _difference(subjects, scenario)
        elif kind == "fixed":
            winners = " and ".join(map(short, subjects))
            generation = numbers.fixed(alike[0].value or 0, 0)
            yield f"Fixation: {winners} took over at generation {generation}."
        else:
            yield from (_clause(claim, scenario) for claim in alike)
    if len(claims) == 1 and (why := _explanation(claims[0], scenario)):
        yield why


def _clause(claim: Claim, scenario: Scenario) -> str:
    value, subject = claim.value or 0, claim.subject or ""
    match claim.kind:
        case "theory":
            return _THEORIES[subject]
        case "caveat":
            return _CAVEATS[subject]
        case "rates" if value:
            return f"The spread of rates is now {numbers.plain(value, 2)}."
        case "rates":
            return "Rates are now equal."
        case "early" if value:
            return "It is too early to tell what the change does."
        case "early":
            return "It is too early to tell what follows."
    about = numbers.count(numbers.settled(value, 2))
    return _CLAUSES[claim.kind].format(
        name=short(subject),
        count=numbers.fixed(value, 0),
        period=f"{about} or more" if value >= 1e6 else f"about {about}",
        percent=numbers.percent(value),
        amplitude=numbers.fixed(value, 2) if value >= 0.02 else numbers.plain(value, 1),
        **_phrases(scenario),
    )


def _phrases(scenario: Scenario) -> dict[str, str]:
    mixed = spread_of(scenario) > 0
    mutating = scenario.population.mutation > 0
    earning = scenario.rule.compares_payoffs
    return {
        "rule": scenario.rule.summary,
        "no_gain": "No player ever earns more than another" if earning else "Every game is a draw",
        "pace": "some quickly, some slowly" if mixed else "all at the same rate",
        "despite": "Despite mixed" if mixed else "With equal",
        "these": "These" if mixed else "Equal",
        "stillness": "only mutation moves the shares" if mutating else "nothing moves",
        "players": "players a side" if scenario.game.shape.roles > 1 else "players",
    }


def _difference(causes: list[str], scenario: Scenario) -> str:
    if causes[0] in _MISMATCHES:
        return _MISMATCHES[causes[0]]
    if scenario.theory.noise:
        return "The theory has its own luck."
    name = "The ODE" if scenario.theory.level == "ode" else "The theory"
    return f"{name} leaves out {' and '.join(_LEFT_OUT[cause] for cause in causes)}."


def _explanation(claim: Claim, scenario: Scenario) -> str | None:
    """For a claim that stands alone."""
    if claim.kind == "grown" and not spread_of(scenario):
        return "No slow players hold them back."
    return {
        "damped": "Slow players lag behind, and pull the rest back.",
        "settled": "Only chance stirs them.",
        "extinct": "Without mutation, nothing brings it back.",
    }.get(claim.kind)
