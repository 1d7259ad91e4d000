"""Charts of how communities change."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np
import plotly.graph_objects as go

from incrse import evolution
from incrse.base.arrays import sum_pairs
from incrse.base.errors import InputError
from incrse.base.words import shortened
from incrse.charts.style import figure, line, literal, over_time
from incrse.evolution.change_points.detection import LEAST_SCORE, change_scores
from incrse.evolution.group_names import name_with_id, names_of_groups
from incrse.layout.colours import BLUE, GREY, ORANGE, RED, translucent
from incrse.layout.placement import layout_of
from incrse.runs.recording import record_of, replay
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE

MOST_COLUMNS = 32
_EASE = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2


def alluvial(run: Run, communities: int | Sequence[int] = 12, *, level: int = 0) -> go.Figure:
    """How members flow between communities: the largest so many, or those with these ids.

    It follows the nodes that are ever in one of them, and shows them in grey while they are in any other.
    A run of more than 32 snapshots is shown at 32 of them.
    """
    times = np.unique(np.linspace(0, len(run) - 1, MOST_COLUMNS).round().astype(int)).tolist()
    columns = np.array([membership.copy() for at, membership in enumerate(replay(run, level)) if at in times])
    layout = layout_of(run)
    if isinstance(communities, int):
        peak = np.max(
            [np.bincount(column + 1, minlength=record_of(run.steps[-1]).next_id + 1)[1:] for column in columns], axis=0
        )
        communities = np.argsort(-peak, kind="stable")[: min(communities, np.count_nonzero(peak))].tolist()
    if unknown := [id_ for id_ in communities if id_ not in names_of_groups(run)]:
        raise InputError(f"There is no community {unknown[0]!r} in this run.")
    ids = _by_exchange(list(communities), columns)
    band_of = np.full(max(columns.max(initial=0), *ids, 0) + 2, len(ids))  # the last band is "elsewhere"
    band_of[ids], band_of[NONE] = np.arange(len(ids)), NONE
    bands = band_of[columns[:, np.isin(columns, ids).any(axis=0)]]
    sizes = np.array([np.bincount(column[column != NONE], minlength=len(ids) + 1) for column in bands])
    gaps = (sizes > 0) * max(sizes.sum(axis=1).max(), 1) * min(0.025, 0.3 / (len(ids) + 1))
    tops = np.cumsum(sizes + gaps, axis=1) - sizes - (sizes + gaps).sum(axis=1, keepdims=True) / 2
    colours = [*map(layout.colour_of, ids), GREY]
    half = 0.09 * max(np.diff(times).min(initial=len(run)), 1)

    ribbons = defaultdict[tuple[str, bool], list[np.ndarray]](list)
    for at in range(len(times) - 1):
        both = (bands[at] != NONE) & (bands[at + 1] != NONE)
        leaving, entering = tops[at].copy(), tops[at + 1].copy()
        x = np.linspace(times[at] + half, times[at + 1] - half, len(_EASE))
        for source, target, count in zip(*sum_pairs(bands[at][both], bands[at + 1][both]), strict=True):
            y = leaving[source] + (entering[target] - leaving[source]) * _EASE
            ribbons[colours[source], source != target].append(
                np.c_[np.r_[x, x[::-1], np.nan], np.r_[y, y[::-1] + count, np.nan]]
            )
            leaving[source] += count
            entering[target] += count
    traces = [
        go.Scatter(
            x=x,
            y=y,
            fill="toself",
            mode="none",
            fillcolor=translucent(colour, 0.7 if moves else 0.33),
            hoverinfo="skip",
        )
        for (colour, moves), shapes in sorted(ribbons.items(), key=lambda item: item[0][1])
        for x, y in [np.concatenate(shapes).T]
    ]
    for band, name in enumerate([*(literal(name_with_id(run, id_)) for id_ in ids), "other communities"]):
        hover = f"{name}: %{{customdata:,}} nodes<br>at %{{x}}<extra></extra>"
        bar = {
            "x": times,
            "y": sizes[:, band],
            "base": tops[:, band],
            "customdata": sizes[:, band],
            "width": 2 * half,
        }
        traces.append(go.Bar(**bar, name=name, marker={"color": colours[band], "line_width": 0}, hovertemplate=hover))
    result = figure(traces, "snapshot", height=440).update_layout(
        showlegend=False, barmode="overlay", hovermode="closest"
    )
    tallest = (sizes + gaps).sum(axis=1).max()
    labels = [*(f"{literal(shortened(names_of_groups(run)[id_], 18))} #{id_}" for id_ in ids), "others"]
    placed: list[tuple[int, float]] = []
    for band in np.argsort(-sizes.max(axis=0), kind="stable")[: np.count_nonzero(sizes.any(axis=0))]:
        last = np.flatnonzero(sizes[:, band])[-1]
        middle = tops[last, band] + sizes[last, band] / 2
        # A name is left out where it would lie on that of a larger band.
        if all(abs(middle - y) > tallest / 32 or abs(last - column) > len(times) / 4 for column, y in placed):
            placed.append((last, middle))
            label = {"text": labels[band], "showarrow": False, "xanchor": "left", "font_size": 11}
            result.add_annotation(x=times[last] + half, y=middle, **label)
    result.update_xaxes(range=[-3 * half, times[-1] + 3 * half]).update_yaxes(visible=False, autorange="reversed")
    room = 6 * max((len(labels[band]) for band in np.flatnonzero(sizes[-1])), default=0)
    return over_time(result, run.graph).update_layout(margin={"l": 0, "r": min(room, 130) + 12})


def _by_exchange(ids: list[int], columns: np.ndarray) -> list[int]:
    """The ids in an order that puts each beside the earlier one with which it has shared the most nodes."""
    members = {id_: (columns == id_).any(axis=0) for id_ in ids}
    order: list[int] = []
    for id_ in members:
        shared = [np.count_nonzero(members[id_] & members[other]) for other in order]
        order.insert(int(np.argmax(shared)) + 1 if any(shared) else len(order), id_)
    return order


def turning_points(run: Run) -> go.Figure:
    """The score of each snapshot. Lasting turning points stand out, and passing ones are pale."""
    scores, turns = change_scores(run), evolution.turning_points(run)
    turning, lasting = (np.isin(np.arange(len(run)), some["snapshot"]) for some in (turns, turns[turns["lasting"]]))
    kinds = [
        ("turning point", lasting, RED),
        ("passing change", turning & ~lasting, translucent(ORANGE, 0.45)),
        ("other", ~turning & ~np.isnan(scores), translucent(GREY, 0.45)),
    ]
    bars = [
        go.Bar(x=np.flatnonzero(rows), y=np.maximum(scores[rows], 0), name=name, marker_color=colour, width=0.8)
        for name, rows, colour in kinds
    ]
    result = figure(bars, "snapshot", "score", 250).update_layout(barmode="overlay", showlegend=True)
    result.update_traces(marker_line_width=0).update_xaxes(range=[-0.5, len(run) - 0.5])
    # On a scale of their own, the scores of a calm run would look dramatic.
    top = 1.05 * np.fmax.reduce(np.append(scores, 3 * LEAST_SCORE))
    return over_time(result, run.graph).update_yaxes(range=[0, top], hoverformat=".3f")


def turnover(run: Run, *, level: int = 0) -> go.Figure:
    """The share of nodes that changed community at each step."""
    table = evolution.turnover(run, level=level)[1:]
    hover = "%{y:.1%}: %{customdata:,} nodes<extra></extra>"
    bars = go.Bar(
        x=table["snapshot"],
        y=table["share"],
        customdata=table["changed"],
        hovertemplate=hover,
        marker_color=BLUE,
    )
    result = figure([bars], "snapshot", "share of nodes", 260).update_yaxes(tickformat=".2~%", rangemode="nonnegative")
    return over_time(result, run.graph)


def agreement(run: Run, *, level: int = 0, grouping: str | None = None) -> go.Figure:
    """NMI and ARI against the known groups."""
    table = evolution.agreement(run, level=level, grouping=grouping)
    traces = [
        line(table["snapshot"], table[name.lower()], name, colour) for name, colour in (("NMI", BLUE), ("ARI", ORANGE))
    ]
    result = figure(traces, "snapshot", "agreement", 260)
    return over_time(result, run.graph).update_yaxes(range=[min(table["ari"].min(), 0) - 0.03, 1.03], hoverformat=".3f")


def history(run: Run, node: Hashable, *, level: int = 0) -> go.Figure:
    """The community of one node in each snapshot."""
    table, layout = evolution.history(run, node, level=level), layout_of(run)
    path = go.Scatter(
        x=table["snapshot"],
        y=[literal(name_with_id(run, id_)) for id_ in table["community"]],
        customdata=table["size"],
        mode="lines+markers",
        line={"color": GREY, "shape": "hvh", "width": 1},
        marker={
            "size": 12 if len(run) <= 60 else 6,
            "color": [layout.colour_of(id_) for id_ in table["community"]],
        },
        hovertemplate="%{y}, of %{customdata:,} nodes<extra></extra>",
    )
    result = figure([path], "snapshot", "", 260).update_yaxes(type="category")
    return over_time(result, run.graph).update_xaxes(range=[-0.5, len(run) - 0.5])
