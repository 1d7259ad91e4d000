"""Charts over the iterations of one step."""

import numpy as np
import plotly.graph_objects as go

from incrse.base.words import shortened
from incrse.charts.style import figure, integer_ticks, literal
from incrse.debugging.diagnosis import Diagnosis
from incrse.debugging.trace import MOST_MOVERS
from incrse.layout.colours import BLUE, GREY, RED, SKY
from incrse.layout.layout import Layout
from incrse.layout.placement import lay_out


def gains(diagnosis: Diagnosis) -> go.Figure:
    """For each iteration, the bits that the movers expected to save, each alone, beside what really came."""
    table = diagnosis.iterations()
    bars = [
        go.Bar(x=table["iteration"], y=table["expected"], name="expected, each alone", marker_color=SKY),
        go.Bar(x=table["iteration"], y=table["real"].clip(lower=0), name="really saved", marker_color=BLUE),
        go.Bar(x=table["iteration"], y=table["real"].clip(upper=0), name="really lost", marker_color=RED),
    ]
    for bar, group in zip(bars, ("expected", "real", "real"), strict=True):
        bar.offsetgroup = group
    result = figure(bars, "iteration", "bits saved", 300).update_layout(barmode="relative")
    return integer_ticks(result, len(table)).update_yaxes(zeroline=True, zerolinecolor=GREY, hoverformat=".6f")


def membership(diagnosis: Diagnosis) -> go.Figure:
    """The community of each moving node after each iteration. Oscillating nodes come first, marked ↻."""
    return membership_in(diagnosis, lay_out([diagnosis._trace.run], diagnosis._trace.focus()))


def membership_in(diagnosis: Diagnosis, layout: Layout) -> go.Figure:
    """As `membership`, in the colours of a drawing that has been laid out already."""
    trace = diagnosis._trace
    nodes, oscillating = trace.movers()[:MOST_MOVERS], set(trace.oscillating)
    cells = np.array([trace.membership(frame)[nodes] for frame in range(len(trace.rounds) + 1)]).T
    ids, codes = np.unique(cells, return_inverse=True)
    scale = [[(at + side) / len(ids), layout.colour_of(id_)] for at, id_ in enumerate(ids.tolist()) for side in (0, 1)]
    heatmap = go.Heatmap(
        z=codes.reshape(cells.shape),
        text=np.where(cells < 0, "–", cells.astype(str)),
        texttemplate="%{text}" if cells.shape[1] <= 24 else None,
        hovertemplate="community %{text} after frame %{x}<extra></extra>",
        colorscale=scale or None,
        zmin=-0.5,
        zmax=len(ids) - 0.5,
        xgap=2,
        ygap=2,
        showscale=False,
    )
    names = [literal(shortened(str(trace.names[node]), 30)) for node in nodes]
    ticks = [f"<b>↻ {name}</b>" if node in oscillating else name for node, name in zip(nodes, names, strict=True)]
    result = figure([heatmap], "iteration (0 is the batch)", "node", max(300, 60 + 14 * len(nodes)))
    result.update_yaxes(tickvals=list(range(len(nodes))), ticktext=ticks, autorange="reversed", showgrid=False)
    return integer_ticks(result, cells.shape[1]).update_layout(hovermode="closest")
