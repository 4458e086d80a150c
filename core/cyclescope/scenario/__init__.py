"""The one validated, immutable value that describes an experiment."""

from collections.abc import Mapping
from typing import Any, Self

from cyclescope.scenario.keys import replaced
from cyclescope.scenario.tables import ScenarioTables


class Scenario(ScenarioTables):
    """A game, a population with its network and adaptation rates, and the theory beside it.

    Tables are given as dictionaries: ``Scenario(game={"epsilon": -0.1}, seed=7)``.
    """

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with dotted keys changed, as in ``{"rates.spread": 0}``. None is the default."""
        return replaced(self, changes)
