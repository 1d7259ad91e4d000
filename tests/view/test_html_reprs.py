import html
import re

import networkx as nx
import pytest

import incrse
from incrse.view import debugger


def test_the_output_of_a_small_run_is_small():
    assert len(incrse.track(incrse.sample("drift"))._repr_html_().encode()) <= 2_500_000


def test_the_widget_checks_its_traits_and_gives_nodes_as_they_are():
    grid = nx.grid_2d_graph(3, 3)
    player, seen = incrse.track(incrse.load([grid] * 3), height=3).widget(snapshot=-1), []
    player.observe(lambda change: seen.append(change.new), "selected")
    player.selected, player.level = (0, 1), -1
    player.set_state({"_number": player.run.graph.nodes.index((2, 2))})  # as a click does
    assert (player.snapshot, player.level, seen) == (2, 1, [(0, 1), (2, 2)])
    for trait, value in [("snapshot", 3), ("snapshot", "1"), ("level", 2), ("selected", "nobody"), ("selected", [])]:
        with pytest.raises(incrse.InputError):
            setattr(player, trait, value)
    assert (player.snapshot, player.level, player.selected) == (2, 1, (2, 2))


def test_a_debugger_that_cannot_hold_all_scores_keeps_those_of_the_moves(monkeypatch):
    diagnosis = incrse.diagnose(incrse.track(incrse.sample("noise")), 12)
    trace = diagnosis._trace
    moves = {(at, node) for at, round_ in enumerate(trace.rounds) for node in round_.moves.node.tolist()}
    monkeypatch.setattr(debugger, "MOST_TABLES", len(moves) + len(trace.rounds) + 1)
    scores = debugger.debugger_data(diagnosis)["scores"]
    assert moves and len(scores) == debugger.MOST_TABLES
    for at, node in moves:
        assert scores[f"{at} {node}"]["rows"][0][0] == trace.membership(at + 1)[node]


def test_a_tree_shows_each_group_at_its_size_with_names_as_text():
    shown = incrse.Tree([[{"<i>", "b", "c"}, {"d"}], [{"<i>", "b"}, {"c"}, {"d"}]])._repr_html_()
    assert re.findall(r"flex: (\d)\"", shown) == ["3", "2", "1", "1", "1"]
    assert "<i>" not in shown and "<i>" in html.unescape(shown)


def test_a_graph_shows_its_edges_over_time():
    graph = incrse.load([nx.path_graph(4), nx.star_graph(5), nx.Graph()])
    counts = re.findall(r'title="Snapshot \d \(.*?\): (\d)', graph._repr_html_())
    assert "".join(counts) == "350" + "040" + "025"  # there, added, removed
