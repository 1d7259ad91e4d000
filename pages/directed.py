"""The one-dimensional entropy of a directed graph, and how a change spreads through it."""

import streamlit as st

from incrse import charts
from incrse.base.choices import DIRECTED_METHODS
from incrse.charts.of_directed import MOST_NODES, spread_figure
from incrse.datasets.samples import ring_road, sample
from incrse.directed.tracking import left_out, spread, track_directed, unsettled
from incrse.ui import elements, jobs, navigation, session
from incrse.ui.cache import cached

navigation.ensure_routed(__file__)
navigation.heading("Directed", "With directions, the entropy is that of where a random walker spends its time.")
data = session.dataset()
# The key of each graph, its name, and what makes it.
graphs = {
    "ring": ("Ring road", ring_road),
    "collegemsg": ("CollegeMsg (real)", lambda: sample("collegemsg", directed=True)),
}
if data.directed is not None:
    graphs = {data.key: (f"{data.graph.name}, with directions", data.directed)} | {
        k: v for k, v in graphs.items() if k != data.key
    }
with (bar := st.container(horizontal=True, vertical_alignment="bottom", gap="medium")):
    about = "A file from the Data page is listed here too, with each row as an arc from its source to its target."
    key = st.selectbox(
        "Graph",
        graphs,
        format_func=lambda key: graphs[key][0],
        width=300,
        help=about,
        key=f"arcs-{data.key}",
        persist_state="session",
    )
    about = "Exact solves a sparse system. The other two iterate from the snapshot before, and give the same numbers."
    method = st.selectbox(
        "Method",
        DIRECTED_METHODS,
        2,
        format_func=DIRECTED_METHODS.__getitem__,
        width=200,
        help=about,
        key="directed_method",
        persist_state="session",
    )
    about = "The walker jumps to a random node with a chance of 15%, so the graph need not be strongly connected."
    teleport = 0.15 * st.toggle("Teleport", help=about, key="teleport", persist_state="session")
shared = key != data.key or data.shared
graph = jobs.require(("arcs", key), lambda _: graphs[key][1](), "Reading the arcs", shared=shared)
table = jobs.require(
    ("directed", key, method, teleport),
    lambda report: track_directed(graph, method, teleport=teleport, progress=report),
    "Tracking",
    slot="directed",
    shared=shared,
)

if words := left_out(table):
    st.info(f"{words} Turn on Teleport to keep all.")
    if not table["nodes"].any():
        st.stop()
if words := unsettled(table):
    st.warning(words)
if len(graph) > 1:
    first = min(int(table["nodes"].gt(0).argmax()) + 1, len(graph) - 1)  # the first with a walk before it
    with bar:
        snapshot = elements.snapshot_slider(graph, "Watch the change to", first, least=1, width=320)
    with elements.input_errors(), st.spinner("Following the change…"):
        view = (key, snapshot, teleport)
        change = cached(("spread", *view), lambda: spread(graph, snapshot, teleport=teleport), shared=shared)
        figure = cached(("spread figure", *view), lambda: spread_figure(change), shared=shared)
        how = (
            "Press Play. Orange nodes gain probability in that iteration and blue ones lose it. Both "
            "methods have the same error; Local Propagation touches fewer edges to get there."
        )
        how += f" Only the {MOST_NODES} nodes reached first are drawn." * bool(table["nodes"][snapshot] > MOST_NODES)
        elements.chart(figure, "How the change spreads", how, key=f"spread-{key}-{snapshot}-{teleport}")
        elements.folded_table(change.table, "spread")
elements.chart(
    charts.directed_entropy(table), "Entropy over time", "It falls when the walk comes to favour fewer nodes."
)
elements.folded_table(table, "directed")
