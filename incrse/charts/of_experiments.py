"""Charts of the tables that `incrse.experiments` returns."""

from itertools import cycle
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from incrse.base.choices import METHODS, STRATEGIES, check_choice
from incrse.charts.style import figure, integer_ticks, line, panels
from incrse.layout import colours
from incrse.layout.colours import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, VIOLET, WINE, YELLOW, translucent
from incrse.runs.baseline import offline_title

_COLOURS = dict(zip(STRATEGIES, cycle((GREY, BLUE, SKY, GREEN, WINE))))
_COLOURS |= dict(zip(map(offline_title, METHODS), (VIOLET, ORANGE, YELLOW, RED, PINK), strict=True))
_MEASURES = {
    "entropy": "bits",
    "above_naive": "bits above naive",
    "seconds": "seconds",
    "speedup": "times faster",
    "changed": "nodes that change community",
}


def _method_line(rows: pd.DataFrame, column: str, method: str, **more: object) -> go.Scatter:
    dash = "solid" if method in STRATEGIES else "dash"
    return line(rows["snapshot"], rows[column], method, _COLOURS[method], dash, legendgroup=method, **more)


def baselines(table: pd.DataFrame, measure: str = "entropy") -> go.Figure:
    """One line for each method, of "entropy", "above_naive", "seconds", "speedup" or "changed"."""
    check_choice("measure", measure, _MEASURES)
    table = table if measure in ("entropy", "above_naive") else table[table["snapshot"] > 0]
    traces = [_method_line(rows, measure, method) for method, rows in table.groupby("method", sort=False)]
    result = figure(traces, "snapshot", _MEASURES[measure], 380).update_yaxes(hoverformat=".5~g")
    result.update_layout(legend={"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top", "tracegroupgap": 0})
    if measure in ("seconds", "speedup"):
        result.update_yaxes(type="log", dtick=1, tickformat="~g")
    return integer_ticks(result, table["snapshot"].max())


def iterations(table: pd.DataFrame) -> go.Figure:
    """The mean entropy and time against N."""
    result = panels(["Mean entropy, in bits", "Mean time for an update, in milliseconds"])
    for at, (values, name, colour) in enumerate(
        ((table["entropy"], "bits", BLUE), (table["seconds"] * 1000, "ms", ORANGE))
    ):
        result.add_trace(line(table["iterations"], values, name, colour, marker_size=8), 1, at + 1)
    result.update_xaxes(title="N", tickvals=table["iterations"].tolist()).update_yaxes(rangemode="tozero", col=2)
    return result.update_layout(showlegend=False)


def threshold(table: pd.DataFrame) -> go.Figure:
    """The total time and the final entropy against θ."""
    result = panels(["Total time, in milliseconds", "Final entropy, in bits"])
    for strategy, rows in table.groupby("strategy"):
        for at, values in enumerate((rows["seconds"] * 1000, rows["entropy"])):
            trace = line(rows["threshold"], values, strategy, _COLOURS[strategy], marker_size=8)
            result.add_trace(trace.update(legendgroup=strategy, showlegend=at == 0), 1, at + 1)
    return result.update_xaxes(title="θ", tickformat=".0%", dtick=0.05).update_yaxes(rangemode="tozero", col=1)


def noise(table: pd.DataFrame) -> go.Figure:
    """The entropy over time, with one panel for each level of noise."""
    levels = table["p_ac"].unique().tolist()
    result = panels([f"p_ac = {level}" for level in levels], 400, shared_yaxes=True, horizontal_spacing=0.02)
    for (level, method), rows in table.groupby(["p_ac", "method"], sort=False):
        at = levels.index(level)
        result.add_trace(_method_line(rows, "entropy", method, showlegend=at == 0), 1, at + 1)
    return result.update_xaxes(title="snapshot").update_yaxes(title="bits", col=1).update_yaxes(hoverformat=".4f")


def convergence(table: pd.DataFrame) -> go.Figure:
    """The Local Difference, its spread and its bounds as the graph grows."""
    edges = table["edges"]
    band: dict[str, Any] = {"mode": "lines", "line": {"width": 0}, "legendgroup": "spread"}
    traces = [
        line(edges, table["least"], "least", GREEN, showlegend=False, **band),
        line(
            edges,
            table["most"],
            "least to most",
            GREEN,
            fill="tonexty",
            fillcolor=translucent(GREEN, 0.25),
            **band,
        ),
        line(edges, table["mean"], "mean Local Difference", GREEN),
        line(edges, table["upper_bound"], "upper bound", GREY, "dash"),
        line(edges, table["lower_bound"], "lower bound", GREY, "dot"),
        line(edges, table["reference"], "(log m)/m, scaled", ORANGE, "dot"),
    ]
    return (
        figure(traces, "edges m", "bits", 400).update_yaxes(hoverformat=".4f").update_layout(legend_traceorder="normal")
    )


def propagation(table: pd.DataFrame) -> go.Figure:
    """The time of each iteration, with one panel for each graph."""
    graphs, sizes = table["graph"].unique().tolist(), table["changed"].unique().tolist()
    result = panels(graphs, 400)
    for (graph, method, changed), rows in table.groupby(["graph", "method", "changed"], sort=False):
        local = method == "Local Propagation"
        if local or changed == sizes[0]:  # the work of Global Aggregation does not depend on the changes
            name, colour = (
                (f"{method}, {changed:,} changed", colours.PALETTE[sizes.index(changed)]) if local else (method, GREY)
            )
            trace = line(rows["iteration"], rows["seconds"] * 1000, name, colour, "solid" if local else "dash")
            result.add_trace(trace.update(legendgroup=name, showlegend=graph == graphs[0]), 1, graphs.index(graph) + 1)
    return result.update_xaxes(title="iteration").update_yaxes(
        type="log", title="ms", dtick="D2", tickformat="~g", hoverformat=".3g"
    )
