"""Feeds damaged files to every parser. The only right outcomes are something usable or an InputError.

tests/test_fuzz.py tries a few of each. For a long run, which keeps each file that shows a new fault:

    python -m tests.fuzzing FOLDER SECONDS [PARSER ...]
"""

import bz2
import faulthandler
import gzip
import io
import json
import lzma
import random
import sys
import tempfile
import time
import traceback
import warnings
from contextlib import closing
from functools import cache
from itertools import islice, pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import incrse
from incrse.engine.settings import Settings
from incrse.graph.import_report import ReadingWarning
from incrse.graph.options import Cutting
from incrse.live.follower import Follower
from incrse.reading import formats
from incrse.reading.options import ReadOptions
from incrse.reading.unpacking import File
from incrse.storage.checkpoint import Checkpoint
from tests.mutations import mutated, zipped
from tests.reading.graph_examples import EXAMPLES, random_graph

ROOT = Path(__file__).parents[1]
OPTIONS = [
    *[{}] * 14, {"directed": True}, {"weights": "count"}, {"weights": 3}, {"time": 3}, {"time": "none"}, {"every": 2},
    {"every": "1mo"}, {"window": 1}, {"half_life": 2}, {"snapshots": 3, "equal_events": True}, {"replay": True},
    {"start": 2}, {"largest_component": True}, {"decimal": "comma"}, {"date_order": "dmy"}, {"header": False},
    {"time": 3, "end": 4}, {"layout": "matrix"}, {"layout": "wide"}, {"layout": "adjacency-list"}, {"split": ";"},
    {"members": 2}, {"merge_names": True}, {"skip_empty": True},
]  # fmt: skip
_SLOW = 5  # seconds of processor time for one file, none of which is much above 100 KB
_MEMORY = 4 << 30


def _load(file, options):
    graph = incrse.load(file, **options)
    f"{graph!r} {graph.report} {graph.labels} {graph.nodes}".encode()
    weights = graph.spells().edges.weight
    assert len(graph) > 0 and (np.isfinite(weights) & (weights > 0)).all()


def _load_groups(file, options):
    incrse.load(nx.relabel_nodes(nx.path_graph(4), str), **{"partition" if options else "groups": file})


def _load_case(file, options):
    incrse.Case.load(file).run().to_frame()


def _load_run(file, options):
    run = incrse.Run.load(file)
    f"{run!r} {run.to_frame()} {run.memberships()} {run.moves()} {run.tree()} {run.communities(0)}".encode()
    incrse.Case.from_run(run, len(run) - 1).run()


def _load_tracker(file, options):
    tracker = incrse.Tracker.load(file)
    nodes = [node for members in tracker.communities.values() for node in members]
    tracker.update([("new", node) for node in nodes] + list(pairwise(nodes)))
    assert np.isfinite(tracker.entropy)


def _resume(file, options):
    """As `incrse follow --every 1 --half-life 2`, which made the stored checkpoints."""
    follower = Follower(ReadOptions(), Cutting(every="1", half_life="2"), Settings(), str.encode)
    with tempfile.TemporaryDirectory() as folder, closing(Checkpoint(Path(folder, "state"))) as checkpoint:
        checkpoint.path.write_bytes(file.content)
        position = checkpoint.resume(follower)
        lines = position.advance(b"d,e,3\ne,a,4\na,c,5\n")
        rows = list(islice(follower.read("rows", lines), 50))
        checkpoint.save(follower, position)
    rows += islice(follower.finish("rows"), 50 if len(rows) < 50 else 0)
    assert all(np.isfinite(row["entropy"]) for row in rows)


def _files(*patterns):
    paths = sorted(path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file())
    return [File(path.name, path.read_bytes()) for path in paths]


def _tables():
    files = _files("sample_data/*.csv", "sample_data/*.t??", "tests/reading/awkward/[a-z]*")
    texts = [File(name, b"\n".join(content.split(b"\n")[:30])) for name, content in files if content[:2] != b"PK"]
    return [file for file in texts if not formats.format_of(file.name, file.content.decode(errors="replace"))]


def _frames(write):
    edges = pd.DataFrame({"source": list("abcd"), "target": list("bcda"), "weight": [1, 2.5, 3, 4]})
    for times in ([1, 2, 2, 3], pd.date_range("2020-01-01", periods=4), pd.Categorical(["2020Q1", "2020Q2"] * 2)):
        write(edges.assign(time=times), output := io.BytesIO())
        yield File("edges", output.getvalue())


def _archives():
    table = b"source,target,time\na,b,1\nb,c,2\n"
    members = {"day1.csv": table, "day2.csv.gz": gzip.compress(table, mtime=0), "nodes.csv": b"id,class\na,x\nb,y\n"}
    packed = [gzip.compress(table, mtime=0), bz2.compress(table), lzma.compress(table), zipped(members)]
    return [File("edges", content) for content in (*packed, zipped({"inner.zip": packed[-1]}))] + _files(
        "tests/reading/awkward/*.zip"
    )


def _graph_files(kind, *writers):
    def seeds():
        texts = [text for title, (text, *_) in EXAMPLES.items() if title.startswith(kind)]
        graph = random_graph(True).subgraph(["Zoë", "007", "R&D", "a,b"])
        texts += ["\n".join(write(nx.DiGraph(sorted(graph.edges(data=True))))) for write in writers]
        return [File("graph", text.encode()) for text in texts]

    return seeds, _load


PARSERS = {
    "tables": (_tables, _load),
    "workbooks": (lambda: _frames(lambda frame, file: frame.to_excel(file, index=False)), _load),
    "Parquet": (lambda: _frames(lambda frame, file: frame.to_parquet(file, compression=None)), _load),
    "archives": (_archives, _load),
    "groups": (
        lambda: [
            File("g", b"node,group\n0,a\n1,a\n2,b\n3,b\n"),
            File("g", b"0 1 2\n3\n"),
            File("g", b"snapshot,node,community\n0,0,1\n0,1,1\n0,2,1\n0,3,2\n"),
        ],
        _load_groups,
    ),
    "events": (lambda: _files("tests/stored/events-*"), _load),
    "cases": (lambda: _files("tests/stored/case-*"), _load_case),
    "runs": (lambda: _files("tests/stored/run-*"), _load_run),
    "saved-graphs": (lambda: _files("tests/stored/run-*"), _load),
    "trackers": (lambda: _files("tests/stored/tracker-*"), _load_tracker),
    "checkpoints": (lambda: _files("tests/stored/checkpoint-*"), _resume),
    "GEXF": _graph_files("GEXF", nx.generate_gexf),
    "GraphML": _graph_files("GraphML", nx.generate_graphml),
    "GML": _graph_files("GML", nx.generate_gml),
    "JSON": _graph_files(
        "JSON", *(lambda graph, to=to: [json.dumps(to(graph))] for to in (nx.adjacency_data, nx.cytoscape_data))
    ),
    "Pajek": _graph_files("Pajek", nx.generate_pajek),
    "DL": _graph_files("DL"),
    "GDF": _graph_files("GDF"),
    "MatrixMarket": _graph_files("Matrix Market"),
    "SIF": (lambda: [File("a.sif", b"a pp b c\nd\nb pd c\n"), File("a.sif", b"a b\tpp\tc\nc\tpd\td\n")], _load),
}


@cache
def seeds_of(parser):
    return list(PARSERS[parser][0]())


def trial(parser, number):
    """A damaged file, and the options to read it with."""
    rng = random.Random(f"{parser} {number}")
    name, content = rng.choice(seeds_of(parser))
    return File(name, mutated(content, rng)), rng.choice(OPTIONS)


def opens(parser, file, options):
    """Whether the file is read, rather than refused. Anything else raises."""
    try:
        with warnings.catch_warnings(action="ignore", category=ReadingWarning):
            PARSERS[parser][1](file, options)
    except incrse.InputError as error:
        str(error).encode()
        return False
    return True


class _TooSlow(BaseException):
    """No parser catches this."""


def _too_slow(*_):
    raise _TooSlow


def main(folder, seconds, *parsers):
    import resource
    import signal

    faulthandler.enable()
    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    signal.signal(signal.SIGPROF, _too_slow)
    warnings.filterwarnings("error", module="incrse")
    (folder := Path(folder)).mkdir(exist_ok=True)
    for parser in parsers or PARSERS:
        for seed in seeds_of(parser):  # compiles the kernels, which is slow
            opens(parser, seed, {"weights": "count"})
        began, first, faults, tried, read = time.process_time(), random.randrange(10**9), set(), 0, 0
        while time.process_time() - began < float(seconds):
            file, options = trial(parser, first + (tried := tried + 1))
            (folder / "last").write_bytes(file.content)  # in case the process dies
            try:
                signal.setitimer(signal.ITIMER_PROF, _SLOW)
                read += opens(parser, file, options)
            except (Exception, _TooSlow) as error:
                signal.setitimer(signal.ITIMER_PROF, 0)
                ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "/incrse/" in frame.filename]
                place = f"{Path(ours[-1].filename).name}:{ours[-1].lineno}" if ours else "its result"
                if (fault := f"{type(error).__name__} at {place}") not in faults:
                    faults.add(fault)
                    (path := folder / f"{parser}-{first + tried}-{file.name}").write_bytes(file.content)
                    print(f"{path} {options}: {fault}: {str(error)[:100]!a}", flush=True)
            signal.setitimer(signal.ITIMER_PROF, 0)
        print(f"{parser}: {tried:,} files in {seconds} s, {read:,} read, {len(faults)} faults", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
