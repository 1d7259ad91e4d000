"""Shapes that users of other tools have reported. awkward/expected.tsv has the right reading of each file."""

import csv
import json
import warnings
from pathlib import Path

import pytest

import incrse
from incrse.graph.import_report import ReadingWarning
from tests.reference import snapshots_of

FOLDER = Path(__file__).with_name("awkward")
with (FOLDER / "expected.tsv").open(encoding="utf-8") as table:
    EXPECTED = {row["file"]: row for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)}


def is_right(graph, row):
    snapshots = snapshots_of(graph)
    found = len(graph.nodes), " ".join(str(len(edges)) for edges in snapshots)
    weighs = not row["weight"] or sum(snapshots[-1].values()) == float(row["weight"])
    return weighs and found == (int(row["nodes"]), row["edges"])


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_loads_rightly_and_without_warnings(name):
    graph = incrse.load(FOLDER / name, **json.loads(EXPECTED[name]["options"] or "{}"))
    assert is_right(graph, EXPECTED[name]), graph.report
    assert graph.report.warnings == []


@pytest.mark.parametrize("name", [name for name, row in EXPECTED.items() if row["options"]])
def test_without_its_options_a_file_is_right_or_names_one(name):
    with warnings.catch_warnings(action="ignore"):
        graph = incrse.load(FOLDER / name)
    flags = [f"--{option}" for option in json.loads(EXPECTED[name]["options"])]
    assert is_right(graph, EXPECTED[name]) or any(flag in text for flag in flags for text in graph.report.warnings)


def test_groups_one_to_a_line():
    graph = incrse.load(FOLDER / "plain_edges.csv", groups=FOLDER / "groups_one_per_line.txt")
    known = dict(zip(graph.nodes, graph.groups.at(0).tolist(), strict=True))
    assert known == dict.fromkeys(["Ana", "Ben", "Cy", "Dee"], 0) | dict.fromkeys(["Eli", "Fay", "Gus", "Hal"], 1)


def test_zeros_in_an_unused_column_get_a_warning_that_either_answer_settles():
    with pytest.warns(ReadingWarning, match="'flow'.*zeros.*--weights flow"):
        incrse.load(FOLDER / "panel_zero_flows.csv")
    flows, pairs = (incrse.load(FOLDER / "panel_zero_flows.csv", weights=weights) for weights in ("flow", "none"))
    assert [len(edges) for edges in snapshots_of(flows)] == [7, 9, 11]
    assert flows.report.warnings == pairs.report.warnings == []


def test_tiny_weights_are_kept_as_written():
    assert snapshots_of(incrse.load(FOLDER / "tiny_weights.csv"))[-1] == {("a", "g"): 3e-45}


def test_netzschleuder_s_nodes_are_shown_by_name():
    graph = incrse.load(FOLDER / "netzschleuder.csv.zip")
    assert graph.display == ["Ana", "Ben", "Cy", "Dee", "Eli", "Fay", "Gus", "Hal"]
    assert graph.labels == ["2010", "2011", "2012"]
