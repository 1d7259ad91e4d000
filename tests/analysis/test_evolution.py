import networkx as nx
import pytest

import incrse
from incrse import evolution


@pytest.fixture(scope="module")
def run():
    """Node 3 goes over to the other side, and node 7 arrives."""
    first = nx.Graph([*nx.complete_graph(4).edges, (3, 4), (4, 5), (4, 6), (5, 6)])
    second = nx.Graph([*(set(first.edges) - {(0, 3), (1, 3)}), (3, 5), (3, 6), (7, 0)])
    sides = {node: int(node > 3) for node in first}
    return incrse.track(incrse.load([first, second], groups=sides), sides)


def test_the_table_of_a_snapshot(run):
    table = evolution.communities(run, 0)
    assert table[["community", "size", "volume", "cut"]].to_numpy().tolist() == [[0, 4, 13, 1], [1, 3, 7, 1]]
    assert (table["bits"].sum(), table["share"].sum()) == pytest.approx((1.943686, 1), abs=1e-6)


def test_flows_turnover_and_history(run):
    assert evolution.flows(run).query("snapshot == 1").to_numpy().tolist() == [
        [1, -1, 0, 1],
        [1, 0, 0, 3],
        [1, 0, 1, 1],
        [1, 1, 1, 3],
    ]
    assert evolution.turnover(run).iloc[1].tolist() == [1, 1, 1 / 7]
    assert evolution.history(run, 3).to_numpy().tolist() == [[0, 0, 4], [1, 1, 4]]
    assert evolution.events(run).empty


def test_agreement_by_hand(run):
    table = evolution.agreement(run)
    # The table of counts is [[3, 1], [0, 3]]: 6 agreeing pairs, 9 and 9 within groups, and 21 pairs in all.
    assert table["ari"].tolist() == pytest.approx([1, (6 - 81 / 21) / (9 - 81 / 21)])
    assert table["nmi"].tolist() == pytest.approx([1, 0.521641 / 0.985228], abs=1e-5)
