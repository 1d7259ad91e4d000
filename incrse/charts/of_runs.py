"""Charts over the snapshots of a run."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from incrse.base.errors import InputError
from incrse.charts.style import figure, line, over_time
from incrse.graph.dynamic import DynamicGraph
from incrse.layout.colours import BLUE, GREEN, GREY, ORANGE, PINK, STATUS, translucent
from incrse.runs.baseline import Timings
from incrse.runs.run import Run

_SIDES = ("lower", "upper")
_DWARFS = 4  # times the range of most values
_SYMBOLS = {"converged": "circle", "cycle": "x", "limit": "triangle-up", "held": "square-open"}


def entropy(run: Run) -> go.Figure:
    """The entropy of the groups, the one-dimensional entropy and the Global Invariant."""
    table = run.to_frame()
    lines = [
        ("2D" if run.height == 2 else f"height {run.height}", "entropy", BLUE, "solid"),
        ("1D", "entropy_1d", GREY, "solid"),
        ("Global Invariant", "global_invariant", ORANGE, "dot"),
    ]
    traces = [line(table.index, table[column], name, colour, dash) for name, column, colour, dash in lines]
    return _over_snapshots(traces, "bits", run).update_yaxes(hoverformat=".4f")


def local_difference(run: Run) -> go.Figure:
    """The Local Difference in its general band, with the paper's bounds where they apply, and what shifting saved.

    A band that dwarfs the Local Difference gets a panel of its own, above it.
    """
    table = run.to_frame()
    marks = {"mode": "lines+markers", "marker": {"symbol": "line-ew-open", "size": 6}, "legendgroup": "paper"}
    papers = [line(table.index, table[f"{side}_bound"], f"paper's {side}", ORANGE, "dot", **marks) for side in _SIDES]
    difference = line(table.index, table["local_difference"], "ΔL", GREEN, legendrank=0)
    gain = line(table.index, table["shift_gain"], "shift gain", PINK, visible=run.title != "naive")
    lower, upper = (table[f"general_{side}"] for side in _SIDES)
    band = go.Bar(
        x=table.index,
        y=upper - lower,
        base=lower,
        customdata=np.c_[lower, upper],
        name="general bounds",
        marker={"color": translucent(GREY, 0.22), "line_width": 0},
        width=1,
        hovertemplate="%{customdata[0]:.4f} to %{customdata[1]:.4f}",
    )
    for trace in papers:
        trace.visible = bool(table["upper_bound"].notna().any())
    result = _over_snapshots([*papers, difference, gain, band], "bits", run)
    bounds, own = table[["general_lower", "general_upper", "lower_bound", "upper_bound"]], table["local_difference"]
    if bounds.max(axis=None) - bounds.min(axis=None) > _DWARFS * (own.quantile(0.9) - own.quantile(0.1)) > 0:
        for at in (0, 1, -1):
            result.data[at].yaxis = "y2"
        result.add_trace(difference.update(yaxis="y2", showlegend=False, hoverinfo="skip"))
        above = {"domain": [0.62, 1], "title": "bounds"}
        result.update_layout(yaxis_domain=[0, 0.56], yaxis2=above, hoversubplots="axis", height=400)
    return result.update_yaxes(hoverformat=".4f")


def timing(run: Run, baseline: Run | Timings | None = None) -> go.Figure:
    """Milliseconds for each update, beside a run from `incrse.recompute` if one is given."""
    traces = [line(range(len(run)), _update_seconds(run) * 1000, run.title, BLUE)]
    if baseline is not None:
        seconds = _update_seconds(baseline) if isinstance(baseline, Run) else baseline.seconds
        traces.append(
            line(
                range(len(seconds)),
                seconds * 1000,
                baseline.title,
                ORANGE,
                connectgaps=True,
                mode="lines+markers",
            )
        )
    values = [value for trace in traces for value in trace.y if value]
    result = _over_snapshots(traces, "ms", run).update_yaxes(type="log", dtick=1, hoverformat=".3g", tickformat="~g")
    if values:
        result.update_yaxes(range=[np.floor(np.log10(min(values))) - 0.05, np.ceil(np.log10(max(values))) + 0.05])
    return result


def _update_seconds(run: Run) -> Any:
    return np.array([np.nan if step.status in ("initial", "held") else step.seconds for step in run.steps])


def statuses(run: Run, chosen: int | None = None) -> go.Figure:
    """A strip of all the snapshots, each marked by how its step ended."""
    table, size = run.to_frame()[1:], 15 if len(run) <= 60 else 8
    traces = [
        go.Scatter(
            x=rows["snapshot"].tolist(),
            y=[0] * len(rows),
            name=f"{status} ({len(rows)})",
            mode="markers",
            marker={"symbol": _SYMBOLS[status], "color": STATUS[status], "size": size},
            unselected={"marker": {"opacity": 1}},
            hovertemplate=f"%{{x}}: {status}<extra></extra>",
        )
        for status, rows in table.groupby("status")
    ]
    result = figure(traces, height=62).update_yaxes(visible=False, fixedrange=True)
    result.update_layout(hovermode="closest", showlegend=True, margin={"l": 0, "t": 0, "b": 22, "r": 0})
    result.update_layout(
        legend={"x": 1, "xanchor": "left", "y": 1, "yanchor": "top", "orientation": "v", "tracegroupgap": 0}
    )
    if chosen is not None:
        result.add_vrect(
            chosen - 0.45, chosen + 0.45, line={"color": BLUE, "width": 2}, fillcolor=translucent(BLUE, 0.1)
        )
    result.update_xaxes(range=[0.4, len(run) - 0.4], dtick=1 if len(run) <= 40 else None, fixedrange=True)
    return over_time(result, run.graph)


def activity(graph: DynamicGraph) -> go.Figure:
    """The rows of a loaded file over time, with a line at each cut."""
    if graph.report is None or graph.report.activity is None:
        raise InputError("This graph was not loaded from rows with times.")
    middles, counts, cuts, dates = graph.report.activity
    marks = np.repeat(cuts[:: len(cuts) // 300 + 1], 3)
    x, marks = ((values * 1000).astype("datetime64[ms]") if dates else values for values in (middles, marks))
    heights = [0, 1.05 * counts.max(), np.nan] * (len(marks) // 3)
    cut_lines = line(marks, heights, "cuts", ORANGE, mode="lines", hoverinfo="skip").update(line_width=1)
    bars = go.Bar(x=x, y=counts, name="rows", marker={"color": BLUE, "line_width": 0})
    return figure([bars, cut_lines], "", "rows", 210).update_layout(bargap=0.05)


def _over_snapshots(traces: list[Any], unit: str, run: Run) -> go.Figure:
    return over_time(figure(traces, "snapshot", unit), run.graph)
