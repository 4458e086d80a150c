"""Scenario files, presets, and the command line that stands for a scenario.

The readers of matrices and edge lists are imported when needed, so that a preset opens sooner.
"""

import os
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w
from numpy.typing import ArrayLike

from cyclescope.errors import InputError, quoted, suggestion
from cyclescope.files import archive, atomic
from cyclescope.files.text import as_text, read_bytes
from cyclescope.notes import note
from cyclescope.scenario import Scenario
from cyclescope.scenario.effects import note_idle_keys
from cyclescope.scenario.keys import TABLES, flattened
from cyclescope.scenario.network import Network
from cyclescope.scenario.presets import DEFAULT_PRESET, PRESET_FOLDER, PRESETS
from cyclescope.scenario.settings import without_fractions
from cyclescope.schema.toml import parse_toml

#: What stands for a scenario in the public functions.
Source = Scenario | str | os.PathLike[str] | Mapping[str, Any] | ArrayLike
_TOML_LINE = re.compile(
    r"(?m)^[ \t]*+(\[ *+[A-Za-z_.]++ *+\][ \t]*+(#.*)?$|(?!sep=)[A-Za-z_][\w.]*+[ \t]*+=)"
)
_TABLE = f"(?:{'|'.join(TABLES)})"
# A line that only a scenario has. "game = [0 7; 2 6]" is somebody's variable.
_SCENARIO_LINE = re.compile(
    rf"(?mi)^[ \t]*+(\[++ *+{_TABLE}[\w.]*+ *+\]++[ \t]*+(#|$)"
    rf"|{_TABLE}(\.\w++| *+= *+\{{ *+\w++) *+=)"
)
_BARE_WORD = re.compile(r"(?i)(?!(auto|true|false|inf|nan)$)[a-z][a-z-]*")
#: Longer links are saved beside a scenario, and stand in a command line as a file's name.
_LONGEST_SAVED_LINKS, _LONGEST_TYPED_LINKS = 500_000, 1000


def presets() -> dict[str, Scenario]:
    """The scenarios that come with the package, by name."""
    return {name: load(name) for name in PRESETS}


def load(source: Source = DEFAULT_PRESET, changes: Mapping[str, Any] | None = None) -> Scenario:
    """The scenario that a source stands for, with dotted keys changed.

    A source is a preset's name; the path of a scenario, a matrix or a saved run; a payoff matrix
    [row, column] as an array, nested lists or a DataFrame; or a dictionary of tables.
    """
    changes = dict(changes or {})
    # Alone, the key is for the file that the source names, which may not open without it.
    columns = None if "network.file" in changes else changes.pop("network.columns", None)
    if columns is not None and isinstance(changes.get("network"), Mapping):
        changes["network"], columns = {**changes["network"], "columns": columns}, None
    scenario = _with_links(_scenario_of(source, columns))
    if changes:
        scenario = changed(scenario, changes)
        note_idle_keys(scenario, changes)
    return scenario


def changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """As ``Scenario.replace``, where ``game.file`` and ``network.file`` may name files to read."""
    changes = dict(changes)
    if "game.file" in changes:
        game = _with_file({"file": changes.pop("game.file")}, Path())
        changes = {"game.strategies": None} | {f"game.{k}": v for k, v in game.items()} | changes
    if _is_path(changes.get("network.file")):
        file, columns = changes.pop("network.file"), changes.pop("network.columns", None)
        changes["network.links"] = _read_links(file, columns, Path())
    return _with_links(scenario.replace(changes)) if changes else scenario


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
    """Write a scenario as TOML. A large network of one's own goes into an edge list beside it."""
    tables, path = load(scenario).to_dict(), Path(path)
    network = tables.get("network", {})
    with atomic.replacing(path, overwrite=overwrite) as file:
        if len(network.get("links", "")) > _LONGEST_SAVED_LINKS:
            from cyclescope.files import edge_lists

            beside = path.with_name(f"{path.name}.links.csv")
            atomic.write_text(beside, edge_lists.as_csv(network.pop("links")), overwrite=overwrite)
            network["file"] = beside.name
            note(f"the links are saved in {beside}; keep the two files together")
        file.write(tomli_w.dumps(tables).encode())


def command_line(scenario: Scenario) -> str:
    """The shortest command that opens this scenario from a preset."""
    wanted, commands = flattened(scenario), []
    for name, preset in presets().items():
        try:
            base = preset.replace({"game.kind": scenario.game.kind})
        except InputError:
            continue  # Not every game suits every rule and network.
        kind = {} if base == preset else {"game.kind": scenario.game.kind}
        given = flattened(base)
        changes = kind | {k: wanted.get(k) for k in given | wanted if given.get(k) != wanted.get(k)}
        changes.pop("description", None)
        # A change can reset another key, which must then be given as well.
        reached = flattened(preset.replace(changes))
        changes |= {k: v for k, v in wanted.items() if reached.get(k) != v and k != "description"}
        if len(changes.get("network.links") or "") > _LONGEST_TYPED_LINKS:
            del changes["network.links"]
            changes["network.file"] = "YOUR-EDGE-LIST"
        words = ["cyclescope", name]
        for key, value in changes.items():
            setting = f"{key}={toml_value(value)}"
            words += ["--seed", str(value)] if key == "seed" else ["--set", setting]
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
    if isinstance(value, str) and _BARE_WORD.fullmatch(value):
        return value
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return tomli_w.dumps({"v": int(value) if whole else value})[4:].strip()


def _scenario_of(source: Source, columns: object = None) -> Scenario:
    if isinstance(source, str | os.PathLike):
        return _read(locate(source), columns)
    if columns is not None:
        return _scenario_of(source).replace({"network.columns": columns})
    if isinstance(source, Scenario):
        return source
    if isinstance(source, Mapping) and all(isinstance(key, str) for key in source):
        return Scenario(**source)
    if isinstance(source, list | tuple) or hasattr(source, "__array__"):
        from cyclescope.files import matrices

        return Scenario(game=matrices.matrix_of(source).to_dict())
    raise InputError(
        f"scenario: found {quoted(source)}; "
        "allowed: a Scenario, a preset's name, a path, an array or a DataFrame"
    )


def _read(path: Path, columns: object) -> Scenario:
    if archive.is_saved_run(path):
        return _scenario_of(archive.saved_scenario(path), columns)
    data = read_bytes(path)
    if _is_toml(data, path):
        tables = _parse_toml(as_text(data, path), path)
        if not tables:
            raise InputError(f"{path}: the file is empty, or has only comments; it sets no key")
    else:
        from cyclescope.files import matrices

        matrix = matrices.decode_matrix(data, path)
        tables = {"name": path.stem[:24].strip() or None, "game": matrix.to_dict()}
    try:
        if isinstance(game := tables.get("game"), dict) and "file" in game:
            tables["game"] = _with_file(game, path.parent)
        network = tables.get("network")
        if isinstance(network, dict) and _is_path(network.get("file")) and "links" not in network:
            own = network.pop("columns", None)
            chosen, columns = own if columns is None else columns, None
            network["links"] = _read_links(network.pop("file"), chosen, path.parent)
        scenario = Scenario(**tables)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return _scenario_of(scenario, columns)


def _is_toml(data: bytes, path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix == ".toml":
        return True
    from cyclescope.files import matrices

    if suffix in (".csv", ".tsv") or matrices.is_binary(data):
        return False
    text = as_text(data, path)
    if _SCENARIO_LINE.search(text):
        return True
    return bool(_TOML_LINE.search(text)) and not matrices.has_notation(text)


def _parse_toml(text: str, path: Path) -> dict[str, Any]:
    # Fractions, and a word processor's minus, quotes and spaces, are tried only if the text fails.
    plain = without_fractions(text.translate(str.maketrans("−–“”\xa0", '--"" ')))
    errors = []
    for attempt in (text, plain):
        try:
            tables: dict[str, Any] = _lower_keys(parse_toml(attempt), path)
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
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
    from cyclescope.files import matrices

    rest = {key: value for key, value in game.items() if key != "file"}
    if not _is_path(game["file"]) or "payoffs" in rest:
        raise InputError("game.file: allowed: the path of a matrix file, in place of game.payoffs")
    path = folder / os.path.expanduser(game["file"])
    return {"kind": "matrix", **matrices.read_matrix(path).to_dict(), **rest}


def _with_links(scenario: Scenario) -> Scenario:
    """A scenario that was made in Python may still name an edge list."""
    if scenario.network.file is None:
        return scenario
    links = _read_links(scenario.network.file, scenario.network.columns, Path())
    return scenario.replace({"network.links": links, "network.columns": None})


def _read_links(file: Any, columns: object, folder: Path) -> str:
    from cyclescope.files import edge_lists

    checked = Network(file=file, columns=columns).columns
    return edge_lists.read_links(folder / os.path.expanduser(file), checked)


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)
