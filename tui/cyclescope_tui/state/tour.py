"""The guided tour. It drives the real engine, and its captions read the run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cyclescope.files.scenario import load
from cyclescope.reports import numbers
from cyclescope.runs.history import EVERYONE, SIMULATION
from cyclescope.scenario import Scenario
from cyclescope.scenario.heterogeneity import theory_spread_of, with_spread
from cyclescope_tui.state.live_run import LiveRun
from cyclescope_tui.state.narration import fate, recent_amplitude

if TYPE_CHECKING:
    from cyclescope.runs.run import Run

#: A script yields the generation to run to, and the caption to show on the way.
Beat = tuple[int, Callable[[], str]]
_CHECK = 50
_START = {"population.start": [0.45, 0.3, 0.25]}


@dataclass(frozen=True)
class Scene:
    title: str
    preset: str
    changes: Mapping[str, Any]
    script: Callable[[LiveRun, "Run"], Iterator[Beat]]
    speed: int = 200
    focus: str = "simulation"


def _swing(live: LiveRun, run: "Run") -> str:
    return f"{recent_amplitude(run, live.analysis.timescale)[0]:.2f}"


def _until_collapse(run: "Run", caption: Callable[[], str], moral: str) -> Iterator[Beat]:
    while run.shares.max() < 1 and run.generation < 10_000:
        yield (
            run.generation + _CHECK,
            lambda: f"Now {fate(run)}, and the cycle is broken." if fate(run) else caption(),
        )
    outcome = (
        f"In this run {fate(run)}. {moral}" if fate(run) else "This run has lost no strategy yet."
    )
    yield run.generation + 1000, lambda: outcome


def _collapse(live: LiveRun, run: "Run") -> Iterator[Beat]:
    size, period = run.scenario.population.size, numbers.count(live.analysis.timescale)
    yield (
        1000,
        lambda: (
            f"{size:,} players copy whoever earns more, all at one rate. The strategies "
            f"take turns every {period} generations."
        ),
    )
    yield from _until_collapse(
        run,
        lambda: (
            "The ODE circles for ever, but a finite population drifts: its "
            f"amplitude is now {_swing(live, run)}."
        ),
        "Nothing pulled the swings back.",
    )


def _survival(live: LiveRun, run: "Run") -> Iterator[Beat]:
    rates = run.simulation.rates
    yield (
        1500,
        lambda: (
            f"The same start, but rates now run from {rates[0]:.4f} to {rates[-1]:.4f}. "
            "Slow players lag behind the fast."
        ),
    )
    yield (
        4500,
        lambda: (
            f"The lag damps the cycle: the amplitude is {_swing(live, run)}, and "
            f"{fate(run) or 'every strategy survives'}."
        ),
    )


def _crossing(live: LiveRun, run: "Run") -> Iterator[Beat]:
    def caption() -> str:
        result, rates = live.analysis.interior, run.scenario.theory.rates or ()
        third = numbers.figure((result.hurwitz or [0.0])[:3][-1], 4)
        edge = live.analysis.critical.spread
        sign = f" H3 crosses zero at spread {edge:.3f}." if edge else ""
        pair = " and ".join(map(numbers.plain, rates))
        return (
            f"Rates {pair} (spread {theory_spread_of(run.scenario):.1f}): H3 is {third}, so "
            f"the equilibrium is {result.verdict}.{sign}"
        )

    for tenths in range(8):
        live.apply(with_spread(run.scenario, tenths / 10))
        yield run.generation + 250, caption
    yield run.generation + 400, caption


def _rescue(live: LiveRun, run: "Run") -> Iterator[Beat]:
    while run.shares.min() > 0.1 and run.generation < 6000:
        yield (
            run.generation + 10,
            lambda: (
                f"The first run again, with an amplitude of {_swing(live, run)}. We step "
                "in once a strategy falls to 10%."
            ),
        )
    when, before, rarest = run.generation, _swing(live, run), run.shares.min()
    live.apply(with_spread(run.scenario, 0.8))
    yield (
        when + 1000,
        lambda: (
            f"At generation {when:,} the rarest strategy is at {rarest:.0%}. We "
            "spread the rates, as the key h does."
        ),
    )
    yield (
        when + 3000,
        lambda: (
            f"The amplitude was {before} and is now {_swing(live, run)}: "
            f"{fate(run) or 'every strategy survives'}."
        ),
    )


def _loners(live: LiveRun, run: "Run") -> Iterator[Beat]:
    yield from _until_collapse(
        run,
        lambda: (
            "Defectors exploit cooperators, loners outlast defectors, cooperators "
            f"return. Equal rates: amplitude {_swing(live, run)}."
        ),
        "The next scene mixes the rates.",
    )


def _cooperation(live: LiveRun, run: "Run") -> Iterator[Beat]:
    def caption() -> str:
        share = run.history.latest(2000)[:, SIMULATION, EVERYONE, 0].mean()
        return (
            f"With mixed rates {fate(run) or 'the cycle lasts'}, and cooperators have lately "
            f"averaged {share:.0%} of the players."
        )

    yield 4000, caption


SCENES = (
    Scene("Equal rates", "rsp-neutral-a", _START, _collapse),
    Scene("Mixed rates", "rsp-neutral-c", _START, _survival),
    Scene(
        "H3 crosses zero",
        "two-class",
        {"population.size": 2000, "population.start": [0.4, 0.3, 0.3]},
        _crossing,
        100,
        "hurwitz",
    ),
    Scene("A rescue", "rsp-neutral-a", _START, _rescue),
    Scene("Public goods", "public-goods-a", {}, _loners),
    Scene("Cooperators saved", "public-goods-c", {}, _cooperation),
)


class Tour:
    """Only the run's thread plays it."""

    def __init__(self, changes: Mapping[str, Any]) -> None:
        self.scenarios: list[Scenario] = [load(s.preset, {**changes, **s.changes}) for s in SCENES]
        self.index = 0
        self.looping = self.finished = False
        self._beat: Beat = (0, str)
        self._script: Iterator[Beat] = iter(())

    @property
    def caption(self) -> str:
        return self._beat[1]()

    def begin(self, live: LiveRun, index: int) -> None:
        live.restart(self.scenarios[index])
        assert live.run is not None
        self.index, self.finished = index, False
        self._script = SCENES[index].script(live, live.run)
        self._beat = next(self._script)

    def step(self, live: LiveRun, generations: int) -> None:
        """Beats fall on their generations, whatever the frame rate."""
        while generations and (run := live.run):
            count = (
                generations if self.finished else min(generations, self._beat[0] - run.generation)
            )
            run.advance(count)
            generations -= count
            if run.generation >= self._beat[0]:
                self._next_beat(live)

    def _next_beat(self, live: LiveRun) -> None:
        if (beat := next(self._script, None)) is not None:
            self._beat = beat
        elif self.index + 1 < len(SCENES) or self.looping:
            self.begin(live, (self.index + 1) % len(SCENES))
        else:
            self.finished = True
