import pandas as pd

import incrse
from incrse import charts
from incrse.datasets.samples import ring_road
from incrse.evolution.group_names import name_with_id
from incrse.layout.placement import layout_of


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
        bar = bars[name_with_id(run, community)]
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
