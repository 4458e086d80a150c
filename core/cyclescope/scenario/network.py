"""The ``[network]`` table."""

import os
import re
from typing import Any, ClassVar, Self

from cyclescope.errors import InputError
from cyclescope.scenario.networks import NETWORKS, Topology
from cyclescope.scenario.networks.given import FORMS, is_graph, links_of
from cyclescope.scenario.networks.links import unpacked
from cyclescope.schema.parameters import declare
from cyclescope.schema.tables import Table

WELL_MIXED = "well-mixed"
#: The kind of a user's own network.
LISTED = "file"
#: Two numbers from 1, or two names from the header.
Columns = tuple[int | str, int | str]


def _kinds_with(key: str) -> tuple[str, tuple[str, ...]]:
    return "kind", tuple(kind for kind, topology in NETWORKS.items() if key in topology.keys)


def _checked_links(text: str) -> str:
    unpacked(text)
    return text


def _checked_columns(columns: Columns) -> Columns:
    numbers = all(isinstance(column, int) and column >= 1 for column in columns)
    names = all(isinstance(column, str) and column for column in columns)
    if not (numbers or names) or columns[0] == columns[1]:
        raise ValueError
    return columns


def _typed_columns(text: str) -> list[int | str]:
    """From "2,3" or "from to", as they are typed without brackets."""
    words = [word.strip() for word in text.split("," if "," in text else None)]
    return [int(word) if re.fullmatch(r"\d{1,9}", word) else word for word in words]


class Network(Table):
    prefix: ClassVar[str] = "network."

    kind: str = declare(
        WELL_MIXED, "network", "Who meets whom.",
        choices=(WELL_MIXED, *NETWORKS), restarts=True, omit_default=True,
    )  # fmt: skip
    neighbours: int = declare(
        4, "neighbours", "A player's links: 4 or 8 on a lattice, the mean among hubs.", "k",
        limits=(2, 1000), step=2, whole=True, span=(2, 22),
        needs=_kinds_with("neighbours"), omit_default=True,
    )  # fmt: skip
    rewiring: float = declare(
        0.0, "rewiring", "The fraction of links replaced by random ones.", "q",
        limits=(0, 1), step=0.02, span=(0, 0.4),
        needs=_kinds_with("rewiring"), omit_default=True,
    )  # fmt: skip
    wrap: bool = declare(
        True, "wrap edges", "Whether opposite edges are joined.",
        switch=True, needs=_kinds_with("wrap"), omit_default=True,
    )  # fmt: skip
    self_play: bool = declare(
        False, "self-play", "Whether each player also plays itself.",
        switch=True, needs=("kind", tuple(NETWORKS)), omit_default=True,
    )  # fmt: skip
    file: str | None = declare(
        None, "network file", "A network's file. Loading the scenario turns it into links.",
        form="the path of a network's file", restarts=True, needs=_kinds_with("file"),
    )  # fmt: skip
    columns: Columns | None = declare(
        None, "node columns", "The columns of that file which hold the nodes.",
        form="two different numbers from 1, or two names from the header",
        restarts=True, tidy=_checked_columns, needs=_kinds_with("file"),
    )  # fmt: skip
    links: str | None = declare(
        None, "links", "The links of your own network.",
        form=FORMS, restarts=True, tidy=_checked_links, needs=_kinds_with("links"), shown=False,
    )  # fmt: skip

    @classmethod
    def of(cls, value: object) -> Self:
        return cls(links=value) if is_graph(value) else super().of(value)

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = dict(values)
        if is_graph(values.get("file")):
            values["links"] = values.pop("file")
        if isinstance(values.get("file"), os.PathLike):
            values["file"] = os.fspath(values["file"])
        if isinstance(values.get("columns"), str):
            values["columns"] = _typed_columns(values["columns"])
        if not isinstance(values.get("links"), str | None):
            values["links"] = links_of(values["links"])
        if values.get("file") is not None or values.get("links") is not None:
            values.setdefault("kind", LISTED)
        return values

    def validate(self) -> None:
        given = [key for key in ("file", "links") if getattr(self, key) is not None]
        if self.kind == LISTED and not given:
            raise InputError(f'network.file: found nothing; kind "{LISTED}" needs an edge list')
        if self.kind != LISTED and given:
            raise InputError(
                f'network.kind: found "{self.kind}"; network.{given[0]} needs "{LISTED}"'
            )
        if len(given) > 1:
            raise InputError("network.file: allowed: in place of network.links, not beside them")
        if self.columns is not None and self.file is None:
            raise InputError("network.columns: allowed: together with network.file")

    @property
    def is_well_mixed(self) -> bool:
        return self.kind == WELL_MIXED

    def topology(self, size: int) -> Topology | None:
        """None if the population is well mixed."""
        if self.file is not None:
            raise InputError("network.file: not read yet; pass the scenario to cyclescope.load")
        if self.is_well_mixed:
            return None
        kind = NETWORKS[self.kind]
        return kind(size, **{key: getattr(self, key) for key in kind.keys if key != "file"})
