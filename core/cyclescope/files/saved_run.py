"""A whole run in one file: a zip archive of a JSON header and NumPy arrays, with no pickle."""

import dataclasses
import io
import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import msgspec
import numpy as np

from cyclescope.arrays import State
from cyclescope.errors import InputError
from cyclescope.events import Event
from cyclescope.files import atomic
from cyclescope.files.text import explain
from cyclescope.scenario import Scenario

if TYPE_CHECKING:
    from cyclescope.run import Run

FORMAT = 1
SUFFIX = ".csrun"
_HEADER = "run.json"
_LARGEST_HEADER = 2_000_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    msgspec.ValidationError,
    EOFError,
    KeyError,
    ValueError,
    TypeError,
    RuntimeError,
)


class _Header(msgspec.Struct):
    format: Literal[1]
    scenario: dict[str, Any]
    first_extinction: int | None
    events: list[Event]


def is_saved_run(path: Path) -> bool:
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(30 + len(_HEADER))[30:] == _HEADER.encode()
    except OSError:
        return False


def save_run(run: "Run", path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write a run with its history and its generator's state."""
    header = {
        "format": FORMAT,
        "scenario": run.scenario.to_dict(),
        "first_extinction": run.first_extinction,
        "events": [dataclasses.asdict(event) for event in run.events],
    }
    with (
        atomic.replacing(Path(path), overwrite=overwrite) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_HEADER, json.dumps(header, indent=1))
        for name, part in _parts(run).items():
            for key, array in part.state().items():
                with archive.open(f"{name}/{key}.npy", "w") as member:
                    np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)


def saved_scenario(path: Path) -> Scenario:
    """The scenario of a saved run, read without starting the engine."""
    return _open(path, whole=False)[0]


def open_run(path: str | os.PathLike[str]) -> "Run":
    """A saved run, which continues exactly as if it had never stopped."""
    run = _open(Path(path), whole=True)[1]
    assert run is not None
    return run


def _open(path: Path, *, whole: bool) -> tuple[Scenario, "Run | None"]:
    try:
        with zipfile.ZipFile(path) as archive:
            header = _read_header(archive)
            scenario = Scenario(**header.scenario)
            return scenario, _restore(archive, header, scenario) if whole else None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise explain(path, error) from None
    except _DAMAGE as error:
        cause = str(error).splitlines()[0].strip("\"'") if str(error) else "it ends early"
        raise InputError(f"{path}: damaged, or not a saved run: {cause[:80]}") from None


def _read_header(archive: zipfile.ZipFile) -> _Header:
    with archive.open(_HEADER) as member:
        fields = json.loads(member.read(_LARGEST_HEADER))
    if isinstance(version := fields["format"], int) and version > FORMAT:
        raise InputError(
            f"saved by a newer cyclescope, in format {version}; this one reads up to {FORMAT}"
        )
    return msgspec.convert(fields, _Header)


def _restore(archive: zipfile.ZipFile, header: _Header, scenario: Scenario) -> "Run":
    from cyclescope.run import Run

    run = Run(scenario)
    for name, part in _parts(run).items():
        part.restore(_read_like(archive, name, part.state()))
    if run.history.length != run.generation + 1:
        raise ValueError("its history and its population disagree")
    run.events.extend(header.events)
    run.first_extinction = header.first_extinction
    return run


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


def _parts(run: "Run") -> dict[str, Any]:
    return {"simulation": run.simulation, "orbit": run.orbit, "history": run.history}
