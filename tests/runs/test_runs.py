import inspect
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.base.choices import STRATEGIES
from incrse.engine.settings import Settings
from incrse.engine.step import Record
from incrse.runs import baseline
from incrse.runs.recording import tree_at, trees
from incrse.static.from_scratch import FoundTree
from tests import reference


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_replayed_run_has_the_entropy_of_its_snapshots(strategy):
    graph = incrse.generate("noise")
    run = incrse.track(graph, strategy=strategy)
    members = run.memberships().groupby("snapshot")
    for at, row in run.to_frame().iterrows():
        snapshot = run.snapshot(at)
        label = dict(snapshot.nodes(data="community"))
        assert row["entropy"] == pytest.approx(reference.entropy(snapshot, label), abs=1e-9)
        assert dict(members.get_group(at)[["node", "community"]].to_numpy()) == label
    assert len(run.moves()) == run.to_frame()["shifts"].sum()


def test_recomputing_is_the_method_on_each_snapshot():
    graph = incrse.generate("drift")
    run = incrse.recompute(graph, "leiden", seed=2)
    for at in (0, 7, 20):
        assert reference.same_grouping(
            run.communities(at).values(), incrse.find_communities(graph.snapshot(at), "leiden", 2)
        )


def test_no_step_is_timed_with_a_compilation_in_it():
    script = (
        "import incrse\n"
        "from incrse.engine import adjacency, batch, node_shifting, reoptimisation, structural_expressions\n"
        "from incrse.static import aggregation\n"
        "modules = adjacency, batch, node_shifting, reoptimisation, structural_expressions, aggregation\n"
        "kernels = [k for m in modules for k in vars(m).values()]\n"
        "count = lambda: sum(len(k.signatures) for k in kernels if getattr(k, '_cache', None) and k.stats.cache_path)\n"
        "graph = incrse.generate('noise')\n"
        "for strategy in ('shift', 'adaptive'):\n"
        "    counts = []\n"
        "    incrse.track(graph, None, strategy, progress=lambda *_: counts.append(count()))\n"
        "    assert counts[2] == count() > counts[0], counts\n"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_threshold_of_zero_changes_nothing():
    graph = incrse.generate("noise")
    plain, zero = (
        run.to_frame().drop(columns="seconds") for run in (incrse.track(graph), incrse.track(graph, threshold=0))
    )
    pd.testing.assert_frame_equal(plain, zero)


def test_held_changes_cancel_out_and_the_last_snapshot_is_applied():
    ring = list(nx.cycle_graph(20).edges)
    extras = [
        [],
        [(0, 5), (0, 6)],
        [(1, 7)],
        [(1, 7), (2, 8), (3, 9)],
        [(1, 7), (2, 8), (3, 9), (4, 10)],
        [(1, 7), (2, 8)],
    ]
    table = incrse.track(incrse.load([nx.Graph(ring + extra) for extra in extras]), threshold=0.1).to_frame()
    assert (table["status"] == "held").tolist() == [False, True, True, False, True, False]
    assert table["edges"].tolist() == [20, 20, 20, 23, 23, 22]
    with pytest.raises(incrse.InputError, match="threshold"):
        incrse.track(incrse.generate("noise"), threshold=5)


def test_progress_does_not_speak_of_compiling_once_the_engine_is_ready():
    graph, said = incrse.generate("merge"), []
    incrse.track(graph)
    incrse.track(graph, progress=lambda done, doing: said.append(doing))
    assert said[0] == "partitioning snapshot 0"


def test_progress_is_reported_and_can_stop_the_work(capsys):
    def stop(done, doing):
        if done > 0.5:
            raise TimeoutError(doing)

    with pytest.raises(TimeoutError, match="snapshot 7 of 12"):
        incrse.track(incrse.generate("merge"), progress=stop)
    incrse.track(incrse.generate("merge"), progress=True)
    assert "%|" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("start", "first", "naive", "shift"), [("infomap", 8.979444, 10.346, 9.752), ("leiden", 10.213020, 11.068, 10.771)]
)
def test_cit_hepph(public_data, start, first, naive, shift):
    folder = public_data / "cit-hepph"
    graph = incrse.load(folder / "edges.csv.gz", partition=folder / f"initial-{start}.csv")
    for strategy, mean in (("naive", naive), ("shift", shift)):
        table = incrse.track(graph, strategy=strategy).to_frame()
        assert table.loc[0, ["entropy", "entropy_1d"]].tolist() == pytest.approx([first, 13.379308], abs=1e-6)
        assert table["entropy"][1:].mean() == pytest.approx(mean, rel=1e-3)
        assert table["local_difference"][1:].between(table["lower_bound"][1:], table["upper_bound"][1:]).all()
    assert incrse.track(graph, strategy="adaptive").to_frame()["entropy"][1:].mean() <= 9.70


def test_a_short_baseline_time_is_the_best_of_three_and_a_long_one_is_taken_once(monkeypatch):
    run = incrse.track(incrse.load([nx.path_graph(count) for count in (3, 4, 5)]))
    seconds = {3: [0.05, 0.001, 0.002], 4: [2.0, 1.0]}  # by number of edges
    monkeypatch.setattr(baseline, "_measure", lambda edges, *_: FoundTree(None, seconds[len(edges.u)].pop(0)))
    assert baseline.time_from_scratch(run, 60).seconds[1:].tolist() == [0.001, 2.0]


def test_any_walk_through_the_snapshots_replays_a_few_steps_for_each(monkeypatch):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(1500, size=(6000, 2)), columns=["source", "target"])
    graph = incrse.load(rows.assign(time=np.arange(6000) // 50), every=1, half_life=3)
    run = incrse.track(graph, strategy="adaptive", height=3)
    expected = [tree.paths() for tree in trees(run)]
    with ThreadPoolExecutor(3) as callers:
        order = rng.permutation(len(run)).tolist()
        found = callers.map(lambda at: tree_at(run, at).paths(), order)
        assert all(np.array_equal(paths, expected[at]) for at, paths in zip(order, found, strict=True))

    played, play = [], Record.play
    monkeypatch.setattr(Record, "play", lambda record, tree: played.append(record) or play(record, tree))
    for at in reversed(range(1, len(run))):
        run.communities(at)
    assert len(played) < 3 * len(run)
    for at in (1, 60, len(run) - 1):  # a case needs the wear of its groups, faded since each was last touched
        assert incrse.Case.from_run(run, at).run().tree().levels == run.tree(at).levels


def test_tracker_and_track_take_every_setting_with_its_default():
    for entry in (incrse.Tracker, incrse.track):
        defaults = {name: each.default for name, each in inspect.signature(entry).parameters.items()}
        assert defaults.items() >= (vars(Settings()) | {"height": None}).items()
