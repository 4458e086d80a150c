"""The tour's scenes. They drive the real engine, and their captions read the run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cyclescope.reports import numbers
from cyclescope.runs.history import EVERYONE, SIMULATION
from cyclescope.runs.run import Run
from cyclescope.scenario.heterogeneity import theory_spread_of, with_spread
from cyclescope.scenario.theory import LEVELS
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.wording import fate

#: A script yields the generation to run to, and the caption to show on the way.
Beat = tuple[int, Callable[[], str]]
# In generations: how often to look whether a run has collapsed, and when to give up.
_CHECK, _LONGEST_WAIT = 50, 10_000


@dataclass(frozen=True)
class Scene:
    title: str
    preset: str
    changes: Mapping[str, Any]
    script: Callable[[LiveRun, Run], Iterator[Beat]]
    speed: int = 200
    focus: str = "simulation"
    view: str = "live"


def _beat(run: Run, generations: int, words: str) -> Beat:
    """Words that are true of a cycle, for as long as there is one."""

    def caption() -> str:
        return f"The cycle is broken: {fate(run)}." if fate(run) else words

    return run.generation + generations, caption


def _until_collapse(run: Run, words: str, moral: str, pause: int) -> Iterator[Beat]:
    while run.shares.max() < 1 and run.generation < _LONGEST_WAIT:
        yield _beat(run, _CHECK, words)
    outcome = "This run has lost no strategy yet."
    if fate(run):
        outcome = f"In this run {fate(run)}. {moral}"
    yield run.generation + pause, lambda: outcome


def _suppression(live: LiveRun, run: Run) -> Iterator[Beat]:
    mixed = run.scenario
    yield _beat(
        run,
        2000,
        f"{mixed.population.size:,} players copy whoever earns more, so rock, paper and scissors "
        "take turns. The curve is rock's share.",
    )
    yield _beat(
        run,
        3500,
        "Some adapt quickly and others slowly. The slow lag behind, and that damps the swings.",
    )
    live.apply(with_spread(mixed, 0))
    yield _beat(
        run,
        8000,
        "Now all adapt at one rate, as after the key h. Nobody lags, and the swings come back.",
    )
    live.apply(mixed)
    yield _beat(run, 5000, "The rates are mixed again, and the swings die down again.")


def _chance(live: LiveRun, run: Run) -> Iterator[Beat]:
    size = run.scenario.population.size
    steps = {
        "ode": (
            f"The paper has only {size:,} players. They keep swinging, while the ODE calms down. "
            "It leaves out two things."
        ),
        "generations": (
            "First, players act on the last generation's payoffs, and that delay feeds the cycle. "
            "The key g adds it."
        ),
        "noise": (
            "Second, chance stirs the cycle. With that too, the theory's swings come and go, by "
            "its own luck."
        ),
    }
    for level, words in steps.items():
        live.apply(run.scenario.replace(LEVELS[level]))
        yield _beat(run, 1600, words)


def _collapse(live: LiveRun, run: Run) -> Iterator[Beat]:
    yield from _until_collapse(
        run,
        "With equal rates the ODE circles for ever, but nothing keeps a small population's "
        "swings from growing.",
        "Mixed rates would have kept the cycle going.",
        800,
    )


def _crossing(live: LiveRun, run: Run) -> Iterator[Beat]:
    def caption() -> str:
        result = live.analysis.interior
        third = numbers.figure((result.hurwitz or [0.0])[:3][-1], 4)
        spread = numbers.fixed(theory_spread_of(run.scenario), 1)
        edge = live.analysis.critical.spread
        sign = f" H3 is 0 at {numbers.fixed(edge, 3)}." if edge else ""
        return (
            f"At a spread of rates of {spread}, the Hurwitz minor "
            f"H3 is {third}, so "
            f"the equilibrium is {result.verdict}.{sign}"
        )

    for tenths in range(8):
        live.apply(with_spread(run.scenario, tenths / 10))
        yield run.generation + 200, caption
    yield run.generation + 400, caption


def _loners(live: LiveRun, run: Run) -> Iterator[Beat]:
    yield from _until_collapse(
        run,
        "Defectors exploit cooperators, loners outlast defectors, and cooperators return. "
        "All adapt at one rate.",
        "The next scene mixes the rates.",
        2000,
    )


def _cooperation(live: LiveRun, run: Run) -> Iterator[Beat]:
    def caption() -> str:
        share = run.history.latest(2000)[:, SIMULATION, EVERYONE, 0].mean()
        return (
            f"With mixed rates {fate(run) or 'the cycle lasts'}, and cooperators have lately "
            f"averaged {numbers.percent(share)} of the players."
        )

    yield 5000, caption


def _long_links(live: LiveRun, run: Run) -> Iterator[Beat]:
    rewired = numbers.percent(run.scenario.network.rewiring)
    yield _beat(
        run,
        500,
        f"A lattice with {rewired} of its links rewired at random. "
        "At equal rates all of it swings together.",
    )
    live.apply(with_spread(run.scenario, 0.8))
    yield _beat(run, 500, "Mixed rates calm the swings, on the very same links.")


SCENES = (
    Scene("Suppression", "showcase", {}, _suppression, 500),
    Scene("Few players", "suppression", {}, _chance),
    Scene("A collapse", "rsp-neutral-a", {"population.start": [0.45, 0.3, 0.25]}, _collapse),
    Scene(
        "H3 crosses zero",
        "two-class",
        {"population.size": 2000, "population.start": [0.4, 0.3, 0.3]},
        _crossing,
        100,
        "hurwitz",
    ),
    Scene("Public goods", "public-goods-a", {}, _loners, 500),
    Scene("Cooperators", "public-goods-c", {}, _cooperation, 500),
    Scene("A small world", "small-world", {}, _long_links, 50, "space", "space"),
)
