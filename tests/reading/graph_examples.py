"""Small graph files, each with options and the snapshots that its specification gives, and helpers to compare."""

import random

import networkx as nx

from incrse.reading.formats.gexf import SNAPSHOTS_NOTE

GEXF = """<?xml version="1.0"?><gexf xmlns="http://gexf.net/1.3"><graph mode="dynamic">
<nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes>
<edges>{}</edges></graph></gexf>"""
NAMES = ["Ana Bell", "Zoë", "O'Neil", "R&D", "007", "7", "李", "a,b", "#tag", "x<y", "[z]"]


def short(graph):
    """Each snapshot as text, such as "ab bc:2" for two edges, of which the second weighs 2."""
    snapshots = [graph.snapshot(t).edges(data="weight") for t in range(len(graph))]
    order = list if graph.directed else sorted
    return [
        " ".join(sorted("".join(order(map(str, (u, v)))) + f":{w:g}" * (w != 1) for u, v, w in edges))
        for edges in snapshots
    ]


def arcs(graph):
    return {(u, v): weight for u, v, weight in graph.to_directed().edges(data="weight")}


def random_graph(directed):
    rng, graph = random.Random(1), nx.DiGraph() if directed else nx.Graph()
    for _ in range(40):
        graph.add_edge(*rng.sample(NAMES, 2), weight=rng.choice([1, 2, 0.125, 1e-5]), time=rng.choice("123"))
    nx.set_node_attributes(graph, {node: ("red team", "blue")[at % 2] for at, node in enumerate(graph)}, "club")
    return graph


def gexf(edges, nodes="", graph="", declared=""):
    return f"<gexf><graph {graph}>{declared}<nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"


def weights(*spells):
    values = "".join(f'<attvalue for="weight" value="{value}" {times}/>' for value, times in spells)
    return f"<attvalues>{values}</attvalues>"


AB, BC = '<edge source="a" target="b"', '<edge source="b" target="c"'
DEFAULT = '<attributes class="edge"><attribute id="weight" title="Weight"><default>3</default></attribute></attributes>'
ABC = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
DIRECTED = {"directed": True}
EXAMPLES = {
    "GEXF spells and weights": (
        GEXF.format("""<edge source="0" target="1" weight="2"><spells><spell start="1" end="1"/><spell start="3"/>
        </spells></edge><edge source="1" target="2"><attvalues><attvalue for="weight" value="5" start="1" endopen="2"/>
        <attvalue for="weight" value="7" start="2" end="2"/></attvalues></edge>"""),
        {},
        ["ab:2 bc:5", "bc:7", "ab:2"],
    ),
    "GEXF latest weight": (
        gexf(f"{AB}>" + weights((5, 'start="1" end="2"'), (7, 'start="2" end="3"')) + "</edge>"),
        {"snapshots": 1},
        ["ab:7"],
    ),
    "GEXF weight beyond its edge": (
        gexf(f'{AB} start="2" end="3">' + weights((7, 'start="0" end="9"')) + f'</edge>{BC} start="1" end="4"/>'),
        {},
        ["bc", "ab:7 bc", "ab:7 bc", "bc"],
    ),
    "GEXF default weight": (
        gexf(f'{AB} start="1" end="4">' + weights((7, 'start="1" end="2"')) + f"</edge>{BC}/>", declared=DEFAULT),
        {},
        ["ab:7 bc:3", "ab:7 bc:3", "ab:3 bc:3"],
    ),
    "GEXF whole steps": (
        gexf(f'{AB} start="1" end="4">' + weights((5, 'start="1" end="2"'), (7, 'start="3" end="4"')) + "</edge>"),
        {"snapshots": 2},
        ["ab:5", "ab:7"],
    ),
    "GEXF time stamps": (
        gexf(f'{AB} timestamps="&lt;[1.0, 3.0]&gt;"/>{BC} intervals="&lt;[1, 2); [3, 3]&gt;"/>'),
        {},
        ["ab bc", "", "ab bc"],
    ),
    "GEXF lives alone": (
        gexf(f"{AB}/>{BC}/>", '<node id="a" end="2"/><node id="b" start="1"/><node id="c" start="3"/>'),
        {},
        ["ab", "ab", "bc"],
    ),
    "GEXF node that leaves and returns": (
        gexf(
            f'{AB} start="1"/>{BC} start="2"/>',
            '<node id="a"><spells><spell start="0" end="1"/><spell start="3"/></spells></node>',
        ),
        {},
        ["ab", "bc", "ab bc"],
    ),
    "GEXF lives and a time attribute": (
        gexf(
            f'{AB}><attvalue for="n" value="1"/></edge>{BC}><attvalue for="n" value="2"/></edge>',
            '<node id="a" end="1"/>',
        ),
        {"time": "n"},
        ["ab", "bc"],
    ),
    "GEXF zone": (
        gexf(f'{AB} start="2024-07-01T10:00:00"/>{BC} start="2024-07-01T08:00:00Z"/>', graph='timezone="Europe/Paris"'),
        {},
        ["ab bc"],
    ),
    "GEXF offset": (
        gexf(f'{AB} start="2024-07-01T10:00:00"/>{BC} start="2024-07-01T08:00:00Z"/>', graph='timezone="GMT+02:00"'),
        {},
        ["ab bc"],
    ),
    "GEXF mutual": (gexf(f'{AB} type="mutual"/>{BC}/>', graph='defaultedgetype="directed"'), DIRECTED, ["ab ba bc"]),
    "GEXF mutual counts once": (gexf(f'{AB} type="mutual" weight="2"/>'), {}, ["ab:2"]),
    "GEXF undirected spells": (gexf(f'{AB} start="1" end="1"/>{BC} start="2"/>'), DIRECTED, ["ab ba", "bc cb"]),
    "GEXF description": (
        f'<gexf><meta><description>{SNAPSHOTS_NOTE}{"[" * 5000}</description></meta>{AB} start="1"/></gexf>',
        {},
        ["ab"],
    ),
    "GraphML mixed and nested": (
        f'<graphml><key id="w" for="edge" attr.name="weight"><default>2</default></key><graph edgedefault="directed">'
        f'<node id="a"><graph edgedefault="undirected">{AB}/></graph></node>{BC}/>'
        '<edge source="c" target="d" directed="false"><data key="w">5</data></edge></graph></graphml>',
        DIRECTED,
        ["ab:2 ba:2 bc:2 cd:5 dc:5"],
    ),
    "GraphML two graphs": (f"<graphml><graph>{AB}/></graph><graph>{BC}/></graph></graphml>", {}, ["ab", "bc"]),
    "GraphML from yEd": (
        '<graphml><graph><node id="n0"><data key="d6"><y:ShapeNode><y:NodeLabel>a</y:NodeLabel></y:ShapeNode></data>'
        '</node><node id="n1"><data key="d6"><y:ShapeNode><y:NodeLabel>b</y:NodeLabel></y:ShapeNode></data></node>'
        '<edge source="n0" target="n1"/></graph></graphml>',
        {},
        ["ab"],
    ),
    "GML value and repeats": (
        '# note\ngraph [ node [id 1 label "a"] node [id 2 label "b" graphics [x 1]]\n'
        "edge [source 1 target 2 value 2] edge [source 2 target 1 value 3] ]",
        {},
        ["ab:5"],
    ),
    "GML equal labels": (
        'graph [ node [id 1 label "a"] node [id 2 label "a"] node [id 3 label "b"] edge [source 1 target 2] ]',
        {},
        ["a (1)a (2)"],
    ),
    "JSON positions": (
        '{"nodes": [{"name": "c"}, {"name": "b"}, {"name": "a"}], "links": [{"source": 2, "target": 1, "value": 4}]}',
        {},
        ["ab:4"],
    ),
    "JSON names": ('{"nodes": [{"name": "a"}, {"name": "b"}], "edges": [{"from": "b", "to": "a"}]}', DIRECTED, ["ba"]),
    "JSON whole ids": (
        '{"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 2}]}',
        {},
        ["02"],
    ),
    "JSON records": (
        '[{"source": "a", "target": "b", "t": [1, 3]}, {"source": "b", "target": "c", "t": 2}]',
        {"window": 1},
        ["ab", "bc", "ab"],
    ),
    "JSON by time": ('{"10": {"links": [["b", "c"]]}, "9": {"links": [["a", "b"]]}}', {}, ["ab", "bc"]),
    "JSON graphs with times": (
        '[{"year": 9, "links": [["b", "c"]]}, {"year": 8, "links": [["a", "b"]]}]',
        {},
        ["ab", "bc"],
    ),
    "GML labels that are kinds": (
        'graph [ node [id 1 label "x"] node [id 2 label "x"] edge [source 1 target 2] ]',
        {},
        ["12"],
    ),
    "JSON Graph Format": (
        '{"graph": {"directed": false, "nodes": {"a": {}, "b": {}}, '
        '"edges": [{"source": "a", "target": "b", "metadata": {"weight": 2}}]}}',
        DIRECTED,
        ["ab:2 ba:2"],
    ),
    "Pajek arcs and edges": (f"% note\n{ABC}*Arcs\n1 2 2 c Blue w 9\n*Edges\n2 3", DIRECTED, ["ab:2 bc cb"]),
    "Pajek lists": (f"*Network n\n{ABC}*Arcslist\n1 2 3\n*edgeslist\n2 3", DIRECTED, ["ab ac bc cb"]),
    "Pajek symmetric matrix": (f"{ABC}*Matrix\n0 2 0\n2 0 1\n0 1 0", {}, ["ab:2 bc"]),
    "Pajek matrix": (f"{ABC}*Matrix\n0 2 0\n0 0 1\n0 3 0", DIRECTED, ["ab:2 bc cb:3"]),
    "Pajek two modes": ("*Vertices 3 1\n*Matrix\n1 2", {}, ["12 13:2"]),
    "Pajek marks": (f"{ABC}*Edges\n1 2 2 [1-2, 5]\n2 3 [4-*]", {}, ["ab:2", "ab:2", "", "bc", "ab:2 bc"]),
    "Pajek lives": ("*Vertices 3\n1 a 0.1 0.2 [1]\n2 b [1-2]\n3 c [2-*]\n*Edges\n1 2\n2 3", {}, ["ab", "bc"]),
    "Pajek relations": (f'{ABC}*Arcs :1 "x"\n1 2\n*Arcs\n2: 2 3', {"time": "relation"}, ["ab", "ab bc"]),
    "Pajek project": (
        f"*Network x\n{ABC}*Edges\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n*Network y\n{ABC}*Edges\n2 3",
        {},
        ["ab", "bc"],
    ),
    "DL symmetric": ("dl n=3\nlabels:\na,b,c\ndata:\n0 2 0\n2 0 1\n0 1 0", {}, ["ab:2 bc"]),
    "DL symmetric arcs": ("DL N = 2 labels: a b data: 0 2 2 0", DIRECTED, ["ab:2 ba:2"]),
    "DL embedded": ("dl n=3 labels embedded\ndata:\na b c\nA 0 1 0\nB 0 0 1\nc 0 0 0", DIRECTED, ["ab bc"]),
    "DL lower half": ("dl n=3 format=lowerhalf diagonal=absent data:\n4\n0 5", DIRECTED, ["12:4 21:4 23:5 32:5"]),
    "DL upper half": ("dl n 3, format upperhalf\ndata:\n0 4 0\n0 5\n0", {}, ["12:4 23:5"]),
    "DL no diagonal": ("dl n=3\nformat = fullmatrix diagonal absent\ndata:\n2 0\n0 3\nna 0", DIRECTED, ["12:2 23:3"]),
    "DL node list": ('dl n=3 format=nodelist1\nlabels embedded:\ndata:\na b "c"\nb c\nc', {}, ["ab ac bc"]),
    "DL counted list": ("dl n=3 format=nodelist1b data:\n1 3\n0\n1 2", DIRECTED, ["13 32"]),
    "DL lists": ("dl n=3 nm=2 format=el1\nlabels: a b c\nmatrix labels: x y\ndata:\n1 2 3\n!\n2 3", {}, ["ab:3", "bc"]),
    "DL two modes": ("dl nr=1, nc=2\nrow labels: a\ncolumn labels: x y\ndata: 1 2", {}, ["ax ay:2"]),
    "DL two numbered modes": ("dl nr=2 nc=2 format=edgelist2\ndata:\n1 1\n2 1", {}, ["1R1 2R1"]),
    "GDF": (
        "nodedef> name VARCHAR,label VARCHAR\n1,'a,'\n2,b\n3,\"c\"\nedgedef>node1 VARCHAR,node2 VARCHAR,"
        "weight DOUBLE default 4,directed BOOLEAN,color VARCHAR\n1,2,2.5,true,'1,2,3'\n2,3,,false",
        DIRECTED,
        ["a,b:2.5 bc:4 cb:4"],
    ),
    "GDF spellings": ("edgedef>node1,node2\né,b\ne\u0301,c\nc,é", {}, ["bé cé"]),
    "GDF times": ("nodedef>name\nedgedef>node1,node2,year INT\na,b,2001\nb,c,2002", {}, ["ab", "ab bc"]),
    "Matrix Market": (
        "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 0.5\n3 2 4\n",
        {},
        ["12:0.5 23:4"],
    ),
    "a table of airlines": ("DL AA\nAA UA\n", {}, ["AADL AAUA"]),
}
