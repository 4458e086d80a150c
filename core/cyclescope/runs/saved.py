"""A whole run in one file: a zip archive of a JSON header and NumPy arrays, with no pickle."""

import dataclasses
import io
import json
import os
import zipfile
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from cyclescope.arrays import State
from cyclescope.files import atomic
from cyclescope.files.archive import FORMAT, HEADER, LINKS, RunHeader, opened
from cyclescope.runs.events import Event, standing
from cyclescope.runs.history import RECENT, SPANS
from cyclescope.runs.run import Run
from cyclescope.scenario import Scenario

# Room for an array's header, and for the whole of a small array.
_SLACK = 65_536


def save_run(run: Run, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write a run with its history and its generator's state."""
    tables = run.scenario.to_dict()
    links = tables.get("network", {}).pop("links", None)
    header = {
        "format": FORMAT,
        "scenario": tables,
        "first_extinction": run.first_extinction,
        "events": [dataclasses.asdict(event) for event in run.events],
    }
    with (
        atomic.replacing(Path(path), overwrite=overwrite) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(HEADER, json.dumps(header, indent=1))
        if links is not None:
            archive.writestr(LINKS, links)
        for name, part in _parts(run).items():
            for key, array in part.state().items():
                with archive.open(f"{name}/{key}.npy", "w") as member:
                    np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)


def open_run(path: str | os.PathLike[str]) -> Run:
    """A saved run, which continues exactly as if it had never stopped."""
    with opened(Path(path)) as (archive, header):
        return _restore(archive, header)


def _restore(archive: zipfile.ZipFile, header: RunHeader) -> Run:
    events, scenario = msgspec.convert(header.events, list[Event]), Scenario(**header.scenario)
    _check_members(archive, scenario)

    run = Run(scenario)
    for name, part in _parts(run).items():
        part.restore(_read_like(archive, name, part.state()))
    if run.history.length != run.generation + 1:
        raise ValueError("its history and its population disagree")
    # Earlier releases kept a loss after mutation had undone it.
    run.events.extend(standing(events, scenario.game, run.simulation.counts[:1]))
    run.first_extinction = header.first_extinction
    return run


def _check_members(archive: zipfile.ZipFile, scenario: Scenario) -> None:
    """Refuse missing, short and corrupt arrays before the engine takes its memory."""
    size = scenario.game.shape.roles * scenario.population.size
    strategies = len(scenario.strategies)
    earnings = "earnings_offset" if scenario.network.is_well_mixed else "earnings"
    # The bytes of each array that every such run has. The theory's are small, and vary.
    expected = {
        "simulation/generator": 32,
        "simulation/clock": 16,
        "simulation/strategy": size,
        f"simulation/{earnings}": 8 * size,
        "history/recent": 8 * RECENT * 2 * 3 * strategies,
        "history/spans": 8 * 3 * SPANS * 2 * 3 * strategies,
        "history/extent": 16,
        "orbit/origin": 0,
        "orbit/shares": 0,
        "orbit/position": 8,
    }
    for name, least in expected.items():
        length, most = 0, least + _SLACK
        with archive.open(f"{name}.npy") as member:
            while length <= most and (piece := member.read(1 << 20)):
                length += len(piece)
        if not least < length <= most:
            raise ValueError(f"{name} does not fit the scenario")


def _read_like(archive: zipfile.ZipFile, name: str, fresh: State) -> State:
    """Arrays shaped like a fresh run's. The file is never trusted for how much to allocate."""
    state = {}
    for key, like in fresh.items():
        with archive.open(f"{name}/{key}.npy") as member:
            data = io.BytesIO(member.read(like.nbytes + 4096))
        np.lib.format.read_magic(data)
        shape, _, dtype = np.lib.format.read_array_header_1_0(data)
        if shape != like.shape or dtype.newbyteorder("=") != like.dtype:
            raise ValueError(f"{name}/{key} does not fit the scenario")
        data.seek(0)
        state[key] = np.lib.format.read_array(data, allow_pickle=False).astype(like.dtype)
    return state


def _parts(run: Run) -> dict[str, Any]:
    return {"simulation": run.simulation, "orbit": run.orbit, "history": run.history}
