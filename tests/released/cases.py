"""Calls whose results each release fixed. Run as a script, with a release on the path, this prints that release's file.

    PYTHONPATH=path/to/release python tests/released/cases.py > tests/released/RELEASE.json

A call that a release refused is not in its file. Only add cases: the recorded values never change.
"""

import io
import json
import sys
import warnings
import zlib
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import incrse

ROOT = Path(__file__).parents[2]
WEIGHT = '<attributes class="edge"><attribute id="w" title="weight">{}</attribute></attributes>'
ROWS = [
    ("a", "b", 2001, 2.0),
    ("b", "c", 2001, 1.0),
    ("c", "a", 2002, 3.0),
    ("b", "a", 2003, 0.5),
    ("c", "d", 2003, 1.0),
]


def text(content):
    return io.BytesIO(content.replace("~", "\n").encode())


def frame():
    return pd.DataFrame(ROWS, columns=["source", "target", "year", "weight"])


def graph(kind=nx.Graph, **values):
    """A ring of five edges, the first of which have these attributes."""
    ring = nx.cycle_graph(5, kind)
    for title, column in values.items():
        for (*_, own), value in zip(ring.edges(data=True), column, strict=False):
            own[title] = value
    return ring


def with_nodes(ring, **values):
    nx.set_node_attributes(ring, {0: values})
    return ring


def written(write):
    write(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


def gexf(nodes="", edge="", graph="", doctype="", declared="", **values):
    values = "".join(f'<attvalue for="{title}" value="{value}"/>' for title, value in values.items())
    edges = f'<edge source="a" target="b" {edge}>{values}</edge><edge source="b" target="c" {edge}/>'
    body = f"{declared}<nodes>{nodes}</nodes><edges>{edges}</edges>"
    return text(f"{doctype}<gexf><graph {graph}>{body}</graph></gexf>")


def market(banner, body):
    return text(f"%%MatrixMarket matrix coordinate {banner}~{body}")


KINDS = {
    "csv": lambda: text(frame().to_csv(index=False)),
    "frame": frame,
    "xlsx": lambda: written(lambda stream: frame().to_excel(stream, index=False)),
    "parquet": lambda: written(frame().to_parquet),
    "networkx": graph,
    "weighted networkx": lambda: graph(weight=[2, 3, 4, 5, 6]),
    "list of graphs": lambda: [graph(), graph(weight=[2, 3])],
    "gexf": lambda: gexf(edge='start="1" end="2"'),
    "graphml": lambda: written(lambda stream: nx.write_graphml(graph(nx.DiGraph, weight=[2.0, 3.0]), stream)),
    "matrix market": lambda: market("real general", "3 3 3~1 2 1.5~2 3 2~3 1 4"),
    "event file": lambda: text(
        "# incrse events, version 1~event,source,target,snapshot,weight~snapshot,Mon,,0,~add,a,b,0,2~snapshot,Tue,,1,~"
        "add,b,c,1,1"
    ),
}
OPTIONS = [
    {}, {"directed": True}, {"weights": "none"}, {"weights": "count"}, {"weights": "weight"}, {"weights": "calls"},
    {"time": "none"}, {"time": "year"}, {"end": "until"}, {"header": True}, {"header": False},
    {"source": "target", "target": "source"}, {"separator": ","}, {"encoding": "utf-8"}, {"decimal": "point"},
    {"date_order": "dmy"}, {"sheet": "Sheet1"}, {"snapshots": 2}, {"every": 2}, {"window": 1}, {"start": 2002},
    {"half_life": 1}, {"largest_component": True}, {"replay": True},
]  # fmt: skip
INPUTS = {
    "one edge with a year": lambda: graph(year=[1977]),
    "one edge with a start": lambda: graph(start=[3]),
    "a date that is unknown": lambda: graph(date=["unknown"]),
    "a timestamp of None": lambda: graph(timestamp=[None]),
    "times that are objects": lambda: graph(time=[object] * 5),
    "ends before starts": lambda: graph(start=[5] * 5, end=[1] * 5),
    "dates in doubt": lambda: graph(date=["1/2/2020"] * 5),
    "lists of lists as times": lambda: graph(time=[[[1, 2, 3]]] * 5),
    "every edge with a year": lambda: graph(year=[1, 2, 3, 4, 5]),
    "Weight": lambda: graph(Weight=[2, 3]),
    "weights as text": lambda: graph(weight=["2", "3.5"]),
    "weights that are booleans": lambda: graph(weight=[True, False]),
    "NumPy weights": lambda: graph(weight=[np.float32(0.5), np.int64(3)]),
    "a node that casts spells": lambda: with_nodes(graph(), spells=3),
    "a multigraph": lambda: nx.MultiGraph([(1, 2), (1, 2), (2, 3, {"weight": 4})]),
    "tuples as nodes": lambda: nx.grid_2d_graph(2, 2),
    "a generator of graphs": lambda: (graph() for _ in range(2)),
    "an empty graph in a list": lambda: [graph(), nx.Graph(), graph()],
    "lists of times in a list of graphs": lambda: [graph(weight=[2], time=[[1, 2]]), graph()],
    "three numbers a row": lambda: text("1 2 1~2 3 2~3 1 3"),
    "a third column of fractions": lambda: text("a b 0.5~b c 0.25~c a 0.75"),
    "user_id and item_id": lambda: text("user_id,item_id~1,2~2,1~1,3~3,2"),
    "terminus": lambda: text("tail,head,onset,terminus~a,b,1,2~b,c,2,3"),
    "signs": lambda: text("+ a b 1~+ b c 1~- a b 2~+ c d 3"),
    "skew-symmetric": lambda: market("real skew-symmetric", "3 3 2~2 1 1.5~3 2 2"),
    "symmetric": lambda: market("real symmetric", "3 3 2~2 1 1.5~3 2 2"),
    "general, and symmetric": lambda: market("real general", "3 3 4~2 1 1.5~1 2 1.5~3 2 2~2 3 2"),
    "pattern": lambda: market("pattern general", "2 3 2~1 1~2 3"),
    "a GEXF node twice": lambda: gexf('<node id="a" label="A"/><node id="a" label="Z"/>'),
    "a GEXF node that ends before it starts": lambda: gexf('<node id="a" start="3" end="1"/>', 'start="1"'),
    "a GEXF node with times in words": lambda: gexf('<node id="a" start="early"/>', 'start="1"'),
    "an unknown time zone": lambda: gexf(edge='start="2024-07-01T10:00:00"', graph='timezone="PST"'),
    "a DOCTYPE with a default": lambda: gexf(doctype='<!DOCTYPE gexf [<!ATTLIST edge weight CDATA "2">]>'),
    "an empty end": lambda: text('<graphml><edge source="a" target="b"/><edge source="" target="b"/></graphml>'),
    "a GEXF date that is unknown": lambda: gexf(date="unknown"),
    "Weight in words": lambda: graph(Weight=["heavy"]),
    "Weight below 0": lambda: graph(Weight=[-1, 2]),
    "a hyperedge": lambda: text('<graphml><graph><edge source="a" target="b"/><hyperedge/></graph></graphml>'),
}
PASSED_OVER = {
    "a GEXF default weight in words": (lambda: gexf(declared=WEIGHT.format("<default>light</default>"), w=3), {}),
    "a GEXF weight with an underscore": (lambda: gexf(edge='weight="1_0"'), {}),
    "a bad start beside a timed weight": (
        lambda: text(
            '<gexf><graph><edges><edge source="a" target="b" start="early"><attvalue for="weight" value="2" start="1" '
            'end="2"/></edge><edge source="b" target="c" start="2" end="3"/></edges></graph></gexf>'
        ),
        {},
    ),
    "GEXF edges outside their nodes' lives": (lambda: gexf('<node id="b" start="7"/>', 'start="1" end="2"'), {}),
    "times in words, asked for": (lambda: graph(year=[1, 2, "unknown", 4, 5]), {"time": "year"}),
    "times that are objects, asked for": (lambda: graph(year=[object] * 5), {"time": "year"}),
    "times of None, asked for": (lambda: graph(year=[None] * 5), {"time": "year"}),
    "times in words in a list, asked for": (lambda: [graph(year=["unknown"]), graph(year=[1])], {"time": "year"}),
}
"""Each has a value that cannot be used as it stands, and gets a warning."""
FILES = [
    "sample_data/arrivals.csv", "sample_data/contacts.txt", "sample_data/events.tsv", "sample_data/intervals.csv",
    "sample_data/weighted.csv", "sample_data/snapshots",
    *sorted(f"tests/reading/awkward/{path.name}" for path in (ROOT / "tests/reading/awkward").glob("[a-z]*")),
]  # fmt: skip
NOT_RECORDED = ("expected.tsv", "windows_comments.csv")  # no graph; and the first release never finishes reading it


def readings():
    """By name: what makes the input, and the options."""
    cases = {f"{kind} {json.dumps(options)}": (make, options) for kind, make in KINDS.items() for options in OPTIONS}
    cases |= {name: (make, {}) for name, make in INPUTS.items()} | PASSED_OVER
    return cases | {name: (lambda name=name: ROOT / name, {}) for name in FILES if not name.endswith(NOT_RECORDED)}


def reading_of(make, options):
    """The edges and the weight of each snapshot, and a checksum of all labels, pairs and weights."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        loaded = incrse.load(make(), **options)
    order = list if loaded.directed else sorted
    snapshots = [
        sorted([*order(map(str, ends)), f"{weight:.10g}"] for *ends, weight in loaded.snapshot(t).edges(data="weight"))
        for t in range(len(loaded))
    ]
    sizes = " ".join(f"{len(edges)}:{sum(float(edge[2]) for edge in edges):.6g}" for edges in snapshots)
    return f"{sizes} #{zlib.crc32(json.dumps([loaded.labels, snapshots]).encode()):08x}"


def sample(name, **options):
    return incrse.load(ROOT / "sample_data" / name, **options)


def figures(run):
    columns = ["communities", "entropy", "entropy_1d", "global_invariant", "local_difference", "shifts", "iterations"]
    return run.to_frame()[columns].to_numpy(float)[[0, 1, -1]]


def halves(loaded):
    return {node: at % 2 for at, node in enumerate(loaded.snapshot(0))}


def tracked(name, strategy, cut=None, **settings):
    loaded = sample(name, **cut or {})
    return figures(incrse.track(loaded, halves(loaded), strategy, **settings))


RUNS = {
    **{
        f"{strategy} on {name}": lambda name=name, strategy=strategy: tracked(name, strategy)
        for strategy in ("naive", "shift", "sequential")
        for name in ("events.tsv", "weighted.csv", "intervals.csv", "arrivals.csv")
    },
    **{
        f"{strategy} on the story {story}": lambda story=story, strategy=strategy: figures(
            incrse.track(incrse.generate(story), strategy=strategy)
        )
        for strategy in ("shift", "adaptive")
        for story in ("drift", "split", "noise")
    },
    "the defaults": lambda: figures(incrse.track(sample("events.tsv"))),
    "waking after": lambda: tracked("events.tsv", "shift", wake="after", max_iterations=2),
    "a threshold": lambda: tracked("arrivals.csv", "shift", threshold=0.3),
    "fading": lambda: tracked("events.tsv", "shift", {"half_life": 2}),
    "height 3": lambda: figures(incrse.track(sample("events.tsv"), height=3)),
    "2d-SEM from scratch": lambda: figures(incrse.recompute(sample("events.tsv"), "sem")),
    "the karate club": lambda: incrse.structural_entropy(club := nx.karate_club_graph(), incrse.find_communities(club)),
    **{
        f"directed, {method}, teleport {teleport}": lambda method=method, teleport=teleport: incrse.track_directed(
            incrse.load([nx.gnm_random_graph(30, 120, seed, True) for seed in range(3)], directed=True),
            method,
            teleport=teleport,
        )[["nodes", "edges", "entropy_1d"]].to_numpy(float)
        for method in ("exact", "propagation")
        for teleport in (0, 0.15)
    },
}


def figures_of(name):
    return np.nan_to_num(np.ravel(RUNS[name]())).round(9).tolist()


if __name__ == "__main__":
    lines = []
    calls = {name: lambda case=case: reading_of(*case) for name, case in readings().items()}
    for name, call in (calls | {name: lambda name=name: figures_of(name) for name in RUNS}).items():
        try:
            lines.append(f"{json.dumps(name)}: {json.dumps(call())}")
        except (incrse.InputError, TypeError) as error:  # the second is for a keyword of a later release
            print(f"{name}: {error}", file=sys.stderr)
    print("{\n" + ",\n".join(lines) + "\n}")
