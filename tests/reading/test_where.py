"""`where` keeps the rows that have some values."""

import datetime
import io

import networkx as nx
import pandas as pd
import pytest

import incrse
from incrse.reading.unpacking import File
from tests.reference import snapshots_of

TIES = """from,to,kind,level,close,met
a,b,friend,1.0,TRUE,2020-01-31
b,c,kin,2.0,FALSE,2020-01-31
c,d,work,2.0,TRUE,2021-05-01
"""


def pairs(graph):
    return sorted(map("".join, snapshots_of(graph)[-1]))


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"kind": "friend"}, ["ab"]),
        ({"Kind": ["friend", "work"]}, ["ab", "cd"]),
        ({3: {"kin"}}, ["bc"]),
        ({"level": 2, "close": True}, ["cd"]),
        ({"level": range(1, 3)}, ["ab", "bc", "cd"]),
        ({"met": datetime.date(2021, 5, 1)}, ["cd"]),
        ({"met": "2020-01-31", "from": "b"}, ["bc"]),
    ],
    ids=str,
)
def test_rows_are_kept_and_the_others_counted(where, kept):
    frame = pd.read_csv(io.StringIO(TIES), parse_dates=["met"])
    for data in (io.StringIO(TIES), frame, io.BytesIO(frame.to_parquet())):
        graph = incrse.load(data, where=where)
        assert (pairs(graph), graph.report.rows, graph.report.warnings) == (kept, 3, [])
        assert sum(entry.count for entry in graph.report.left_out.values()) == 3 - len(kept)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"sort": "kin"}, "no column 'sort' for --where.*kind"),
        ({"kind": ["kin", "Friend"]}, "no row has 'Friend' under 'kind'.*'friend', 'kin', 'work'"),
        ({"kind": []}, "at least one value"),
        ({"kind": "kin", "level": 1}, "no edges.*--where"),
    ],
)
def test_what_matches_nothing_is_refused(load, where, message):
    with pytest.raises(incrse.InputError, match=message):
        load(TIES, where=where)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("from,to,kind,2010,2011~a,b,x,1,1~b,c,y,1,1", {}),
        ("kind,authors~x,a;b~y,b;c", {"members": "authors"}),
        ("name,kind,friend1,friend2~a,x,b,~b,y,c,a", {"layout": "adjacency-list"}),
        ("a b {'kind': 'x'}~b c {'kind': 'y'}", {}),
    ],
)
def test_other_shapes(load, text, options):
    assert pairs(load(text.replace("~", "\n"), where={"kind": "x"}, **options)) == ["ab"]


def test_the_attributes_of_a_graph_s_edges(load):
    graph = nx.Graph([("a", "b", {"kind": "x"}), ("b", "c", {"kind": "y"})])
    assert pairs(incrse.load(graph, where={"kind": "x"})) == ["ab"]
    assert pairs(load("\n".join(nx.generate_graphml(graph)), "ties.graphml", where={"kind": "y"})) == ["bc"]


def test_a_value_need_not_be_in_every_file():
    files = [File("1.csv", b"from,to,kind\na,b,y\n"), File("2.csv", b"from,to,kind\nb,c,x\n")]
    assert snapshots_of(incrse.load(files, where={"kind": "x"})) == [{}, {("b", "c"): 1}]
