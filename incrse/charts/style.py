"""The look that all charts share. It suits light and dark pages, as it sets no background."""

import html
from collections.abc import Iterable
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from incrse.base.words import shortened
from incrse.graph.clock import Clock
from incrse.graph.dynamic import DynamicGraph
from incrse.layout.colours import GREY, translucent

_AXIS = {"gridcolor": translucent(GREY, 0.2), "zeroline": False, "automargin": True, "title": {"standoff": 8}}
_TEMPLATE = {"layout": {"xaxis": _AXIS | {"showgrid": False}, "yaxis": _AXIS}}
_CLEAR = "rgba(0,0,0,0)"
_LONGEST_LABEL = 19


def figure(traces: Iterable[Any], x: str = "", y: str = "", height: int = 340) -> go.Figure:
    return finish(go.Figure(list(traces), {"template": _TEMPLATE}), height).update_layout(xaxis_title=x, yaxis_title=y)


def panels(titles: list[str], height: int = 340, **options: Any) -> go.Figure:
    """A figure with one panel for each title, side by side."""
    result = finish(make_subplots(cols=len(titles), subplot_titles=titles, **options), height)
    return result.update_annotations(font_size=13).update_layout(margin_t=30, legend={"y": -0.2, "yanchor": "top"})


def finish(result: go.Figure, height: int) -> go.Figure:
    return result.update_layout(
        template=_TEMPLATE,
        height=height,
        paper_bgcolor=_CLEAR,
        plot_bgcolor=_CLEAR,
        margin={"l": 50, "r": 12, "t": 10, "b": 40},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        hovermode="x unified",
    )


def line(x: Iterable[Any], y: Iterable[Any], name: str, colour: str, dash: str = "solid", **more: Any) -> go.Scatter:
    """A line with gaps at NaN, and with dots while there are few points."""
    values = [None if value != value else float(value) for value in y]
    mode = "lines+markers" if len(values) <= 40 and dash == "solid" else "lines"
    style = {"line": {"color": colour, "dash": dash, "width": 2}, "marker": {"size": 4}, "mode": mode}
    return go.Scatter(x=list(x), y=values, name=name, **(style | more))


def whole_numbers(result: go.Figure, count: int) -> go.Figure:
    """Keeps the ticks of an x axis with `count` steps off the fractions."""
    return result.update_xaxes(dtick=1) if count <= 10 else result


def over_time(result: go.Figure, graph: DynamicGraph) -> go.Figure:
    """For an x axis of snapshots: each number gets the snapshot's date or label under it, where it has one."""
    labels = [label.removeprefix("before ").removeprefix("up to ") for label in graph.labels]
    if graph.dates is not None:
        labels = Clock(dates=True).name(graph.dates.astype("datetime64[ms]").astype(float) / 1000)
    if labels == [str(number) for number in range(len(graph))]:
        return whole_numbers(result, len(graph))
    alias = {str(at): f"{at}<br>{literal(shortened(label, _LONGEST_LABEL))}" for at, label in enumerate(labels)}
    ticks = {"tick0": 0, "dtick": -(-len(graph) // (4 if max(map(len, labels)) > 6 else 7)), "tickformat": "d"}
    return result.update_xaxes(labelalias=alias, tickangle=0, tickfont_size=11, **ticks)


def literal(text: object) -> str:
    """Users' text, so that Plotly shows it letter for letter."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%", "&#37;")
