"""Scenario files, presets, and the command line that stands for a scenario."""

import os
import re
import shlex
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from cyclescope.errors import InputError, suggestion
from cyclescope.files import archive, atomic
from cyclescope.files.matrix import parse_matrix
from cyclescope.files.text import read_text
from cyclescope.scenario import Scenario
from cyclescope.scenario.effects import note_idle_keys
from cyclescope.scenario.keys import flattened
from cyclescope.scenario.presets import DEFAULT_PRESET, PRESET_FOLDER, PRESETS

#: What stands for a scenario in the public functions.
Source = Scenario | str | os.PathLike[str]
_TOML_LINE = re.compile(
    r"""^\s*(\[\s*[A-Za-z_.]+\s*\]\s*(#.*)?$|(?!sep=)[A-Za-z_][\w.]*\s*=)""", re.MULTILINE
)


def presets() -> dict[str, Scenario]:
    """The scenarios that come with the package, by name."""
    return {name: load(name) for name in PRESETS}


def load(source: Source = DEFAULT_PRESET, changes: Mapping[str, Any] | None = None) -> Scenario:
    """The scenario of a preset, a scenario file, a matrix or a saved run, with keys changed."""
    scenario = source if isinstance(source, Scenario) else _read(locate(source))
    if changes:
        scenario = changed(scenario, changes)
        note_idle_keys(scenario, changes)
    return scenario


def changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """As ``Scenario.replace``, where ``game.file`` may name a matrix to read."""
    changes = dict(changes)
    if "game.file" in changes:
        game = _with_file({"file": changes.pop("game.file")}, Path())
        changes = {"game.strategies": None} | {f"game.{k}": v for k, v in game.items()} | changes
    return scenario.replace(changes) if changes else scenario


def locate(source: str | os.PathLike[str]) -> Path:
    """The file that a preset's name or a path stands for. A name wins over a file so named."""
    text = os.fspath(source)
    if isinstance(source, str) and text.lower() in PRESETS:
        return PRESET_FOLDER / f"{text.lower()}.toml"
    path = Path(os.path.expanduser(text))
    if not text or not os.path.exists(path):
        hint = "" if re.search(r"[./\\]", text) else f", nor a preset; {suggestion(text, PRESETS)}"
        raise InputError(f"{text[:200] or 'an empty name'}: no such file{hint}")
    return path


def save_scenario(
    scenario: Source, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Write a scenario as TOML."""
    atomic.write_text(Path(path), tomli_w.dumps(load(scenario).to_dict()), overwrite=overwrite)


def command_line(scenario: Scenario) -> str:
    """The shortest command that opens this scenario from a preset."""
    wanted, commands = flattened(scenario), []
    for name, preset in presets().items():
        base = preset.replace({"game.kind": scenario.game.kind})
        kind = {} if base == preset else {"game.kind": scenario.game.kind}
        given = flattened(base)
        changes = kind | {k: wanted.get(k) for k in given | wanted if given.get(k) != wanted.get(k)}
        changes.pop("description", None)
        # A change can reset another key, which must then be given as well.
        reached = flattened(preset.replace(changes))
        changes |= {k: v for k, v in wanted.items() if reached.get(k) != v and k != "description"}
        words = ["cyclescope", name]
        for key, value in changes.items():
            words += (
                ["--seed", str(value)] if key == "seed" else ["--set", f"{key}={toml_value(value)}"]
            )
        commands.append(shlex.join(words))
    return min(commands, key=len)


def toml_value(value: Any) -> str:
    """A value on one line, as ``--set`` reads it."""
    if value is None:
        return "auto"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml_value(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, str) and re.fullmatch(
        r"(?!(auto|true|false|inf|nan)$)[a-z][a-z-]*", value, re.I
    ):
        return value
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return tomli_w.dumps({"v": int(value) if whole else value})[4:].strip()


def _read(path: Path) -> Scenario:
    if archive.is_saved_run(path):
        return archive.saved_scenario(path)
    text = read_text(path)
    suffix = path.suffix.lower()
    if suffix == ".toml" or (suffix not in (".csv", ".tsv") and _TOML_LINE.search(text)):
        tables = _parse_toml(text, path)
    else:
        tables = {"name": path.stem[:24].strip() or None, "game": parse_matrix(text, path)}
    try:
        if isinstance(game := tables.get("game"), dict) and "file" in game:
            tables["game"] = _with_file(game, path.parent)
        return Scenario(**tables)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse_toml(text: str, path: Path) -> dict[str, Any]:
    # A word processor's minus, quotes and spaces are tried only if the text fails as it is.
    plain = text.translate(str.maketrans("−–“”\xa0", '--"" '))
    errors = []
    for attempt in (text, plain):
        try:
            tables: dict[str, Any] = _lower_keys(tomllib.loads(attempt), path)
        except (ValueError, RecursionError) as error:
            if isinstance(error, InputError):
                raise
            errors.append(error)
        else:
            return tables
    raise InputError(f"{path}: not valid TOML: {errors[0]}")


def _lower_keys(value: Any, path: Path) -> Any:
    if isinstance(value, list):
        return [_lower_keys(entry, path) for entry in value]
    if not isinstance(value, dict):
        return value
    lowered = {}
    for key, entry in value.items():
        if key.lower() in lowered:
            raise InputError(
                f"{path}: the key {key.lower()} is given twice, in different letter case"
            )
        lowered[key.lower()] = _lower_keys(entry, path)
    return lowered


def _with_file(game: dict[str, Any], folder: Path) -> dict[str, Any]:
    rest = {key: value for key, value in game.items() if key != "file"}
    if not isinstance(game["file"], str) or "payoffs" in rest:
        raise InputError("game.file: allowed: the path of a matrix file, in place of game.payoffs")
    path = folder / os.path.expanduser(game["file"])
    return {"kind": "matrix", **parse_matrix(read_text(path), path), **rest}
