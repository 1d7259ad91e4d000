"""Each experiment gives the table that it promises, and its chart draws that table."""

import pytest

import incrse
from incrse import charts, experiments
from incrse.base.choices import METHODS, STRATEGIES


@pytest.fixture(scope="module")
def graph():
    return incrse.sample("drift")


def test_baselines(graph):
    table = experiments.baselines(graph)
    final = table[table["snapshot"] == 20].set_index("method")
    assert len(final) == len(STRATEGIES) + len(METHODS) and final["entropy"].idxmax() == "naive"
    assert final["entropy"]["shift"] == incrse.track(graph).steps[-1].entropy
    assert (final["above_naive"]["naive"], final["changed"]["naive"], final["speedup"]["Leiden from scratch"]) == (
        0,
        0,
        1,
    )
    assert [trace.y[-1] for trace in charts.baselines(table).data] == final["entropy"].tolist()


def test_iterations(graph):
    table = experiments.iterations(graph)
    assert table["iterations"].tolist() == [3, 5, 7, 9]
    assert table["entropy"][0] == pytest.approx(incrse.track(graph, max_iterations=3).to_frame()["entropy"][1:].mean())
    assert list(charts.iterations(table).data[0].y) == table["entropy"].tolist()


def test_threshold(graph):
    table = experiments.threshold(graph)
    shift = table[table["strategy"] == "shift"]
    assert shift["updates"].is_monotonic_decreasing and shift["updates"].iloc[0] == 20 > 2 * shift["updates"].iloc[-1]
    assert shift["entropy"].iloc[0] == pytest.approx(incrse.track(graph).steps[-1].entropy)
    assert list(charts.threshold(table).data[-1].y) == shift["entropy"].tolist()


def test_noise():
    table = experiments.noise()
    first = table.query("snapshot == 0 and method == 'naive'")
    assert first["edges"].max() < 1.1 * first["edges"].min()
    assert first["entropy"].is_monotonic_increasing
    assert len(charts.noise(table).data) == 15


def test_convergence():
    table = experiments.convergence()
    assert table["edges"].iloc[[0, -1]].tolist() == [480, 24_000]
    assert table["mean"].is_monotonic_decreasing and not table["outside"].any()
    assert table["mean"].iloc[[0, -1]].tolist() == pytest.approx([1.08, 0.04], rel=0.2)  # the paper's
    assert list(charts.convergence(table).data[2].y) == table["mean"].tolist()


def test_propagation_stays_local_on_a_cycle_but_not_on_a_random_graph():
    table = experiments.propagation()
    touched = table.query("changed == 500 and iteration == 20").set_index(["graph", "method"])["edges_touched"]
    share = touched.xs("Local Propagation", level=1) / touched.xs("Global Aggregation", level=1)
    assert share["Cycle"] < 0.02 and share["ER"] > 0.98
    assert len(charts.propagation(table).data) == 10
