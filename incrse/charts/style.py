"""The look that all charts share. It suits light and dark pages, as it sets no background."""

import html
from collections.abc import Iterable
from itertools import count
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from incrse.base.words import shortened
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.span_names import span_names
from incrse.layout.colours import GREY, translucent

_AXIS = {"gridcolor": translucent(GREY, 0.2), "zeroline": False, "automargin": True, "title": {"standoff": 8}}
_TEMPLATE = {"layout": {"xaxis": _AXIS | {"showgrid": False}, "yaxis": _AXIS}}
_CLEAR = "rgba(0,0,0,0)"
_LONGEST_LABEL = 26


def figure(traces: Iterable[Any], x: str = "", y: str = "", height: int = 340) -> go.Figure:
    """A figure of one panel. `x` and `y` are the titles of its axes."""
    return apply_style(go.Figure(list(traces), {"template": _TEMPLATE}), height).update_layout(
        xaxis_title=x, yaxis_title=y
    )


def panels(titles: list[str], height: int = 340, **options: Any) -> go.Figure:
    """A figure with one panel for each title, side by side."""
    result = apply_style(make_subplots(cols=len(titles), subplot_titles=titles, **options), height)
    return result.update_annotations(font_size=13).update_layout(margin_t=30, legend={"y": -0.2, "yanchor": "top"})


def apply_style(result: go.Figure, height: int) -> go.Figure:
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


def integer_ticks(result: go.Figure, steps: int) -> go.Figure:
    """Keeps the ticks of an x axis with so many `steps` off the fractions."""
    return result.update_xaxes(dtick=1) if steps <= 10 else result


def over_time(result: go.Figure, graph: DynamicGraph, ticks: int = 10) -> go.Figure:
    """For an x axis of snapshots: it shows the data's own times, where there are any, at up to so many `ticks`."""
    names = span_names(graph)
    if names == [str(number) for number in range(len(graph))]:
        return integer_ticks(result, len(graph))
    lines = [shortened(name, _LONGEST_LABEL).split(", ", 1) for name in names]
    longest = max(len(line) for each in lines for line in each)
    least = len(graph) / (ticks / 2 if longest > 6 else ticks)
    step = next(size * 10**power for power in count() for size in (1, 2, 5) if size * 10**power >= least)
    first = next(
        (at for at, name in enumerate(names[:step]) if name.isdecimal() and int(name) % step == 0), 0
    )  # round years
    alias = {str(at): "<br>".join(map(literal, each)) for at, each in enumerate(lines)}
    marks = {
        "tickmode": "array",
        "tickvals": list(range(first, len(graph), step)),
        "tickformat": "d",
        "tickangle": 0,
        "tickfont_size": 11,
    }
    return result.update_xaxes(labelalias=alias, title_text="", **marks)


def literal(text: object) -> str:
    """Users' text, so that Plotly shows it letter for letter."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%", "&#37;")
