"""What changes on a narrow screen, beyond what styles can do."""

import plotly.graph_objects as go
import streamlit as st

_PANEL, _GAP, _LEGEND_LINE, _TITLE = 190, 85, 19, 28  # in pixels


def is_narrow() -> bool:
    """As the browser last said. Until it has, its kind is a good guess."""
    return st.session_state.get("narrow", "Mobi" in st.context.headers.get("User-Agent", ""))


def fitted(figure: go.Figure) -> go.Figure:
    """A copy with its panels one under another and its legend on top. A finger on it scrolls the page."""
    figure = go.Figure(figure).update_layout(dragmode=False)
    if len({axis.domain for axis in figure.select_xaxes()} - {None}) > 1:
        _stack(figure)
    entries = sum(bool(trace.name) and getattr(trace, "showlegend", False) is not False for trace in figure.data)
    if entries > 1 and figure.layout.showlegend is not False and figure.layout.height:
        figure.layout.height += _LEGEND_LINE * (entries - 1)
        figure.update_layout(legend={"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"})
    return figure


def _stack(figure: go.Figure) -> None:
    panels = list(zip(figure.select_xaxes(), figure.select_yaxes(), strict=False))
    titles = {(round(note.x, 3), round(note.y, 3)): note for note in figure.select_annotations({"xref": "paper"})}
    # An animation's first panel is its drawing, with the buttons and the slider right under it.
    drawing = [(1.7 * _PANEL, 2 * _GAP)] * bool(figure.frames)
    rooms = drawing + [(_PANEL, _GAP)] * (len(panels) - len(drawing))
    total = _TITLE + sum(map(sum, rooms)) - _GAP
    top = total - _TITLE
    for (x, y), (height, gap) in zip(panels, rooms, strict=True):
        if title := titles.get((round(sum(x.domain) / 2, 3), round(y.domain[1], 3))):
            title.update(x=0.5, y=top / total)
        x.domain, y.domain, y.showticklabels = (0, 1), (max(top - height, 0) / total, top / total), True
        top -= height + gap
    figure.update_layout(height=int(total) + 90)
    if drawing:
        under = panels[0][1].domain[0]
        figure.update_layout(updatemenus=[{"y": under}], sliders=[{"x": 0, "len": 1, "y": under - 0.01}])
