"""Saved runs and trackers."""

import contextlib
import io
import json
import random
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.base.choices import STRATEGIES
from incrse.export.saving import render
from incrse.runs.recording import record_of, settings_of
from tests import reference

STORED = Path(__file__).parents[1] / "stored"


def plain(value):
    """Nested arrays and tuples as lists, in which NaN equals NaN."""
    if isinstance(value, np.ndarray):
        return str(value.dtype), plain(value.tolist())
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value if value == value else "NaN"


def reopened(thing):
    return type(thing).load(io.BytesIO(render(thing, ".incrse")))


def faded_graph(**options):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(8, size=(500, 2)) + 7 * rng.integers(4, size=(500, 1)), columns=["from", "to"])
    rows["time"] = pd.Timestamp("2024-03-01") + pd.to_timedelta(rng.integers(12, size=500), "h")
    return incrse.load(
        rows, every="1h", half_life="30min", groups={str(node): node // 7 for node in range(29)}, **options
    )


RUNS = {
    "cycles": lambda: incrse.track(incrse.generate("noise"), wake="after", max_iterations=9, threshold=0.1),
    "a faded tree": lambda: incrse.track(faded_graph(), strategy="adaptive", height=4, seed=3),
    "hindsight": lambda: incrse.track(faded_graph(hindsight=True)),
    "from scratch": lambda: incrse.recompute(incrse.generate("split"), height=3),
    "no edges": lambda: incrse.track(incrse.load([nx.Graph(), nx.path_graph(3), nx.Graph()])),
    "a case": lambda: incrse.Case.load(STORED / "case-2.json").run(),
}


@pytest.mark.parametrize("kind", RUNS)
def test_a_run_comes_back_whole(kind):
    run = RUNS[kind]()
    loaded = reopened(run)
    assert loaded.to_frame().equals(run.to_frame()) and loaded.memberships().equals(run.memberships())
    assert (loaded.title, settings_of(loaded)) == (run.title, settings_of(run))
    for new, old in zip(loaded.steps, run.steps, strict=True):
        assert plain(record_of(new)) == plain(record_of(old))
        assert (new.expressions, new.why_no_bounds, new.operations) == (
            old.expressions,
            old.why_no_bounds,
            old.operations,
        )
    for name in ("name", "nodes", "labels", "ages", "dates", "groups", "display", "partition", "separate"):
        assert plain(getattr(loaded.graph, name)) == plain(getattr(run.graph, name))
    assert plain(loaded.graph.changes()) == plain(run.graph.changes())
    for at in range(len(run)):
        assert plain(loaded.graph.span_rows(at)) == plain(run.graph.span_rows(at))
    assert str(loaded.graph.report) == str(run.graph.report)


def test_an_event_file_keeps_the_graph_without_hindsight(tmp_path):
    incrse.save(graph := faded_graph(hindsight=True), tmp_path / "events.csv")
    loaded = incrse.load(tmp_path / "events.csv")
    for new, old in ((loaded, graph), (loaded.without_hindsight, graph.without_hindsight)):
        assert plain((new.changes(), new.ages, new.nodes)) == plain((old.changes(), old.ages, old.nodes))


def test_an_event_file_keeps_the_rows_of_separate_snapshots(tmp_path):
    incrse.save(incrse.load([nx.path_graph(3), nx.path_graph(4)]), tmp_path / "events.csv")
    assert len(incrse.load(tmp_path / "events.csv").span_rows(1).u) == 3  # of which only one is new
    assert "version 1" in (tmp_path / "events.csv").read_text("utf-8").partition("\n")[0]


def test_an_event_file_of_version_3_still_opens():
    graph = incrse.load(STORED / "events-3.csv")  # a–b on two days and b–c on the second, with a half-life of a day
    assert [graph.edges(at).weight.tolist() for at in (0, 1)] == [[1.5], [1.5, 1]]
    assert [graph.span_rows(at).weight.tolist() for at in (0, 1)] == [[1], [1, 1]]


def test_a_saved_run_loads_as_a_graph_with_all_that_is_known_of_it(tmp_path):
    graph = incrse.load(STORED / "events-2.csv")
    incrse.save(incrse.track(graph), tmp_path / "run.incrse.gz")
    loaded = incrse.load(tmp_path / "run.incrse.gz")
    assert reference.snapshots_of(loaded) == reference.snapshots_of(graph)
    assert (loaded.display, plain(loaded.groupings["floor"])) == (graph.display, plain(graph.groupings["floor"]))
    assert incrse.track(loaded).height == 3


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("height", [2, 3, 6])
def test_a_tracker_goes_on_as_the_original(strategy, height):
    for seed in range(3):
        graph, _, batches = reference.random_stream(seed, weighted=seed > 0)
        original = other = incrse.Tracker(graph, strategy=strategy, height=height, seed=seed)
        for add, remove in batches:
            other = reopened(other)
            step, expected = other.update(add, remove), original.update(add, remove)
            assert [move[:4] for move in step.moves] == [move[:4] for move in expected.moves]
            assert other.tree.levels == original.tree.levels
            assert step.entropy == pytest.approx(expected.entropy, abs=1e-12)


def test_nodes_keep_their_types_or_are_refused(tmp_path):
    nodes = [1, "1", 2.5, (1, ("a", None)), frozenset({3, 4}), np.int64(9), 2**70, "é"]
    graph = nx.path_graph(nodes)
    assert set().union(*reopened(incrse.Tracker(graph)).communities.values()) == set(nodes)
    run = incrse.track(incrse.load(graph))
    assert reopened(run).communities() == run.communities()
    with pytest.raises(incrse.InputError, match=r"node 1j cannot be saved.*complex"):
        incrse.save(incrse.Tracker(nx.path_graph(["a", 1j])), tmp_path / "tracker.incrse")
    with pytest.raises(incrse.InputError, match="not valid Unicode"):
        incrse.save(incrse.Tracker(nx.path_graph(["a", "\udc80"])), tmp_path / "tracker.incrse")
    assert not list(tmp_path.iterdir())


def test_files_of_version_1_still_open():
    run = incrse.Run.load(STORED / "run-1.incrse")  # example C of the method
    assert [step.entropy for step in run.steps] == pytest.approx([2.277900, 2.355758], abs=1e-6)
    assert (run.steps[1].status, {move.node for move in run.steps[1].moves}) == ("cycle", {4, 7})
    tracker = incrse.Tracker.load(STORED / "tracker-1.incrse")  # example A, and then B
    assert tracker.update(add=[(0, 6), (1, 4)]).entropy == pytest.approx(1.971149, abs=1e-6)


def rewritten(content, change):
    """A sound zip in which `change(name, content)` has replaced each member."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(output := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return output.getvalue()


def test_a_file_that_cannot_be_used_gets_a_clear_error():
    content = (STORED / "run-1.incrse").read_bytes()
    later = rewritten(content, lambda _, part: part.replace(b'"version": 1', b'"version": 99'))
    np.save(pickled := io.BytesIO(), np.array([{}]))
    for data, message in [
        (content[: len(content) // 2], "cut off"),
        (content[:200] + b"?" + content[201:], "damaged"),
        (rewritten(content, lambda _, part: part.replace(b'"shift"', b'"\\ud800"')), "not valid Unicode"),
        (later, "version 99.*Upgrade"),
        (rewritten(content, lambda name, part: pickled.getvalue() if "npy" in name else part), "no plain array"),
        ((STORED / "tracker-1.incrse").read_bytes(), "is a saved tracker, not a saved run"),
        (b"source,target\na,b\n", "not a saved run"),
    ]:
        with pytest.raises(incrse.InputError, match=message):
            incrse.Run.load(io.BytesIO(data))


def test_altered_contents_are_refused_or_can_be_used():
    rng, refused = random.Random(0), 0
    run = incrse.track(faded_graph().head(4), strategy="adaptive", height=3)
    files = {
        incrse.Run: render(run, ".incrse"),
        incrse.Tracker: render(incrse.Tracker(run.snapshot(), height=3), ".incrse"),
    }

    def alter(name, part):
        if name != chosen:
            return part
        if name.endswith("json"):
            head = json.loads(part)
            inner = rng.choice([head, *(value for value in head.values() if isinstance(value, dict))])
            inner[rng.choice(list(inner))] = rng.choice([None, -1, 6, "x", [], [[1]], {}])
            return json.dumps(head)
        values = np.load(io.BytesIO(part))
        if len(values):
            values[rng.randrange(len(values))] = rng.choice([-2, -1, 0, 1, 7, 30, 10**9])
        np.save(output := io.BytesIO(), values[: rng.choice([None, None, None, -1])])
        return output.getvalue()

    for kind, content in list(files.items()) * 150:
        chosen = rng.choice(zipfile.ZipFile(io.BytesIO(content)).namelist() + ["incrse.json"] * 3)
        try:
            thing = kind.load(io.BytesIO(rewritten(content, alter)))
        except incrse.InputError:
            refused += 1
            continue
        if kind is incrse.Tracker:
            thing.update(add=[("1", "20"), ("new", "3")])
            continue
        for at in range(1, len(thing)):
            assert set(thing.tree(at).levels[0]) == set(thing.graph.snapshot(at))
            with contextlib.suppress(incrse.InputError):
                incrse.Case.from_run(thing, at).run()
    assert 100 < refused < 300
