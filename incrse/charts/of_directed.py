"""Charts of directed graphs."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from incrse.base.arrays import Edges, Floats, Ints
from incrse.charts.style import apply_style, figure, integer_ticks, line, literal
from incrse.graph.dynamic import DynamicGraph
from incrse.layout.colours import BLUE, GREY, ORANGE, RED, translucent

if TYPE_CHECKING:
    from incrse.directed.tracking import Spread

MOST_NODES, _MOST_ARCS = 150, 700


def directed_entropy(table: pd.DataFrame) -> go.Figure:
    """The entropy in a table from `incrse.track_directed`, with a cross where it had not settled."""
    traces = [line(table["snapshot"], table["entropy_1d"], "1D entropy", BLUE)]
    if len(rows := table[table["status"] == "unsettled"]):
        marker = {"symbol": "x", "size": 10, "color": RED}
        traces.append(
            go.Scatter(x=rows["snapshot"], y=rows["entropy_1d"], name="not settled", mode="markers", marker=marker)
        )
    return integer_ticks(figure(traces, "snapshot", "bits", 280), len(table)).update_yaxes(hoverformat=".6f")


def spread(graph: DynamicGraph, snapshot: int, *, teleport: float = 0.0, iterations: int = 40) -> go.Figure:
    """An animation of the change that leads to a snapshot, one iteration at a time.

    Beside the graph are the error in the entropy and the edges touched. Of a large graph it draws the 150
    nodes that the change reaches first and hardest.
    """
    from incrse.directed import tracking  # with SciPy, which no other chart needs

    return spread_figure(tracking.spread(graph, snapshot, teleport=teleport, iterations=iterations))


def spread_figure(change: "Spread") -> go.Figure:
    table, waves = change.table, np.array(change.waves)
    reached = np.where(waves.any(axis=0), (waves != 0).argmax(axis=0), len(waves))
    present = np.flatnonzero(change.exact > 0)
    nodes = present[np.lexsort((-np.abs(waves).max(axis=0)[present], reached[present]))][:MOST_NODES]
    places = np.full((len(change.exact), 2), np.nan)
    places[nodes] = _positions(change.arcs, nodes)

    titles = ["", "Error in the entropy, in bits", "Edges touched"]
    specs = [[{"rowspan": 2}, {}], [None, {}]]
    result = make_subplots(
        2,
        2,
        specs=specs,
        subplot_titles=titles,
        column_widths=[0.58, 0.42],
        vertical_spacing=0.16,
        horizontal_spacing=0.06,
    )
    result.add_trace(_arcs(change.arcs, places, translucent(GREY, 0.45), 1, "arc").update(showlegend=False), 1, 1)
    result.add_trace(
        _arcs(
            change.changed,
            places,
            translucent(RED, 0.9 if len(change.changed.u) < 50 else 0.3),
            2,
            "changed arc",
        ),
        1,
        1,
    )
    for row, column in enumerate(("error", "edges"), 1):
        for side, name, colour, dash in (
            ("local", "Local Propagation", BLUE, "solid"),
            ("global", "Global Aggregation", ORANGE, "dash"),
        ):
            trace = line(table["iteration"], table[f"{side}_{column}"], name, colour, dash, mode="lines")
            result.add_trace(trace.update(legendgroup=side, showlegend=row == 1), row, 2)

    def moving(at: int) -> list[go.Scatter]:
        wave = waves[at, nodes]
        strength = np.sqrt(np.abs(wave) / (np.abs(waves[:, nodes]).max() or 1))
        colours = np.where(wave == 0, translucent(GREY, 0.6), np.where(wave > 0, ORANGE, BLUE)).tolist()
        marker = {
            "size": np.where(wave == 0, 6, 8 + 24 * strength).round(1),
            "color": colours,
            "opacity": 0.9,
            "line_width": 0,
        }
        dots = go.Scatter(marker=marker, customdata=wave)
        return [
            dots,
            *(go.Scatter(x=[at + 1], y=[table[f"local_{column}"][at]]) for column in ("error", "edges")),
        ]

    dots, *cursors = moving(0)
    hover = "%{text}<br>change in π: %{customdata:.3g}<extra></extra>"
    names = [literal(change.names[node]) for node in nodes]
    result.add_trace(
        dots.update(
            x=places[nodes, 0],
            y=places[nodes, 1],
            text=names,
            hovertemplate=hover,
            mode="markers",
            showlegend=False,
        ),
        1,
        1,
    )
    for row, cursor in enumerate(cursors, 1):
        result.add_trace(
            cursor.update(mode="markers", marker={"size": 12, "color": BLUE}, showlegend=False, hoverinfo="skip"),
            row,
            2,
        )
    animated = list(range(len(result.data)))[-3:]
    result.frames = [go.Frame(name=str(at + 1), data=moving(at), traces=animated) for at in range(len(waves))]

    apply_style(result, 480).update_layout(
        hovermode="closest", margin={"l": 0, "t": 30}, legend_y=1.0, **_play_controls(len(waves))
    )
    result.update_xaxes(visible=False, row=1, col=1).update_yaxes(visible=False, row=1, col=1)
    result.update_yaxes(type="log", exponentformat="power", nticks=4, row=1, col=2).update_yaxes(
        rangemode="tozero", row=2, col=2
    )
    return result.update_xaxes(range=[0, len(waves) + 1], col=2).update_annotations(font_size=13)


def _positions(arcs: Edges, nodes: Ints) -> Floats:
    import networkx as nx

    inside = np.isin(arcs.u, nodes) & np.isin(arcs.v, nodes)
    drawn = nx.Graph(zip(arcs.u[inside].tolist(), arcs.v[inside].tolist(), strict=True))
    drawn.add_nodes_from(nodes.tolist())
    around = nx.circular_layout(sorted(drawn))
    places = nx.kamada_kawai_layout(drawn, pos=around) if nx.is_connected(drawn) else around
    return np.array([places[node] for node in nodes.tolist()])


def _arcs(arcs: Edges, places: Floats, colour: str, width: float, name: str) -> go.Scatter:
    """Each arc has an arrowhead two thirds of the way along."""
    arcs = arcs.take(np.flatnonzero(~np.isnan(places[arcs.u, 0] + places[arcs.v, 0])))
    arcs = arcs.take(slice(None, None, len(arcs.u) // _MOST_ARCS + 1))
    tail, head = places[arcs.u], places[arcs.v]
    x, y = np.stack([tail, (tail + 2 * head) / 3, head, head * np.nan], axis=1).reshape(-1, 2).T
    sizes = [0, 6 + 3 * width, 0, 0] * len(tail)
    marker = {
        "symbol": "arrow",
        "angleref": "previous",
        "size": sizes,
        "color": colour,
        "line_width": 0,
        "opacity": 1,
    }
    return go.Scatter(
        x=x,
        y=y,
        name=name,
        mode="lines+markers",
        line={"color": colour, "width": width},
        marker=marker,
        hoverinfo="skip",
    )


def _play_controls(count: int) -> dict[str, Any]:
    def animation(frames: Any, duration: int) -> dict[str, Any]:
        timing = {"frame": {"duration": duration, "redraw": False}, "transition": {"duration": 0}}
        return {"method": "animate", "args": [frames, {"mode": "immediate", "fromcurrent": True, **timing}]}

    buttons = [{"label": "Play", **animation(None, 450)}, {"label": "Pause", **animation([None], 0)}]
    steps = [{"label": str(at), **animation([str(at)], 0)} for at in range(1, count + 1)]
    menu = {"type": "buttons", "direction": "left", "x": 0, "xanchor": "left", "y": -0.1, "showactive": False}
    slider = {"x": 0.13, "len": 0.87, "y": -0.03, "currentvalue": {"prefix": "Iteration "}, "steps": steps}
    return {"updatemenus": [{**menu, "buttons": buttons, "font": {"color": BLUE}}], "sliders": [slider]}
