import html
import re
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest

import incrse
from incrse import charts
from incrse.evolution.sentences import summary
from incrse.view.annotations import annotations_of
from incrse.view.document import document


def test_a_switch_that_the_map_shows_late_is_told_in_time_and_marked_when_it_shows():
    rows = []
    for year in range(12):
        leagues = [[f"{name}{number}" for number in range(7)] for name in "AB"]
        leagues[year >= 4].append("Zoë")
        rows += [(*pair, year) for league in leagues for pair in combinations(league, 2)]
    run = incrse.track(incrse.load(pd.DataFrame(rows, columns=["source", "target", "time"]), half_life=4))
    notes, shown_at = annotations_of(run), run.moves()["snapshot"].item()
    assert shown_at > 4 and re.fullmatch(r"Zoë moved to “B.*” \(not yet on the map\)\.", *notes["4"]["switches"])
    assert notes[str(shown_at)]["switched"] == [run.graph.nodes.index("Zoë")]
    assert not any("switches" in note for note in annotations_of(run, most_edges=100).values())


def test_an_export_carries_the_findings_as_text_and_a_cell_stays_small():
    run = incrse.track(incrse.load(nx.relabel_nodes(nx.barbell_graph(5, 0), {4: "<i>hub"})))
    page = document(run)
    assert all(f"<li>{html.escape(sentence)}</li>" in page for sentence in summary(run))
    assert "&lt;i&gt;hub" in page and "<i>hub" not in page
    assert len(run._repr_html_()) < 300_000


@pytest.mark.parametrize("graphs", [[nx.Graph()] * 2, [nx.Graph(), nx.path_graph(2), nx.Graph()], [nx.path_graph(2)]])
def test_empty_and_tiny_runs_can_be_shown(graphs):
    run = incrse.track(incrse.load(graphs), strategy="adaptive")
    assert "incrse-viewport" in document(run)
    for chart in (charts.alluvial, charts.turnover, charts.statuses, charts.timing):
        assert chart(run).layout.height
    assert incrse.evolution.communities(run, 0)["size"].sum() == run.steps[0].nodes
    for snapshot in range(1, len(run)):
        assert incrse.diagnose(run, snapshot).status == "converged"
