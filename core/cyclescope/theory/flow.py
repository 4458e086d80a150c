"""The extended replicator equation of a scenario, and its exact Jacobian.

With K classes of weight w_k, rate L_k and shares x^k, and with X = Σ w_k x^k:

    dx^k_i/dt = L_k Σ_j [x^k_j T_i G_ij(X) − x^k_i T_j G_ji(X)] + ν a_k (1/m − x^k_i)

The rule gives G, and the sum runs over the m strategies of i's role. T holds the shares among
those who are copied. It is X, unless rates apply to the teacher: then it weights each class by its
rate, and every class learns at the mean rate. Under a rule that copies nobody, T is 1. The
activity a_k is 1 unless the classes differ in degree, as ``degrees`` explains.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cyclescope.arrays import Floats, Integers
from cyclescope.errors import InputError
from cyclescope.reports import numbers
from cyclescope.scenario import Scenario
from cyclescope.scenario.games.base import PayoffTable
from cyclescope.scenario.games.shape import Shape
from cyclescope.scenario.rules.base import Prospects, Rule, Tuning
from cyclescope.theory.degrees import degree_classes

#: The most e-foldings a generation that the ODE is asked to follow.
FASTEST_FLOW = 2000.0
# Relative to the flow's speed: what rounding leaves where all of the Jacobian cancels.
_NO_MOTION = 1e-14


@dataclass(frozen=True)
class Flow:
    table: PayoffTable
    shape: Shape
    rule: Rule
    tuning: Tuning
    #: β_k and w_k, slowest first unless the scenario gives the theory its own rates.
    rates: Floats
    weights: Floats
    #: [class, strategy]: L_k, which is 2 β_k (1 − μ), times 2/c where G is a probability.
    learning: Floats
    #: [class, strategy]: the class's weight in T.
    teaching: Floats
    #: [class, 1]: a_k, how often a player updates, relative to the average one.
    activity: Floats
    #: ν, the rate of mutation in the flow's time unit.
    mutation: float
    time_per_generation: float
    #: Whether a generation's updates take effect together. If not, there is no generation clock.
    simultaneous: bool
    discrete: bool
    #: n, if the chance of that many players is added.
    players: int | None
    #: Pairing gives 2π_i the variance noise_spread·E[π_i²] − noise_offset·E[π_i]².
    noise_spread: float
    noise_offset: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Flow":
        population, theory, rule = scenario.population, scenario.theory, scenario.rule
        meetings, shape = scenario.meetings, scenario.game.shape
        games = meetings.games_per_player
        turnover = population.update_count / population.size
        to_generations = turnover * games / 4
        if theory.rates is None:
            rates, weights = scenario.rate_classes(theory.classes)
            rates, time = rates * to_generations, 1.0
        else:
            rates = np.tile(theory.rates, (shape.roles, 1))
            weights = np.full(len(theory.rates), 1 / len(theory.rates))
            time = to_generations * scenario.mean_rate / float(rates.mean())
        learning = rates[shape.role_of].T
        teaching = np.outer(weights, np.ones(shape.strategies))
        if scenario.rates.applies_to == "teacher":
            mean = weights @ learning
            teaching *= np.divide(learning, mean, out=np.ones_like(learning), where=mean > 0)
            learning = np.tile(mean, (len(weights), 1))
        learning = 2 * learning * (1 - population.mutation)
        table = rule.perceived(scenario.game).table
        tuning = rule.tuning(scenario)
        noise = (2 / (games * meetings.playing)) ** 2 if tuning.noisy else 0.0
        simultaneous = population.schedule != "sequential"
        flow = cls(
            table=replace(table, payoffs=meetings.playing * table.payoffs),
            shape=shape,
            rule=rule,
            tuning=tuning,
            rates=rates.mean(axis=0),
            weights=weights,
            learning=learning * (2 / games) if rule.rate_is_probability else learning,
            teaching=teaching,
            activity=np.ones((len(weights), 1)),
            mutation=turnover * population.mutation / time,
            time_per_generation=time,
            simultaneous=simultaneous,
            discrete=simultaneous and theory.level != "ode",
            players=population.size if theory.noise else None,
            noise_spread=noise * meetings.variance_spread,
            noise_offset=noise * meetings.variance_offset,
        )
        return flow._by_degree(scenario) if scenario.theory_has_hubs else flow

    def _by_degree(self, scenario: Scenario) -> "Flow":
        """Each class divided by degree, from the fewest links to the most."""
        links, weights = degree_classes(scenario.degrees)
        # Where everyone updates at once, a hub does so no more often than the rest.
        activity = np.ones_like(links) if scenario.population.schedule == "synchronous" else links

        def divided(by_class: Floats, by_degree: Floats) -> Floats:
            return np.asarray(np.kron(by_class, by_degree[:, None]), float)

        return replace(
            self,
            rates=self.rates.repeat(len(weights)),
            weights=np.outer(self.weights, weights).ravel(),
            learning=divided(self.learning, activity),
            teaching=divided(self.teaching, weights * links),
            activity=divided(self.activity, activity),
        )

    @property
    def speed(self) -> float:
        """About how many e-foldings a generation the fastest share can make."""
        steepness = self.rule.steepness(self.tuning, float(np.ptp(self.table.payoffs)))
        return (float(self.learning.max()) * steepness + self.mutation) * self.time_per_generation

    @property
    def invents(self) -> bool:
        """Whether a strategy that nobody has comes back."""
        return self.mutation > 0 or not self.rule.imitates

    @property
    def centre(self) -> Floats:
        """The state in which all shares are equal."""
        return self.everywhere(self.shape.centre)

    def check_speed(self) -> None:
        if self.speed > FASTEST_FLOW and not self.discrete:
            raise InputError(
                f"rates.mean: the ODE would move at {numbers.general(self.speed, 3)} a generation, "
                f"and it follows up to {numbers.count(FASTEST_FLOW)}; "
                "lower the rates or the payoffs"
            )

    def among(self, present: Sequence[int] | Integers) -> "Flow":
        """The flow on the face where only these strategies are played."""
        return replace(
            self,
            table=self.table.among(present),
            shape=self.shape.among(present),
            learning=self.learning[:, present],
            teaching=self.teaching[:, present],
        )

    def merged(self) -> "Flow":
        """The same motion from a common start, with one class if all learn at one rate."""
        if np.ptp(self.learning, axis=0).any() or np.ptp(self.activity):
            return self
        return replace(
            self,
            rates=np.array([self.weights @ self.rates]),
            weights=np.ones(1),
            learning=self.learning[:1],
            activity=self.activity[:1],
            teaching=np.ones((1, self.shape.strategies)),
        )

    def everywhere(self, shares: Floats) -> Floats:
        """The state in which every class has these shares."""
        return np.tile(shares, (len(self.weights), 1))

    def switching(self, pooled: Floats, *, gradient: bool = False) -> tuple[Floats, Floats]:
        """G [i, j], and its derivative [i, j, pooled share], which is empty unless asked for."""
        payoffs, chances = self.table.payoffs, self.table.chances(pooled)
        d_shares = np.eye(len(pooled), len(pooled) if gradient else 0)
        d_chances = self.table.chance_gradient(pooled) if gradient else np.empty((len(chances), 0))
        means, d_means = payoffs @ chances, payoffs @ d_chances
        squares = self.noise_spread * payoffs**2
        noise = np.maximum(squares @ chances - self.noise_offset * means**2, 0)
        d_noise = squares @ d_chances - 2 * self.noise_offset * means[:, None] * d_means
        whole = Prospects(pooled, means, noise, d_shares, d_means, d_noise, payoffs)
        value = np.zeros((len(pooled), len(pooled)))
        slopes = np.zeros((len(pooled), *d_shares.shape))
        for part in self.shape.parts:
            own = Prospects(*(array[part] for array in whole))
            value[part, part], slopes[part, part] = self.rule.switching(self.tuning, own)
        return value, slopes

    def velocity(self, state: Floats) -> Floats:
        """dx/dt at the shares [class, strategy]."""
        return self._velocity(state, self.switching(self.weights @ state)[0])

    def _models(self, state: Floats) -> Floats:
        """T"""
        models: Floats = (self.teaching * state).sum(axis=0)
        return models if self.rule.imitates else np.ones_like(models)

    def _velocity(self, state: Floats, value: Floats) -> Floats:
        models = self._models(state)
        net = models * (state @ value.T) - state * (models @ value)
        mutants = self.mutation * self.activity * (self.shape.centre - state)
        velocity: Floats = self.learning * net + mutants
        return velocity

    def jacobian(self, state: Floats) -> Floats:
        """The Jacobian without each role's last strategy, class by class: (x1, x2, y1, y2)."""
        jacobian = self.shape.reduced(self.linearised(state)[1])
        if abs(jacobian).max(initial=0) * self.time_per_generation < _NO_MOTION * self.speed:
            jacobian.fill(0)
        return jacobian

    def linearised(self, state: Floats) -> tuple[Floats, Floats]:
        """The velocity, and its derivative by each share: [class, strategy, class, strategy]."""
        classes, strategies = state.shape
        models, identity = self._models(state), np.eye(strategies)
        value, slopes = self.switching(self.weights @ state, gradient=True)
        gained = models[:, None] * np.einsum("kj,ijl->kil", state, slopes)
        lost = state[:, :, None] * np.einsum("j,jil->il", models, slopes)
        full = (gained - lost)[:, :, None, :] * self.weights[:, None]
        if self.rule.imitates:
            by_models = identity * (state @ value.T)[:, :, None] - state[:, :, None] * value.T
            full += by_models[:, :, None, :] * self.teaching
        by_own = models[:, None] * value - identity * (models @ value)
        full += by_own[:, None, :] * np.eye(classes)[:, None, :, None]
        full *= self.learning[:, :, None, None]
        full -= self.mutation * np.diag(self.activity.repeat(strategies)).reshape(full.shape)
        return self._velocity(state, value), full
