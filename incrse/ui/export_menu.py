"""The menu for taking a run away."""

from pathlib import Path
from typing import Any

import streamlit as st

from incrse.base.choices import TABLES
from incrse.base.errors import InputError
from incrse.export.gexf import names_for_xml
from incrse.export.saving import render
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.run import Run
from incrse.ui import elements, first_start
from incrse.ui.as_python import copy_as_python
from incrse.ui.escaping import plain
from incrse.view.pyvis_network import MOST_EDGES, pyvis_page

_WITH_TIMES = (".incrse", ".html", ".xlsx", "-snapshots.csv")  # which a run lacks until the engine is compiled
_TITLES = {"moves": "Every move of every step", "turning-points": "Turning points", "switches": "Who moved"}


def export_menu(run: Run, graph: DynamicGraph, playable: bool) -> None:
    with st.popover("Export", icon=":material/download:"):
        _entries(run, graph, playable)


@st.fragment
def _entries(run: Run, graph: DynamicGraph, playable: bool) -> None:
    stem = f"{Path(graph.name).stem[:40]}-{run.title}"

    def entry(label: str, ending: str, thing: Run | DynamicGraph = run, disabled: bool = False, **what: Any) -> None:
        def make() -> bytes:
            if ending in _WITH_TIMES:
                first_start.wait_for_times()
            return render(thing, Path(f"file{ending}").suffix, **what)

        elements.download(label, make, stem + ending, type="tertiary", disabled=disabled)

    showing, keeping = st.container(key="exports").columns(2, width=560)
    with showing, st.container(gap=None):
        st.caption("To show")
        entry("The player, as one HTML file", ".html", disabled=not playable)
        entry("The run, as an animated GIF", ".gif")
        about = "For the view as you have zoomed it, use PNG or SVG above the graph."
        with st.container(key="export_snapshot"):
            snapshot = elements.snapshot_slider(run.graph, "One snapshot", len(run) - 1, help=about)
        for kind in ("svg", "png"):
            entry(f"Its picture, as {kind.upper()}", f"-{snapshot}.{kind}", snapshot=snapshot)
        too_large = run.steps[snapshot].edges > MOST_EDGES
        elements.download(
            "Its network to drag (pyvis)",
            lambda: pyvis_page(run, snapshot, height="100vh").encode(),
            f"{stem}-{snapshot}-pyvis.html",
            type="tertiary",
            disabled=too_large,
            help=f"pyvis draws up to {MOST_EDGES:,} edges. Communities offers one group." if too_large else None,
        )
        entry("Its nodes' confidence (CSV)", f"-confidence-{snapshot}.csv", table="confidence", snapshot=snapshot)
    with keeping, st.container(gap=None):
        st.caption("To work on")
        entry("The run, to open again (.incrse)", ".incrse")
        entry("All tables (xlsx)", ".xlsx")
        for name in (name for name in TABLES if name != "confidence"):
            entry(f"{_TITLES.get(name, name.capitalize())} (CSV)", f"-{name}.csv", table=name)
        try:
            names_for_xml(run.graph)
            entry("Dynamic GEXF, for Gephi", ".gexf")
        except InputError as error:
            st.caption(plain(error))
        entry("The graph, as an event file", "-events.csv", graph)
    copy_as_python()
