import csv
import io
import os
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.escape import unescape
from PIL import Image

import incrse
from incrse import evolution
from incrse.base.formula_guard import csv_line
from incrse.export.tables import csv_bytes, csv_text, xlsx_bytes
from incrse.layout.colours import BLUE, ORANGE
from tests.reference import snapshots_of

NAMES = ["=1+1", "</script><b>x", 'Zoë, "Z"', "-5", "'quoted", "#tag", "two\nlines", "@me"]


@pytest.fixture(scope="module")
def run():
    first = nx.relabel_nodes(nx.barbell_graph(4, 0), dict(enumerate(NAMES)))
    second = first.copy()
    second.add_weighted_edges_from([(NAMES[0], name, 0.1 + 0.2) for name in NAMES[4:]] + [(NAMES[0], NAMES[5], 9)])
    return incrse.track(
        incrse.load([first, second, second, nx.Graph(), first], groups=dict(zip(NAMES, NAMES, strict=True)))
    )


@pytest.mark.parametrize("name", ["events.csv", "events.csv.gz", "run.gexf"])
def test_what_can_be_loaded_comes_back_as_the_same_run(run, tmp_path, name):
    incrse.save(run if name.endswith("gexf") else run.graph, tmp_path / name)
    graph = incrse.load(tmp_path / name)
    assert snapshots_of(graph) == snapshots_of(run.graph)
    again = incrse.track(graph)
    pd.testing.assert_frame_equal(again.to_frame().drop(columns="seconds"), run.to_frame().drop(columns="seconds"))
    assert again.memberships().equals(run.memberships())


def test_an_event_file_keeps_many_snapshots_and_the_groups(tmp_path):
    long = incrse.load([nx.path_graph(map(str, range(2 + at // 3))) for at in range(70)])
    for graph in (long, incrse.generate("birth")):
        incrse.save(graph, tmp_path / "events.csv")
        loaded = incrse.load(tmp_path / "events.csv")
        assert snapshots_of(loaded) == snapshots_of(graph)
    assert (loaded.groups.codes == graph.groups.codes).all()


def test_an_event_file_of_version_1_still_opens(tmp_path):
    path = Path(__file__).parents[1] / "stored" / "events-1.csv"
    graph = incrse.load(path)
    assert snapshots_of(graph) == [{("a", "b"): 1, ("=c", "b"): 2.5}] * 2 + [{("=c", "b"): 4}]
    assert (graph.labels[2], graph.partition, graph.groups.names) == (
        "Wednesday",
        {"a": "x", "b": "y", "=c": "y"},
        ["staff"],
    )
    (tmp_path / "later.csv").write_text(path.read_text().replace("version 1", "version 99"))
    with pytest.raises(incrse.InputError, match=r"version 99.*Upgrade"):
        incrse.load(tmp_path / "later.csv")


def test_an_event_file_of_version_2_still_opens():
    graph = incrse.load(Path(__file__).parents[1] / "stored" / "events-2.csv", directed=True)
    assert list(graph.snapshot(1).edges(data="weight")) == [("a", "b", 0.25), ("b", "a", 2.5), ("b", "c", 0.75)]
    assert (str(graph.dates[1]), graph.display) == ("2024-03-03T00:00:00.000", ["Ann", "=Bo", "c"])
    assert (graph.partition["c"], graph.groupings["floor"].names) == (("x", "q"), ["1", "2"])
    assert graph.undirected().snapshot(2).edges["a", "b"]["weight"] == 1.25


@pytest.mark.parametrize(
    ("options", "version"),
    [
        ({"window": "2h"}, 1),
        ({"half_life": "40min"}, 2),
        ({"directed": True}, 2),
        ({"half_life": "1h", "directed": True}, 2),
    ],
)
def test_an_event_file_gives_the_same_run_in_the_lowest_version_that_can(tmp_path, options, version):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(20, size=(400, 2)), columns=["source", "target"])
    rows["time"] = pd.Timestamp("2024-03-01") + pd.to_timedelta(rng.integers(600, size=400), "min")
    graph = incrse.load(rows, every="30min", **options)
    incrse.save(graph, tmp_path / "events.csv")
    loaded = incrse.load(tmp_path / "events.csv")
    assert f"version {version}" in (tmp_path / "events.csv").read_text()
    first, again = (
        incrse.track(each, strategy="adaptive").to_frame().drop(columns="seconds") for each in (graph, loaded)
    )
    assert again.equals(first) and loaded.dates.tolist() == graph.dates.tolist()


def test_an_event_file_keeps_a_tree_and_names(tmp_path):
    graph = incrse.load(Path(__file__).parents[1] / "stored" / "events-2.csv")
    incrse.save(graph, tmp_path / "events.csv")
    loaded = incrse.load(tmp_path / "events.csv")
    assert (loaded.partition, loaded.display, list(loaded.groupings)) == (graph.partition, graph.display, ["floor"])
    assert incrse.track(loaded).height == 3
    with pytest.raises(incrse.InputError, match="cannot be cut again"):
        incrse.load(tmp_path / "events.csv", window=1)


def test_a_saved_graph_that_is_cut_anew_keeps_its_known_groups(tmp_path):
    rows = pd.DataFrame({"source": list("abc"), "target": list("bcd"), "time": pd.date_range("2024-03-01", periods=3)})
    incrse.save(incrse.load(rows, groups=dict(zip("abcd", "xxyy", strict=True))), tmp_path / "events.csv")
    graph = incrse.load(tmp_path / "events.csv", window=2)
    assert snapshots_of(graph)[2] == {("b", "c"): 1, ("c", "d"): 1} and graph.groups.codes.tolist() == [[0, 0, 1, 1]]


def test_gexf_holds_the_faded_weights(tmp_path):
    graph = incrse.load(Path(__file__).parents[1] / "stored" / "events-2.csv")
    incrse.save(incrse.track(graph), tmp_path / "run.gexf")
    assert snapshots_of(incrse.load(tmp_path / "run.gexf")) == snapshots_of(graph)


def test_no_csv_cell_is_a_formula(run, tmp_path):
    for thing, table in ((run.graph, None), (run, "memberships"), (run, "moves")):
        incrse.save(thing, tmp_path / "table.csv", table=table)
        with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
            cells = {cell for row in csv.reader(file) for cell in row}
        assert "'=1+1" in cells and not any(cell.startswith(("=", "@", "-5")) for cell in cells)


@pytest.mark.parametrize("name", ["members.csv", "members.xlsx"])
def test_memberships_load_as_a_partition(run, tmp_path, name):
    incrse.save(run, tmp_path / name, table="memberships")
    graph = incrse.load([run.graph.snapshot(at) for at in range(len(run))], partition=tmp_path / name)
    assert incrse.track(graph).communities(0) == run.communities(0)


def test_a_workbook_holds_names_as_text(run, tmp_path):
    incrse.save(run, tmp_path / "run.xlsx")
    book = openpyxl.load_workbook(tmp_path / "run.xlsx")
    assert book.sheetnames == ["snapshots", "memberships", "moves", "switches", "nodes", "confidence"]
    assert {(cell.value, cell.data_type) for cell in book["memberships"]["B"][1:]} == {(name, "s") for name in NAMES}
    assert book["snapshots"]["E2"].value == pytest.approx(run.steps[0].entropy)


def test_a_carriage_return_begins_no_row_and_a_header_no_formula():
    table = pd.DataFrame({"=title": ["a\r=1+1", 'say "x"\r\n=2', None], "n": [-1, 2, 3]})
    expected = [["'=title", "n"], ["a\r=1+1", "-1"], ['say "x"\r\n=2', "2"], ["", "3"]]
    for text in (csv_text(table), csv_bytes(table).decode("utf-8-sig"), "".join(map(csv_line, expected))):
        assert list(csv.reader(io.StringIO(text, newline=""))) == expected
    assert csv_text(table).endswith(",2\n,3\n")


def test_a_workbook_escapes_what_a_spreadsheet_would_unescape():
    names = ["_x0041_", "_x005F_x0041_", "_x0041\r", "a\r=1+1", "plain_name"]
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"s": pd.DataFrame({"=title": [*names, None], "n": 1})})))["s"]
    title, *cells, missing = sheet["A"]
    assert [unescape(cell.value) for cell in cells] == names
    assert (title.data_type, missing.value) == ("s", None)


def test_a_workbook_that_cannot_be_put_together_says_so(run, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(incrse.InputError, match="temporary folder"):
        incrse.save(run, tmp_path / "run.xlsx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("table", ["switches", "nodes", "confidence"])
def test_the_tables_of_the_answer_are_saved(tmp_path, table):
    run = incrse.track(incrse.generate("migrate"))
    incrse.save(run, tmp_path / "table.csv", table=table, snapshot=5)
    expected = evolution.confidence(run, 5) if table == "confidence" else getattr(evolution, table)(run)
    saved = pd.read_csv(tmp_path / "table.csv", dtype=expected.dtypes.to_dict())
    pd.testing.assert_frame_equal(saved, expected)


def test_networkx_reads_the_communities_in_the_gexf(run, tmp_path):
    incrse.save(run, tmp_path / "run.gexf")
    graph = nx.read_gexf(tmp_path / "run.gexf", relabel=True)
    rows = {
        (at, node, value)
        for node, spells in graph.nodes(data="community")
        for value, start, end in spells
        for at in range(int(start), int(end) + 1)
    }
    assert rows == set(run.memberships().itertuples(index=False, name=None))


def test_a_png_shows_the_communities_in_their_colours(run, tmp_path):
    for snapshot, expected in ((0, True), (3, False)):
        incrse.save(run, tmp_path / "slide.png", snapshot=snapshot)
        with Image.open(tmp_path / "slide.png") as image:
            colours = {"#{:02X}{:02X}{:02X}".format(*colour) for count, colour in image.getcolors(10**6) if count > 500}
        assert ({BLUE, ORANGE} <= colours) == expected


def test_a_failed_write_leaves_the_file_as_it_was(run, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "run.csv"
    path.write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(incrse.InputError, match="No space left"):
        incrse.save(run, path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("precious", [path])
    with pytest.raises(incrse.InputError, match="must end in"):
        incrse.save(run, tmp_path / "run.docx")
