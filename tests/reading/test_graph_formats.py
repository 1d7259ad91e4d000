"""Graph files: what networkx and igraph write, worked examples of each specification, and published files."""

import io
import json
import random
import tarfile

import igraph
import networkx as nx
import pytest
import scipy.io

import incrse
from tests.reading.graph_examples import AB, ABC, BC, EXAMPLES, GEXF, arcs, gexf, random_graph, short, weights
from tests.reference import snapshots_of


def by_igraph(kind):
    def write(graph, path):
        twin = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        twin.write(str(path), format=kind)

    return write


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


WRITERS = {
    "networkx GEXF": nx.write_gexf,
    "networkx GraphML": nx.write_graphml,
    "networkx GML": nx.write_gml,
    "networkx Pajek": nx.write_pajek,
    "links": as_json(lambda graph: nx.node_link_data(graph, edges="links")),
    "edges": as_json(lambda graph: nx.node_link_data(graph, edges="edges")),
    "adjacency": as_json(nx.adjacency_data),
    "Cytoscape": as_json(nx.cytoscape_data),
    "igraph GraphML": by_igraph("graphml"),
    "igraph GML": by_igraph("gml"),
    "igraph Pajek": by_igraph("pajek"),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("writer", WRITERS)
def test_what_other_libraries_write(tmp_path, writer, directed):
    graph, path = random_graph(directed), tmp_path / "graph"
    WRITERS[writer](graph, path)
    loaded = incrse.load(path, directed=True)
    assert arcs(loaded.snapshot(-1)) == arcs(graph)
    assert loaded.report.warnings == []
    if writer != "igraph Pajek":  # which writes no attributes
        early = graph.edge_subgraph((u, v) for u, v, time in graph.edges(data="time") if time == "1")
        assert (loaded.labels, arcs(loaded.snapshot(0))) == (["1", "2", "3"], arcs(early))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize(("directed", "symmetry"), [(False, "symmetric"), (False, "general"), (True, "general")])
def test_what_scipy_writes(load, dense, directed, symmetry):
    graph, file = nx.convert_node_labels_to_integers(random_graph(directed), 1), io.BytesIO()
    matrix = nx.to_scipy_sparse_array(graph)
    scipy.io.mmwrite(file, matrix.toarray() if dense else matrix, symmetry=symmetry)
    graph = nx.relabel_nodes(graph, str)
    assert arcs(load(file.getvalue(), directed=True).snapshot(0)) == arcs(graph)
    assert load(file.getvalue()).snapshot(0).size("weight") == pytest.approx(graph.size("weight"))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("example", EXAMPLES)
def test_worked_examples(load, example, line_end):
    text, options, expected = EXAMPLES[example]
    assert short(load(text.replace("\n", line_end), **options)) == expected


def test_sif(load):
    assert short(load("a pp b c\nd\nb pd c\na pp b\n", "x.sif", directed=True)) == ["ab ac ba bc ca"]
    assert load("Ana Bell\tbinds to\tBen\n", "x.sif").nodes == ["Ben", "Ana Bell"]


def test_gephi_time_sets(load):
    text = 'Source,Target,timeset\na,b,"<[1.0, 2.0]; [4.0, Infinity]>"\nb,c,"<[1.0, 3.0, 4.0]>"\nc,d,"[2.0, 3.0)"\n'
    assert short(load(text)) == ["ab bc", "ab cd", "bc", "ab bc"]


def test_lives_and_weights_follow_their_definition(load):
    rng = random.Random(0)

    def spells(count):
        ends = sorted(rng.sample(range(12), 2 * count))
        return list(zip(ends[::2], ends[1::2], strict=True))

    def listed(pairs):
        return "<spells>" + "".join(f'<spell start="{a}" end="{b}"/>' for a, b in pairs) + "</spells>"

    for _ in range(20):
        lives = {node: spells(2) + spells(1) for node in "abcd"}
        edges = {pair: (spells(2), spells(3)) for pair in ("ab", "ac", "bc", "cd")}
        text = "".join(f'<edge source="x" target="y" timestamp="{t}"/>' for t in range(12))
        for (u, v), (present, heavy) in edges.items():
            values = weights(*((2 + a, f'start="{a}" end="{b}"') for a, b in heavy))
            text += f'<edge source="{u}" target="{v}">{listed(present)}{values}</edge>'
        nodes = "".join(f'<node id="{node}">{listed(life)}</node>' for node, life in lives.items())
        assert snapshots_of(load(gexf(text, nodes))) == [
            {("x", "y"): 1}
            | {
                (u, v): next((2 + a for a, b in heavy if a <= t <= b), 1)
                for (u, v), (present, heavy) in edges.items()
                if all(any(a <= t <= b for a, b in pairs) for pairs in (present, lives[u], lives[v]))
            }
            for t in range(12)
        ]


@pytest.mark.parametrize(
    ("name", "pairs", "node"),
    [
        ("lesmiserables.gml.zip", [254], "Valjean"),
        ("us-air97.net.zip", [2_126], "Wiley Post-Will Rogers Mem"),
        ("NEWFRAT.DAT", [136] * 15, "17"),
        ("starwars", [46, 41, 41], "DARTH VADER"),
    ],
)
def test_published_files(public_data, name, pairs, node):
    graph = incrse.load(public_data / "formats" / name)
    assert (list(map(len, snapshots_of(graph))), graph.report.warnings) == (pairs, [])
    assert node in graph.nodes


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aaaa">]><gexf>&a;</gexf>', {}, "entities"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa"><!ATTLIST edge a CDATA "&a;">]><gexf/>', {}, "entities"),
        (GEXF.format("")[:-20], {}, "line 3.*cut off"),
        (GEXF.format('<edge source="0" target="1" weight="-1"/>'), {}, "line 3.*negative"),
        (GEXF.format('<edge source="0" target="1">' * 5000 + "</edge>" * 5000), {}, "nested more than"),
        (gexf(f'{AB} start="2" end="1"/>'), {}, "edge ends before it starts"),
        (gexf(f"{AB}/>"), {"weights": "calls"}, "no edge attribute 'calls'"),
        (gexf(f"{AB}/>"), {"time": "year"}, "no edge attribute 'year'"),
        (f"{ABC}*Edges\n1 2", {"split": ";"}, "Pajek, so --split"),
        ('{"a": [{"from": 1, "to": 2}], "b": [{"from": 2, "to": 3}]}', {}, "several lists of records.*'a', 'b'"),
        ("<html><body></body></html>", {}, "<html>"),
        ("<graphml><graph><hyperedge/></graph></graphml>", {}, "hyperedges"),
        ("digraph {\n a -> b\n}", {}, "DOT"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", {}, "line 3: no node has the id '2'"),
        ("graph [ edge [ source 1 target 2 ]", {}, "cut off"),
        ('{"nodes": [{"name": "a"}], "links": [{"source": 0, "target": 1}]}', {}, "link 1: '1' is neither"),
        ('{"links": ' + "[" * 10**5, {}, "nested too deeply"),
        ('{"a": 1}', {}, "no graph"),
        (f"{ABC}*Edges\n1 4", {}, "line 6: '4' is not a vertex"),
        (f"{ABC}*Edges\n1 2 1 [1-", {}, "line 6.*time mark"),
        ("*Vertices 3\n*Events\nTI 1", {}, r"\*Events"),
        ("*Vertices 999999999\n*Matrix\n1", {}, "needs"),
        ("dl n=999999999 data: 0 1", {}, "too few"),
        ("dl n=2 data: 0 1 1 0 1", {}, "more values"),
        ("dl n=2 format=edgelist1 data:\na b", {}, "line 2.*labels embedded"),
        ("dl n=2 format=blockmatrix data:", {}, "blockmatrix"),
        ("nodedef>name\nedgedef>node1,node2\na,b,c", {}, "line 3.*more cells"),
        ("%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 0.5\n", {}, "line 3.*cut off"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_refusals(load, text, options, message):
    with pytest.raises(incrse.InputError, match=message):
        load(text, **options)


BEYOND_ONE_MEGABYTE = {
    "elements": gexf(f"{AB}/>" * 5000),
    "lives": gexf(f"{AB}/>" * 100, '<node id="a" timestamps="' + ",".join(map(str, range(100))) + '"/>'),
    "defaults": f'<graphml><key id="k"><default>{"x" * 20_000}</default></key>' + f"{AB}/>" * 100 + "</graphml>",
    "DOCTYPE": f'<!DOCTYPE g [<!ATTLIST edge a CDATA "{"x" * 20_000}">]>' + gexf(f"{AB}/>" * 100),
    "times": json.dumps([{"source": 1, "target": 2, "time": list(range(200))} | dict.fromkeys(range(200), 0)]),
    "marks": "*Vertices 2\n*Arcslist\n1" + " 2" * 100 + " [" + ",".join(map(str, range(100))) + "]",
    "GML": "graph [" + "edge [ source 1 target 2 ]" * 5000 + "]",
    "DL": "dl n=300 data:" + " 1" * 90_000,
    "GDF": "edgedef>node1,node2\n" + "a,b\n" * 5000,
}


@pytest.mark.parametrize("case", BEYOND_ONE_MEGABYTE)
def test_small_files_that_come_to_much_meet_the_limit(load, monkeypatch, case):
    load(BEYOND_ONE_MEGABYTE[case])
    monkeypatch.setenv("INCRSE_MAX_MB", "1")
    with pytest.raises(incrse.InputError, match="limit"):
        load(BEYOND_ONE_MEGABYTE[case])


@pytest.mark.parametrize("writer", [name for name in WRITERS if name != "igraph Pajek"] + ["objects"])
def test_node_attributes_are_a_choice_of_groups(tmp_path, writer):
    graph, path = random_graph(False), tmp_path / "graph"
    if writer in WRITERS:
        WRITERS[writer](graph, path)
    for data in [path] if writer in WRITERS else [graph, igraph.Graph.from_networkx(graph)]:
        loaded = incrse.load(data, groups="club")
        clubs = [loaded.groups.names[code] for code in loaded.groups.at(0)]
        assert dict(zip(loaded.nodes, clubs, strict=True)) == dict(graph.nodes(data="club"))


def test_labels_that_repeat_are_for_display(load):
    graph = load(gexf(f"{AB}/>{BC}/>", '<node id="a" label="Jo"/><node id="b" label="Jo"/><node id="c" label="Cy"/>'))
    assert (graph.nodes, list(graph.display)) == (["a", "b", "c"], ["Jo", "Jo", "Cy"])


def test_a_pajek_partition_is_a_choice_of_groups(load):
    graph = load(f"{ABC}*Edges\n1 2\n2 3\n*Partition side\n*Vertices 3\n1\n1\n2", groups="side")
    assert graph.groups.at(0).tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("text", "options", "message", "expected"),
    [
        (gexf(f'{AB} start="1"/>'), {"end": "until"}, "--end was not used", ["ab"]),
        (gexf(f"{AB}/>", '<node id="a" start="2" end="1"/>'), {}, "node ends before it starts", ["ab"]),
        (gexf(f"{AB}/>"), {"separator": ";"}, "GEXF, so --separator", ["ab"]),
        (f"{ABC}*Edges\n1 2", {"weights": "weight"}, "no weights", ["ab"]),
        (f"{ABC}*Edges\n1 2", {"header": False}, "--no-header", ["ab"]),
        (f"{ABC}*Edges\n1 2", {"decimal": "comma"}, "--decimal", ["ab"]),
        ("dl n=2 data: 0 1 1 0", {"time": "year"}, "--time", ["12"]),
        ("nodedef>name,age\na,3\na,4\nedgedef>node1,node2\na,b", {}, "line 3 lists the node 'a' again", ["ab"]),
        (f"{ABC}*Arcs\n1 2 1 [1]\n2 3 1 [2]\n*Network Part\n{ABC}*Arcs\n1 3", {}, "only '1' was read", ["ab", "bc"]),
        (f"{ABC}*Arcs\n1 2 1 [1]\n*Network B\n{ABC}*Arcs\n1 3 1 [5]", {}, "times within them", ["ab", "ac"]),
        ("%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n2 1 2\n3 2 -1", {"directed": True}, "skew",
         ["21:2 23"]),
        ("%%MatrixMarket matrix array real skew-symmetric\n3 3\n2\n0\n-1", {"directed": True}, "skew", ["21:2 23"]),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)  # fmt: skip
def test_what_is_in_doubt_loads_with_a_warning(load, text, options, message, expected):
    with pytest.warns(UserWarning, match=message):
        assert short(load(text, **options)) == expected


GAMES = [{"year": 2001, "team1": "a", "team2": "b"}, {"year": 2002, "team1": "b", "team2": "c"}]


@pytest.mark.parametrize(
    ("document", "options"),
    [
        ({"name": "League", "matches": GAMES}, {}),
        ({"data": {"clubs": [{"name": "a"}], "matches": GAMES}, "links": {"next": None}}, {}),
        ({"rows": [{"year": g["year"], "p": {"id": g["team1"]}, "q": {"id": g["team2"]}} for g in GAMES]},
         {"source": "p.id", "target": "q.id"}),
        (GAMES, {"source": "team2", "target": "team1"}),
    ],
)  # fmt: skip
def test_records_under_a_key_are_a_table(load, document, options):
    graph = load(json.dumps(document), **options)
    assert (graph.labels, short(graph)) == (["2001", "2002"], ["ab", "ab bc"])


def tar(members, mode="w"):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode=mode) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if content is None:
                member.type, member.linkname = tarfile.SYMTYPE, "elsewhere.csv"
            member.size = len(content or b"")
            archive.addfile(member, io.BytesIO(content or b""))
    return stream.getvalue()


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:bz2", "w:xz"])
def test_tar_archives(mode):
    days = {
        "./d/day10.csv": b"b,c",
        "./d/day2.csv": b"a,b",
        "./d/README": b"Days",
        "./d/._day2.csv": b"x",
        "link": None,
    }
    graph = incrse.load(io.BytesIO(tar(days, mode)))
    assert (graph.labels, short(graph)) == (["day2.csv", "day10.csv"], ["ab", "bc"])
    konect = {"k/out.k": b"% sym unweighted\n1 2\n2 3", "k/meta.k": b"name: K", "k/ent.k.person.name": b"Al\nBo\nCy"}
    assert short(incrse.load(io.BytesIO(tar(konect, mode)))) == ["12 23"]


def test_a_tar_archive_that_is_cut_off_or_too_large_is_refused(monkeypatch):
    whole = tar({"one.csv": b"a,b", "two.csv": b"b,c"})
    for size in (514, 1024, 1100, 1537):
        with pytest.raises(incrse.InputError, match="cut off"):
            incrse.load(io.BytesIO(whole[:size]))
    monkeypatch.setenv("INCRSE_MAX_MB", "1")
    with pytest.raises(incrse.InputError, match="limit"):
        incrse.load(io.BytesIO(tar({"one.csv": b"a,b\n" * 300_000}, "w:gz")))


def test_an_unknown_time_zone_is_a_warning_where_it_matters(load):
    with pytest.warns(UserWarning, match="no time zone 'Mars/Olympus'"):
        graph = load(gexf(f'{AB} start="2024-07-01T10:00:00"/>', graph='timezone="Mars/Olympus"'))
    assert graph.labels == ["2024-07-01 10:00"]
    assert load(gexf(f'{AB} start="1"/>', graph='timezone="Mars/Olympus"')).report.warnings == []
