"""The chart of how `discover` chose."""

import plotly.graph_objects as go

from incrse.base.errors import InputError
from incrse.charts.style import figure, literal
from incrse.layout.colours import translucent
from incrse.runs.run import Run

_INK, _MARK = "#0072b2", "#d55e00"


def choice(run: Run) -> go.Figure:
    """Held-out bits for each memory and coarseness, with the choice ringed. A cell shows the best of its candidates."""
    table = run.choice
    if table is None:
        raise InputError("This run's settings were given by hand. Only one from incrse.discover has a choice to show.")
    chosen = table[table["chosen"]].iloc[0]
    cells = table.sort_values(["chosen", "bits"]).drop_duplicates(["memory", "coarseness"], keep="last")
    memories, coarsenesses = [memory["name"] for memory in table.attrs["memories"]], table.attrs["coarsenesses"]
    bits, groups = (
        cells.pivot(index="memory", columns="coarseness", values=column).reindex(index=memories, columns=coarsenesses)
        for column in ("bits", "groups")
    )
    rows, columns = [literal(name.removeprefix("a ")) for name in memories], [f"{each:g}" for each in coarsenesses]
    shades = [(0, 0.03), (0.6, 0.25), (0.9, 0.6), (1, 1)]  # most of the ink goes to telling the best apart
    heat = go.Heatmap(
        x=columns,
        y=rows,
        z=bits.to_numpy(),
        customdata=groups.to_numpy(),
        zmin=0,
        colorscale=[(share, translucent(_INK, ink)) for share, ink in shades],
        colorbar={"title": {"text": "held-out bits", "side": "right"}, "thickness": 10, "outlinewidth": 0},
        xgap=2,
        ygap=2,
        hoverongaps=False,
        hovertemplate="%{y}, coarseness %{x}<br>%{z:.3f} bits, about %{customdata} groups<extra></extra>",
    )
    ring = go.Scatter(
        x=[f"{chosen['coarseness']:g}"],
        y=[rows[memories.index(chosen["memory"])]],
        mode="markers",
        name="chosen",
        marker={"symbol": "circle-open", "size": 16, "color": _MARK, "line": {"width": 3}},
        hoverinfo="skip",
        showlegend=True,
    )
    result = figure([heat, ring], "coarseness in bits: more groups ← → fewer groups", height=150 + 30 * len(rows))
    result.update_xaxes(type="category", range=[-0.5, len(columns) - 0.5])
    result.update_yaxes(type="category", range=[-0.5, len(rows) - 0.5], showgrid=False)
    return result.update_layout(hovermode="closest")
