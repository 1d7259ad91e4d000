"""The chart of how `discover` chose."""

import plotly.graph_objects as go

from incrse.base.errors import InputError
from incrse.charts.style import figure, literal
from incrse.layout.colours import GREY, translucent
from incrse.runs.run import Run

_INK, _MARK = "#0072b2", "#d55e00"
_PALE_BELOW = 0.5  # bits; where nothing predicts, the best of the noise should not look strong


def choice(run: Run) -> go.Figure:
    """Held-out bits for each memory and coarseness, with the choice ringed.

    A cell shows the better of using the weights and ignoring them.
    """
    table = run.choice
    if table is None:
        raise InputError("This run's settings were given by hand. Only one from incrse.discover has a choice to show.")
    chosen = table[table["chosen"]].iloc[0]
    # A second height is tried only under the chosen memory.
    cells = table[(table["height"] == chosen["height"]) | (table["memory"] != chosen["memory"])]
    cells = cells.sort_values(["chosen", "bits"]).drop_duplicates(["memory", "coarseness"], keep="last")
    memories, coarsenesses = [memory["name"] for memory in table.attrs["memories"]], sorted(set(cells["coarseness"]))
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
        zmax=max(cells["bits"].max(), _PALE_BELOW * table.attrs["no_groups"]),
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
    down, across = bits.isna().to_numpy().nonzero()
    untried = go.Scatter(
        x=[columns[at] for at in across],
        y=[rows[at] for at in down],
        mode="markers",
        name="not tried",
        marker={"size": 3, "color": GREY},
        hoverinfo="skip",
    )
    result = figure(
        [heat, ring, untried], "coarseness in bits: more groups ← → fewer groups", height=150 + 30 * len(rows)
    )
    result.update_xaxes(type="category", range=[-0.5, len(columns) - 0.5])
    result.update_yaxes(type="category", range=[-0.5, len(rows) - 0.5], showgrid=False)
    return result.update_layout(hovermode="closest")
