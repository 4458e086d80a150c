"""What the theory expects of a scenario in the long run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cyclescope.analyses.leading import leading_strategy
from cyclescope.arrays import Floats
from cyclescope.files.scenario import Source, load
from cyclescope.reports import numbers
from cyclescope.reports.result import Result, aligned
from cyclescope.scenario import Scenario
from cyclescope.theory.attractors.attractor import Attractor
from cyclescope.theory.attractors.timescale import timescale, visible_period
from cyclescope.theory.stability.linearisation import linearise
from cyclescope.theory.validity import caveats, note_caveats

#: The first takes about a tenth of a second.
_EFFORTS = (1, 8)
LABELS = {"ode": "ODE", "generations": "with generations", "noise": "with chance too"}
UNBOUNDED = "grows until a strategy is lost"
_KINDS = {
    "point": "a rest point",
    "cycle": "a cycle",
    "chaos": "chaos",
    "edge": "the edge, where a strategy is lost",
}
_UNSETTLED = " (still changing when the search ended)"


class Outlook(NamedTuple):
    """The theory that is matched to the simulation, whatever the scenario's own may be."""

    #: [strategy], with chance. None where the swings widen until a strategy is lost.
    amplitudes: Floats | None
    #: How often chance then takes a share to the edge, per generation.
    edge_rate: float
    #: On the simulation's clock, without chance.
    attractor: Attractor
    #: The same if all rates were equal.
    at_equal_rates: Attractor


@dataclass(frozen=True, eq=False)
class Forecast(Result):
    """The long run in theory. Amplitudes are of a share from 0 to 1, and times in generations.

    ``amplitudes`` holds an array [strategy] for each theory, and ``amplitude`` its first entry.
    """

    scenario: Scenario = field(repr=False)
    #: Each share's long-run standard deviation under ``ode``, ``generations`` and ``noise``.
    #: None where the swings widen until a strategy is lost.
    amplitudes: dict[str, Floats | None]
    #: Those of its keys for which the search ran out of time, so that the figure may yet move.
    unsettled: tuple[str, ...]
    #: Reached from the start under ``theory.clock``, without noise.
    attractor: Attractor
    #: None where the theory may not describe the simulation, as on a network.
    outlook: Outlook | None = field(repr=False)
    #: Whether the shares go round, and if so about the period; else how long they take to move.
    swings: bool = field(repr=False)
    timescale: float = field(repr=False)

    @property
    def amplitude(self) -> dict[str, float | None]:
        """The first strategy's ``amplitudes``."""
        return self.amplitude_of(0)

    @property
    def expected(self) -> float | None:
        """The first strategy's amplitude to expect of the simulation, while all strategies last."""
        return self.expected_of(0)

    def amplitude_of(self, strategy: int) -> dict[str, float | None]:
        """The standard deviation of one strategy's share, by its index, under each theory."""
        return {level: _of(strategy, each) for level, each in self.amplitudes.items()}

    def expected_of(self, strategy: int) -> float | None:
        """As ``expected``, for the strategy with this index."""
        return _of(strategy, self.outlook.amplitudes) if self.outlook else None

    @property
    def clock(self) -> str:
        """The attractor's: ``continuous`` or ``generations``."""
        in_sequence = self.scenario.population.schedule == "sequential"
        return "continuous" if in_sequence else self.scenario.theory.clock

    @property
    def floquet_method(self) -> str | None:
        """What the attractor's ``floquet`` is, on its clock."""
        if self.attractor.floquet is None:
            return None
        return "contraction per turn" if self.clock == "generations" else "Floquet multiplier"

    def to_dict(self) -> dict[str, Any]:
        attractor = self.attractor
        return {
            "strategies": list(self.scenario.strategies),
            "amplitude": self.amplitude,
            "unsettled": list(self.unsettled),
            "expected_amplitude": self.expected,
            "applies_to_simulation": self.outlook is not None,
            "attractor": {
                "kind": attractor.kind,
                "period": attractor.period,
                "floquet": attractor.floquet,
                "lyapunov": attractor.lyapunov,
                "floquet_method": self.floquet_method,
                "clock": self.clock,
                "shares": None if attractor.amplitudes is None else attractor.shares.tolist(),
                "settled": attractor.settled,
            },
        }

    def _columns(self) -> Mapping[str, Sequence[Any]]:
        amplitudes = {f"amplitude_{level}": [value] for level, value in self.amplitude.items()}
        names = ("kind", "period", "floquet", "lyapunov")
        return amplitudes | {name: [getattr(self.attractor, name)] for name in names}

    def _lines(self) -> Iterator[str]:
        for caveat in caveats(self.scenario)[:1]:
            yield f"This is the theory alone ({caveat.brief}): no prediction for the simulation."
        theory = "theory with generations" if self.clock == "generations" else "ODE"
        sections = {f"Where the {theory} goes from the start": list(self._attractor_rows())}
        # The first strategy's are the figures of `--json`, even where another swings more.
        for strategy in sorted({0, leading_strategy(self.scenario)}):
            name = self.scenario.strategies[strategy]
            title = f"Amplitude of {name} in the long run (the standard deviation of its share)"
            sections[title] = list(self._amplitude_rows(strategy))
        lines = iter(aligned([row for rows in sections.values() for row in rows]))
        for title, rows in sections.items():
            yield title
            yield from (f"  {next(lines)}" for _ in rows)

    def _amplitude_rows(self, strategy: int) -> Iterator[tuple[str, str]]:
        own, expected = self.amplitude_of(strategy), self.expected_of(strategy)
        for level, value in own.items():
            text = _amplitude(value)
            if level in self.unsettled:
                text += _UNSETTLED
            if level == "noise" and self.outlook and value and value == expected:
                text += ", which the simulation should match"
            yield LABELS[level], text
        if self.outlook and expected != own["noise"]:
            yield "the simulation", f"{_amplitude(expected)}, by the players' own rates and rule"

    def _attractor_rows(self) -> Iterator[tuple[str, str]]:
        attractor = self.attractor
        kind = _KINDS[attractor.kind]
        if attractor.amplitudes is None:
            kind = "the edge: the swings widen without end"
        elif attractor.floquet == 1:
            kind = "a neutral cycle, whose size is set by the start"
        yield "attractor", kind + ("" if attractor.settled else _UNSETTLED)
        # Under chaos, further digits would be sampling error.
        digits = 2 if attractor.kind == "chaos" else 4
        if attractor.amplitudes is not None:
            shares = (numbers.plain(numbers.settled(s, 7), digits) for s in attractor.shares)
            named = map(" ".join, zip(self.scenario.strategies, shares, strict=True))
            yield "mean shares" if attractor.swings else "shares", ", ".join(named)
        if attractor.period is not None:
            yield "period", f"{numbers.fixed(attractor.period, 1)} generations"
        if attractor.floquet is not None and self.clock == "generations":
            factor = numbers.plain(attractor.floquet, 3)
            yield "contraction", f"{factor} a turn, in place of a Floquet multiplier"
        elif attractor.floquet is not None:
            yield "Floquet multiplier", numbers.plain(numbers.settled(attractor.floquet, 7), 4)
        if attractor.lyapunov is not None:
            yield "Lyapunov exponent", f"{numbers.figure(attractor.lyapunov, digits)} a generation"


def forecast(scenario: Source) -> Forecast:
    """The long-run amplitudes of the three theories, and the attractor. It takes about a second.

    Amplitudes are standard deviations of the first strategy's share. Periods are in generations,
    and Lyapunov exponents per generation.
    """
    scenario = load(scenario)
    note_caveats(scenario)
    return _forecast(scenario, _EFFORTS[-1])


def forecasts(scenario: Scenario) -> Iterator[Forecast]:
    """A quick forecast, and then the one that ``forecast`` returns. Neither holds the GIL.

    Raises ``CancelledError`` once the pool that runs this thread asks it to stop.
    """
    for effort in _EFFORTS:
        yield _forecast(scenario, effort)


def _forecast(scenario: Scenario, effort: float) -> Forecast:
    from cyclescope.theory.attractors.prediction import Prediction

    own = Prediction(scenario, effort)
    outlook = None
    if not caveats(scenario):
        matched = own.matched
        outlook = Outlook(*matched.noise, matched.generations, matched.levelled.generations)
    linear = linearise(scenario)
    reached = outlook.attractor if outlook else own.generations
    # An oscillation about the equilibrium counts only if the orbit stays near that.
    circling = reached.kind == "point" and visible_period(linear) is not None
    clocks = {"ode": own.ode, "generations": own.generations}
    amplitudes = {level: found.amplitudes for level, found in clocks.items()}
    return Forecast(
        scenario,
        amplitudes | {"noise": own.noise.amplitudes},
        tuple(level for level, found in clocks.items() if not found.settled),
        own.generations if scenario.theory.clock == "generations" else own.ode,
        outlook,
        swings=circling or reached.swings,
        timescale=timescale(scenario, linear),
    )


def _of(strategy: int, amplitudes: Floats | None) -> float | None:
    return None if amplitudes is None else float(amplitudes[strategy])


def _amplitude(value: float | None) -> str:
    if value is None:
        return UNBOUNDED
    return numbers.fixed(value, 3) if value >= 0.01 else numbers.figure(value, 2)
