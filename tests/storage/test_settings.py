"""Saved work keeps the coarseness, the fixed nodes and the choice of settings."""

import io
import json
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.export.saving import render
from incrse.runs.recording import fixed_labels, settings_of
from tests import reference
from tests.storage.test_stored import STORED, reopened

FIXED = {0: "Hi", 33: ("Officer", 2), 40: 7}


def club():
    first, later = nx.karate_club_graph(), nx.karate_club_graph()
    later.add_edges_from([(40, 4), (40, 5), *((0, node) for node in range(23, 33))], weight=9)
    later.remove_edges_from([(0, 4), (0, 5), (0, 6), (0, 10)])
    return incrse.load([first, later])


def head_of(thing):
    with zipfile.ZipFile(io.BytesIO(render(thing, ".incrse"))) as file:
        return json.loads(file.read(file.namelist()[0]))


def with_head(thing, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(render(thing, ".incrse"))) as old, zipfile.ZipFile(output, "w") as new:
        change(head := head_of(thing))
        for at, name in enumerate(old.namelist()):
            new.writestr(name, old.read(name) if at else json.dumps(head))
    return io.BytesIO(output.getvalue())


@pytest.fixture
def chosen():
    run = incrse.track(club())
    run.choice = pd.DataFrame(
        {
            "weights": ["as given", None, "ignored"],
            "half_life": [np.nan, np.inf, 0.1],
            "height": [2, 3, 2],
            "chosen": [False, True, False],
            "mixed": pd.Series(["1d", 3, None], dtype=object),
            "folds": pd.array([1, None, 3], "Int64"),
        }
    ).iloc[::-1]
    run.choice.attrs = {"why": "most bits", "range": [0.5, 2], "seed": np.int64(3), "nested": {"none": None}}
    return run


@pytest.mark.parametrize(
    ("settings", "versions"), [({}, [1, 1, 1]), ({"coarseness": 2}, [2, 2, 3]), ({"fixed": FIXED}, [2, 2, 3])]
)
def test_only_files_that_need_it_have_a_later_version(settings, versions):
    run = incrse.track(club(), **settings)
    case = json.loads(render(incrse.Case.from_run(run, 1), ".json"))
    heads = head_of(run), head_of(incrse.Tracker(nx.karate_club_graph(), **settings)), case
    assert [head["version"] for head in heads] == versions
    assert all(head["settings"].keys() & {"coarseness", "fixed"} == settings.keys() for head in heads)


@pytest.mark.parametrize("height", [2, 3])
def test_a_run_and_its_case_keep_the_settings(height):
    run = incrse.track(club(), strategy="adaptive", height=height, coarseness=-0.5, fixed=FIXED)
    loaded = reopened(run)
    assert (settings_of(loaded), fixed_labels(loaded), loaded.choice) == (settings_of(run), fixed_labels(run), None)
    again = incrse.Case.load(io.BytesIO(render(incrse.Case.from_run(loaded, 1), ".json"))).run()
    assert (again.coarseness, fixed_labels(again)) == (-0.5, fixed_labels(run))
    assert again.tree().levels == [{str(node): id_ for node, id_ in level.items()} for level in run.tree().levels]


def test_a_tracker_goes_on_with_its_settings():
    graph, _, batches = reference.random_stream(1, weighted=True)
    fixed = {node: node % 3 for node in range(0, 50, 4)}
    original = other = incrse.Tracker(graph, strategy="adaptive", height=3, coarseness=3, fixed=fixed)
    for add, remove in batches:
        other = reopened(other)
        assert other.update(add, remove).entropy == pytest.approx(original.update(add, remove).entropy, abs=1e-12)
        assert other.tree == original.tree


def test_the_choice_comes_back_whole(chosen):
    loaded = reopened(chosen).choice
    pd.testing.assert_frame_equal(loaded, chosen.choice, check_exact=True)
    assert loaded.attrs == chosen.choice.attrs and head_of(chosen)["version"] == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda head: head["choice"]["columns"][0]["values"].pop(),
        lambda head: head["choice"]["columns"][2].update(values=[2, "3", 2]),
        lambda head: head["choice"]["columns"][3].update(values=[True, None, False]),
        lambda head: head["choice"]["columns"][4].update(values=[[], 3, None]),
        lambda head: head["choice"]["columns"][1].update(type="datetime64[ns]"),
        lambda head: head["choice"].update(attrs="[]"),
        lambda head: head.update(choice=None),
        lambda head: head["settings"].update(coarseness=1e9),
        lambda head: head["settings"].update(fixed=[["nobody", "a"]]),
        lambda head: head["settings"].update(fixed=["ab"]),
    ],
)
def test_damaged_settings_and_choices_are_refused(chosen, change):
    assert incrse.Run.load(with_head(chosen, lambda head: None)).choice is not None
    with pytest.raises(incrse.InputError, match="damaged"):
        incrse.Run.load(with_head(chosen, change))


def test_the_stored_files_of_the_later_versions_open_whole():
    run, tracker = incrse.Run.load(STORED / "run-2.incrse"), incrse.Tracker.load(STORED / "tracker-2.incrse")
    case = incrse.Case.load(STORED / "case-3.json").run()
    assert (run.coarseness, settings_of(run).fixed) == (2, FIXED)
    assert run.choice.to_dict("list") == {"coarseness": [0, 2], "chosen": [False, True]}
    assert run.choice.attrs == {"folds": 3}
    assert (case.coarseness, fixed_labels(case)) == (2, fixed_labels(run))
    expected = reference.entropy(run.snapshot(), reference.paths(run.tree()))
    assert [run.steps[1].entropy, case.steps[1].entropy] == pytest.approx([expected] * 2)
    tracker.update([(40, 0)])  # its only neighbour has another label
    assert {40} in tracker.communities.values() and len(tracker.communities) == 3
