"""The encoding tree of one snapshot."""

from typing import NamedTuple

import plotly.graph_objects as go

from incrse.base.choices import check_choice
from incrse.base.words import count_of
from incrse.charts.style import figure, literal
from incrse.evolution.community_tables import groups
from incrse.layout.colours import GREY, translucent
from incrse.layout.placement import layout_of
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE

SHAPES = ("icicle", "sunburst")

_CHILDREN, _GROUPS = 30, 250  # the most that are drawn under one parent, and in all


class _Cell(NamedTuple):
    id: str
    parent: str
    label: str
    colour: str
    bits: float
    details: str


def tree(run: Run, snapshot: int = -1, *, shape: str = "icicle") -> go.Figure:
    """The groups of a snapshot within each other, as an "icicle" or a "sunburst". A click opens one.

    Each is as large as its bits: those of its own cut and of all that is inside it. The smallest share a grey cell.
    """
    check_choice("shape", shape, SHAPES)
    table, layout = groups(run, snapshot).sort_values("bits", ascending=False, kind="stable"), layout_of(run)
    top = table[table["parent"] == NONE]
    cells = [
        _Cell(str(NONE), "", "all", translucent(GREY, 0.3), top["bits"].sum(), count_of(top["size"].sum(), "node"))
    ]
    children, opened = table.groupby("parent").indices, [NONE]
    for parent in opened:
        if parent not in children or len(cells) > _GROUPS:
            continue
        rows = table.iloc[children[parent]]
        for row in rows[:_CHILDREN].to_dict("records"):
            group = row["community"]
            details = f"#{group}: {count_of(row['size'], 'node')}<br>{row['own_bits']:.3g} bits for its own cut"
            cells.append(_Cell(str(group), str(parent), row["name"], layout.colour_of(group), row["bits"], details))
            opened.append(group)
        if len(rest := rows[_CHILDREN:]):
            label, details = f"{len(rest):,} more", count_of(rest["size"].sum(), "node")
            cells.append(_Cell(f"rest of {parent}", str(parent), label, GREY, rest["bits"].sum(), details))

    remainders = {cell.id: cell.bits for cell in cells}
    for cell in cells[1:]:
        remainders[cell.parent] -= cell.bits
    ids, parents, labels, colours, bits, notes = zip(*cells, strict=True)
    shared = {
        "ids": ids,
        "parents": parents,
        "labels": list(map(literal, labels)),
        "values": [max(remainder, 0.0) for remainder in remainders.values()],
        "text": [f"{amount:.3g} bits" for amount in bits],
        "hovertext": notes,
        "marker": {"colors": colours, "line": {"width": 0.7, "color": "rgba(255,255,255,0.6)"}},
        "textinfo": "label+text",
        "hovertemplate": "%{label}<br>%{text}<br>%{hovertext}<extra></extra>",
        "sort": False,
    }
    bars = {"texttemplate": "%{label} · %{text}", "textposition": "middle left", "pathbar_visible": False}
    if shape == "sunburst":
        trace = go.Sunburst(**shared, leaf_opacity=1)
    elif run.height > 2:
        trace = go.Icicle(**shared, **bars, leaf_opacity=1)
    else:  # the same bars, under a thin root: Plotly's icicle would give the root half of the width
        trace = go.Treemap(**shared, **bars, tiling={"packing": "slice", "pad": 0})
    result = figure([trace], height=480)
    return result.update_layout(margin={"l": 0, "r": 0, "t": 4, "b": 4}, uniformtext={"minsize": 11, "mode": "hide"})
