"""What the releases offered keeps working, and gives the results that they gave. Only add to the files that say what.

`released.json` and `released/72790d1-interface.json` were written from each release's manual and code, and the other
files in `released/` were recorded by running it. Addresses are opened in `browser/test_released_addresses.py`.
"""

import argparse
import inspect
import json
from operator import attrgetter
from pathlib import Path

import pytest

import incrse
from incrse.cli import main
from incrse.cli.parser import build_parser
from tests.released import cases

ROOT = Path(__file__).parents[1]
INTERFACES = {"4446cb2": "released.json", "72790d1": "released/72790d1-interface.json"}
CORRECTED = ["one edge with a year", "one edge with a start", "lists of times in a list of graphs"]
"""The second release read these wrongly, so the first one's reading holds. Otherwise the later reading does."""


def recorded(name):
    return json.loads((ROOT / "tests" / name).read_text(encoding="utf-8"))


def offered(kind):
    """The entries of one kind, from every release."""
    return [
        pytest.param(name, value, id=f"{release}-{name}")
        for release, file in INTERFACES.items()
        for name, value in recorded(file)[kind].items()
    ]


FIRST, SECOND = recorded("released/4446cb2.json"), recorded("released/72790d1.json")
RESULTS = FIRST | SECOND | {name: FIRST[name] for name in CORRECTED}


@pytest.fixture(scope="module")
def things():
    """The names that the expressions in the data use."""
    graph = incrse.load(ROOT / "sample_data/events.tsv", groups=ROOT / "sample_data/groups.csv")
    run = incrse.track(graph)
    return {
        "incrse": incrse,
        "graph": graph,
        "run": run,
        "deep": incrse.track(graph, height=3),
        "tracker": incrse.Tracker(graph.snapshot(0)),
        "adaptive": incrse.track(incrse.generate("split"), strategy="adaptive"),
        "diagnosis": incrse.diagnose(run),
    }


def flags_of(command):
    (commands,) = (action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    actions = commands.choices[command]._actions
    return {flag: action for action in actions for flag in action.option_strings or [action.metavar]}


@pytest.mark.parametrize(("name", "arguments"), offered("signatures"))
def test_arguments_keep_their_names_places_and_defaults(name, arguments):
    then = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    now = inspect.signature(attrgetter(name)(incrse)).parameters
    for place, old in enumerate(then.values()):
        new = now[old.name]
        assert old.default is old.empty or new.default == old.default, old.name
        assert new.kind == old.kind or (old.kind, new.kind) == (old.KEYWORD_ONLY, old.POSITIONAL_OR_KEYWORD), old.name
        assert old.kind != old.POSITIONAL_OR_KEYWORD or list(now).index(old.name) == place, old.name
    for new in (now[name] for name in now.keys() - then.keys()):
        assert new.default is not new.empty or new.kind == new.VAR_KEYWORD, f"{new.name} is new, and must be given"


@pytest.mark.parametrize(("module", "names"), offered("names"))
def test_public_names_stay(module, names):
    assert set(names.split()) <= set(eval(module).__all__)
    assert issubclass(incrse.InputError, ValueError)


@pytest.mark.parametrize(("expression", "names"), offered("attributes"))
def test_attributes_stay(expression, names, things):
    thing = eval(expression, things)
    assert [name for name in names.split() if not hasattr(thing, name)] == []


@pytest.mark.parametrize(("expression", "columns"), offered("columns"))
def test_tables_keep_their_columns_first_and_in_order(expression, columns, things):
    assert list(eval(expression, things))[: len(columns.split())] == columns.split()


@pytest.mark.parametrize(("command", "flags"), offered("flags"))
def test_flags_keep_their_values_choices_and_defaults(command, flags):
    now = flags_of(command)
    for flag, then in flags.items():
        assert (now[flag].nargs, now[flag].default) == (then.get("nargs"), then.get("default")), flag
        assert now[flag].choices is None or set(then["choices"].split()) <= set(now[flag].choices), flag


@pytest.mark.parametrize(("command", "columns"), offered("printed"))
def test_commands_keep_their_columns_first_and_in_order(command, columns, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(command.split()) == 0
    assert capsys.readouterr().out.splitlines()[0].split(",")[: len(columns.split())] == columns.split()


@pytest.mark.parametrize(("expression", "suffixes"), offered("saved"))
def test_each_kind_of_file_can_still_be_saved(expression, suffixes, things, tmp_path):
    for suffix in suffixes.split():
        incrse.save(eval(expression, things), tmp_path / f"saved{suffix}")
        assert (tmp_path / f"saved{suffix}").stat().st_size > 100


@pytest.mark.parametrize("name", [name for name in RESULTS if name not in cases.RUNS])
def test_what_loaded_still_gives_the_same_graph(name):
    assert cases.reading_of(*cases.readings()[name]) == RESULTS[name]


@pytest.mark.parametrize("name", cases.PASSED_OVER)
def test_an_unusable_value_that_a_release_passed_over_gets_a_warning(name):
    make, options = cases.PASSED_OVER[name]
    with pytest.warns(UserWarning, match="weight|times"):
        incrse.load(make(), **options)
    assert name in FIRST


@pytest.mark.parametrize("name", cases.RUNS)
def test_runs_keep_their_figures(name):
    assert cases.figures_of(name) == pytest.approx(RESULTS[name], abs=1e-8)


@pytest.mark.parametrize(
    "name", ["user_id and item_id", "terminus", "general, and symmetric", 'gexf {"directed": true}']
)
def test_as_written_gives_the_first_releases_reading(name):
    make, options = cases.readings()[name]
    assert cases.reading_of(make, options | {"as_written": True}) == FIRST[name] != SECOND[name]
