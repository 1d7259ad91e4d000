import numpy as np

import incrse

ROWS = [("a", "b", 1), ("b", "c", 2)]


def test_known_groups_are_passed_on_to_a_graph_with_more_nodes():
    graph, larger = incrse.load(ROWS, groups={"a": "x", "b": "x", "c": "y"}), incrse.load([*ROWS, ("c", "d", 2)])
    graph.display = ["A", "B", "C"]
    graph.pass_on_nodes(larger)
    assert larger.groups.codes.tolist() == [[0, 0, 1, -1]] and larger.display is None


def test_known_groups_that_change_are_passed_on_only_with_their_snapshots():
    graph, twin = incrse.load(ROWS).with_groups({"a": "x"}, {"a": "y"}), incrse.load(ROWS)
    graph.pass_on_nodes(twin)
    assert twin.groups is None
    graph.pass_on_nodes(twin, np.arange(2))
    assert twin.groups.codes.tolist() == [[0, -1, -1], [1, -1, -1]]
