import networkx as nx
import pytest

import incrse
from tests.reference import snapshots_of

GEXF = """<?xml version="1.0"?><gexf xmlns="http://gexf.net/1.3"><graph mode="dynamic">
<nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes>
<edges>{}</edges></graph></gexf>"""


@pytest.mark.parametrize("write", [nx.generate_gexf, nx.generate_graphml])
def test_static_files_that_networkx_writes(load, write):
    graph = nx.les_miserables_graph()
    assert nx.utils.edges_equal(
        load("\n".join(write(graph))).snapshot(0).edges(data="weight"), graph.edges(data="weight")
    )


def test_graphml_with_times(load):
    graph = nx.Graph([("a", "b", {"time": 1}), ("b", "c", {"time": 2})])
    assert [len(edges) for edges in snapshots_of(load("\n".join(nx.generate_graphml(graph))))] == [1, 2]


def test_dynamic_gexf(load):
    edges = """<edge source="0" target="1" weight="2">
    <spells><spell start="1" end="1"/><spell start="3"/></spells></edge>
    <edge source="1" target="2"><attvalues><attvalue for="weight" value="5" start="1" endopen="2"/>
    <attvalue for="weight" value="7" start="2" end="2"/></attvalues></edge>"""
    ab, bc = ("a", "b"), ("b", "c")
    assert snapshots_of(load(GEXF.format(edges))) == [{ab: 2, bc: 5}, {bc: 7}, {ab: 2}]
    assert snapshots_of(load(GEXF.format(edges), snapshots=1)) == [{ab: 2, bc: 7}]


def test_gephi_time_sets(load):
    text = 'Source,Target,timeset\na,b,"<[1.0, 2.0]; [4.0, Infinity]>"\nb,c,"<[1.0, 3.0, 4.0]>"\nc,d,"[2.0, 3.0)"\n'
    assert [sorted(map("".join, edges)) for edges in snapshots_of(load(text))] == [
        ["ab", "bc"],
        ["ab", "cd"],
        ["bc"],
        ["ab", "bc"],
    ]


def test_matrix_market(load):
    text = "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 0.5\n3 2 4\n"
    assert snapshots_of(load(text)) == [{("1", "2"): 0.5, ("2", "3"): 4}]
    with pytest.raises(incrse.InputError, match=r"line 3.*cut off"):
        load(text[:-6])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aaaa">]><gexf>&a;</gexf>', "entities"),
        (GEXF.format("")[:-20], "line 3.*cut off"),
        (GEXF.format('<edge source="0" target="1" weight="-1"/>'), "line 3.*negative"),
        ("<html><body></body></html>", "<html>"),
    ],
)
def test_bad_xml(load, text, message):
    with pytest.raises(incrse.InputError, match=message):
        load(text)
