import html
import re
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest

import incrse
from incrse import charts
from incrse.datasets.samples import ring_road
from incrse.evolution.group_names import titled
from incrse.evolution.sentences import summary
from incrse.layout.placement import layout_of
from incrse.view.annotations import annotations_of
from incrse.view.document import document


def test_charts_hold_the_numbers_of_the_run():
    graph = incrse.generate("migrate")
    run = incrse.track(graph)
    table = run.to_frame()
    assert list(charts.entropy(run).data[0].y) == table["entropy"].tolist()
    assert list(charts.local_difference(run).data[2].y[1:]) == table["local_difference"][1:].tolist()
    assert [trace.name for trace in charts.timing(run, incrse.recompute(graph)).data] == [
        "shift",
        "Leiden from scratch",
    ]
    bars = {trace.name: trace for trace in charts.alluvial(run).data if trace.type == "bar"}
    for community, members in run.communities().items():
        bar = bars[titled(run, community)]
        assert (bar.y[-1], bar.marker.color) == (len(members), layout_of(run).colour_of(community))
    assert list(charts.membership(incrse.diagnose(run, 3)).layout.yaxis.ticktext) == [run.steps[3].moves[0].node]
    assert len(charts.spread(ring_road(), 1, iterations=7).frames) == 7


def test_charts_show_the_datas_own_times():
    rows = pd.DataFrame({"source": "a", "target": [f"n{at}" for at in range(30)], "year": range(1993, 2023)})
    axis = charts.entropy(incrse.track(incrse.load(rows))).layout.xaxis
    assert [axis.labelalias[str(at)] for at in axis.tickvals] == ["1995", "2000", "2005", "2010", "2015", "2020"]


def test_lasting_turning_points_stand_out_in_their_chart():
    run = incrse.track(incrse.generate("term"))
    turns, bars = (
        incrse.evolution.turning_points(run),
        {bar.name: list(bar.x) for bar in charts.turning_points(run).data},
    )
    assert bars["turning point"] == turns["snapshot"][turns["lasting"]].tolist() != []
    assert bars["passing change"] == turns["snapshot"][~turns["lasting"]].tolist()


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
    assert "incrse-stage" in document(run)
    for chart in (charts.alluvial, charts.turnover, charts.statuses, charts.timing):
        assert chart(run).layout.height
    assert incrse.evolution.communities(run, 0)["size"].sum() == run.steps[0].nodes
    for snapshot in range(1, len(run)):
        assert incrse.diagnose(run, snapshot).status == "converged"
