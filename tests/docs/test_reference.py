"""The reference's tables agree with the declarations."""

import inspect
import json
import re
import string
from operator import attrgetter

import click
import pytest
from textual.binding import Binding
from textual.keys import key_to_character

import cyclescope
import cyclescope_tui.testing
from cyclescope.scenario import keys
from cyclescope.scenario.games import GAMES
from cyclescope_tui import CyclescopeApp, cli
from cyclescope_tui.listings import declared
from cyclescope_tui.views import VIEWS, view_class
from cyclescope_tui.views.base import View
from cyclescope_tui.widgets.parameters import SettingList
from tests.support.manual import DOCS, code_in, rows, section

SCENARIOS, COMMANDS, LIBRARY = (
    f"reference/{name}.md" for name in ("scenarios", "commands", "library")
)


def check_keys(table, scenario, parameters):
    """The rows hold keys, their default and what is allowed."""
    listed = [(key, *row[1:3]) for row in table for key in code_in(row[0])]
    assert sorted(key for key, *_ in listed) == sorted(parameters)
    for key, default, allowed in listed:
        parameter, value = parameters[key], attrgetter(key)(scenario)
        if key != "format" and (parameter.limits or parameter.choices or parameter.switch):
            assert allowed == parameter.range, key
        if isinstance(value, str):
            assert default == value, key
        elif isinstance(value, int | float):
            assert json.loads(default.replace(",", "")) == value, key
        elif default.startswith("[") and value is not None:
            assert json.loads(default) == json.loads(json.dumps(value)), key


def test_keys():
    scenario = cyclescope.Scenario(game={"kind": "bimatrix"})
    parameters = {k: p for k, p in keys.declared(scenario).items() if not k.startswith("game.")}
    check_keys(rows(SCENARIOS, "Keys"), scenario, parameters)


def test_games_and_their_keys():
    table = rows(SCENARIOS, "Games")
    assert {row[0].strip("`") for row in table} == set(GAMES)
    for kind in GAMES:
        scenario = cyclescope.Scenario(game={"kind": kind})
        parameters = {k: p for k, p in keys.declared(scenario).items() if k.startswith("game.")}
        del parameters["game.kind"]
        # The reader of files replaces game.file before there is a scenario.
        own = [row[1:] for row in table if row[0] == f"`{kind}`" and row[1] != "`game.file`"]
        check_keys(own, scenario, parameters)


def test_presets():
    listed = [name for row in rows(SCENARIOS, "Presets") for name in code_in(row[0])]
    assert sorted(listed) == sorted(cyclescope.presets())


def as_listed(option):
    has_default = not option.is_flag and isinstance(option.default, int | str)
    return f"{option.opts[0]} {option.default}".strip() if has_default else option.opts[0]


def test_commands_and_their_options():
    listed = {code_in(row[0])[0]: sorted(code_in(row[2])) for row in rows(COMMANDS, "Commands")}
    reference = "".join(page.read_text() for page in (DOCS / "reference").iterdir())
    assert set(listed) == set(cli.commands.commands)
    for name, command in cli.commands.commands.items():
        options = [option for option in command.params if isinstance(option, click.Option)]
        assert sorted([*listed[name], "--seed", "--set"]) == sorted(map(as_listed, options)), name
        for option in options:
            for choice in getattr(option.type, "choices", ()):
                assert f"`{choice}`" in reference, option.name


@pytest.mark.parametrize(
    "line",
    [
        "stability matching-pennies",
        "equilibria hawk-dove",
        "forecast hawk-dove",
        "ensemble mutation --runs 2 --generations 10",
        "lifetime --effort 100",
        "fixation hawk-dove --runs 2 --generations 10",
    ],
)
def test_json_keys(line, command):
    name = line.split()[0]
    listed = {"strategies", *code_in(section(COMMANDS, name))}
    listed |= {f"{key}_interval" for key in listed}
    printed = json.loads(command(*line.split(), "--json")[1])
    inner = {
        "equilibria": lambda: printed["equilibria"][0],
        "forecast": lambda: printed["attractor"],
    }
    assert {*printed, *inner.get(name, dict)()} - listed == set()


def spelt(key):
    """As the manual writes it: a visible character for itself, and any other key by name."""
    key = {"plus": "+", "minus": "-", "slash": "/"}.get(key, key)
    return (key_to_character(key) or "").strip(string.whitespace + "\x1b") or key


def spellings(bindings):
    return [[spelt(key) for key in binding.key.split(",")] for binding in bindings]


@pytest.mark.parametrize("view", ["all", *VIEWS])
def test_explorer_keys(view):
    table = rows("reference/explorer.md", "Keys")
    listed = {key for row in table if view in row[0].split(", ") for key in code_in(row[1])}
    shared = {key for row in table if row[0] == "all" for key in code_in(row[1])}
    owners = [CyclescopeApp, SettingList, View] if view == "all" else [view_class(view)]
    for owner in owners:
        assert {keys[0] for keys in spellings(declared(owner))} <= listed | shared
    bindings = [vars(base).get("BINDINGS", ()) for owner in owners for base in owner.__mro__]
    bound = spellings(binding for own in bindings for binding in Binding.make_bindings(own))
    assert listed <= {key for keys in bound for key in keys}


def call_of(name, function):
    """Its public parameters and their defaults, without annotations."""
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self" and not parameter.name.startswith("_")
    ]
    return name + str(inspect.Signature(parameters)).replace("'", '"')


def test_functions_and_their_signatures():
    for heading, module in (("Screens", cyclescope_tui), ("Functions", cyclescope)):
        calls = [call for row in rows(LIBRARY, heading) for call in code_in(row[0])]
        names = [call.partition("(")[0] for call in calls]
        assert calls == [call_of(name, attrgetter(name)(module)) for name in names]
    classes = [row[0].strip("`") for row in rows(LIBRARY, "Classes")]
    assert sorted([*names, *classes, "InputError"]) == sorted(cyclescope.__all__)


def test_the_members_of_classes():
    examples = {"Run": cyclescope.Run("suppression"), "Scenario": cyclescope.Scenario()}
    for name, members in rows(LIBRARY, "Classes"):
        kind = getattr(cyclescope, name.strip("`"))
        known = {field for base in kind.__mro__ for field in inspect.get_annotations(base)}
        known |= set(dir(examples.get(kind.__name__, kind)))
        for member in code_in(members):
            bare = member.partition("(")[0]
            assert bare in known, name
            if bare != member and bare != "to_dict":
                # A method's keyword-only arguments are for the explorer.
                assert member == re.sub(r", \*, .*", ")", call_of(bare, getattr(kind, bare)))


@pytest.mark.parametrize("name", cyclescope.__all__)
def test_public_names_have_docstrings_with_units_and_shapes(name):
    public = getattr(cyclescope, name)
    text, ours = public.__doc__, [public]
    assert text
    assert not text.startswith(f"{name}(")  # What a dataclass writes in place of one.
    if inspect.isclass(public):
        ours = [base for base in public.__mro__ if base.__module__.startswith("cyclescope")]
        members = {key: getattr(public, key, None) for base in ours for key in vars(base)}
        assert not [
            key
            for key, member in members.items()
            if not key.startswith("_")
            and (inspect.isfunction(member) or isinstance(member, property))
            and not inspect.getdoc(member)
        ]
    declared = {
        key: str(kind) for each in ours for key, kind in inspect.get_annotations(each).items()
    }
    if inspect.isclass(public) and any("ndarray" in kind for kind in declared.values()):
        assert re.search(r"\[\w+(, \w+)*\]", text), "an array needs its shape"
    if declared.keys() & {"generation", "generations", "effort", "timescale", "eigenvalues"}:
        assert "generation" in text, "a time needs its unit"
