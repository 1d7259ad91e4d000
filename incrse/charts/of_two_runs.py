"""Two runs on the same data, beside each other."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from incrse import evolution
from incrse.charts.style import line, literal, over_time, panels
from incrse.layout.colours import BLUE, GREEN, ORANGE
from incrse.layout.run_alignment import matching_snapshots, shared_memberships
from incrse.runs.recording import replay
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE


def comparison(left: Run, right: Run, *, titles: Sequence[str] | None = None) -> go.Figure:
    """How many top-level groups two runs have, how steady those are, and how far the runs agree, over time.

    They may differ in height and in how the data was cut. Entropies are left out, as they would not be comparable.
    """
    from igraph import compare_communities

    finer, coarser = (right, left) if len(right) > len(left) else (left, right)
    result = panels(["Groups", "Nodes that change group", "Agreement (adjusted Rand index)"], 280)
    for run, title, colour in zip((left, right), titles or (left.title, right.title), (BLUE, ORANGE), strict=True):
        # A snapshot of the coarser run stands at the last one of the finer that it holds.
        held = matching_snapshots(finer.graph, run.graph)
        x = np.flatnonzero(np.diff(held, append=-1))
        groups = np.array([len(np.unique(membership[membership != NONE])) for membership in replay(run)])
        changing = np.r_[np.nan, evolution.turnover(run)["share"][1:]]
        for column, values in enumerate((groups, changing), 1):
            trace = line(x, values[held[x]], literal(title), colour, legendgroup=colour, showlegend=column == 1)
            result.add_trace(trace, 1, column)
    agreement = []
    for pair in shared_memberships(finer, coarser):
        one, other = (np.unique(groups, return_inverse=True)[1].tolist() for groups in pair)
        score = compare_communities(one, other, "adjusted_rand") if len(one) > 1 else np.nan
        agreement.append(1.0 if len(one) > 1 and np.isnan(score) else score)  # 0/0: all together or all apart in both
    result.add_trace(line(range(len(finer)), agreement, "agreement", GREEN, showlegend=False), 1, 3)
    result.update_yaxes(rangemode="tozero").update_yaxes(tickformat=".0%", col=2)
    result.update_yaxes(range=[np.nanmin([0, *agreement]) - 0.03, 1.03], hoverformat=".3f", col=3)
    return over_time(result, finer.graph, ticks=4)
