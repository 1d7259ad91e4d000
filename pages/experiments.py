"""The paper's experiments on generated graphs."""

import streamlit as st

from incrse import charts, experiments
from incrse.ui import elements, experiment_presets, navigation

# The tab, the question, how to read the chart, and what the full size costs.
ABOUT = {
    "convergence": (
        "Convergence",
        "Does a batch matter less as the graph grows? Each graph gets 30 random batches of about 100 edges.",
        "The Local Difference should stay between its bounds, and fall as the dotted (log m)/m curve does.",
        "all 50 sizes, in some seconds.",
    ),
    "noise": (
        "Noise",
        "Do the strategies stay steady as communities blur? Five graphs with equally many edges, and more and more of "
        "them between communities (p_ac), triple by the Hawkes process.",
        "Noise grows from panel to panel. A smooth, low line is robust; a jump is a partition that was overturned.",
        "800 nodes and up to 112,000 edges, in a few minutes.",
    ),
    "propagation": (
        "Propagation",
        "In a directed graph, is it cheaper to push only the changes than to recompute every node?",
        "Lower is faster. Local Propagation wins for as long as the change has reached only a small part of the graph.",
        "a million arcs in each graph, in some seconds.",
    ),
}

navigation.ensure_routed(__file__)
navigation.heading("Experiments", "The paper's studies on generated graphs.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    name = navigation.tabs({name: about[0] for name, about in ABOUT.items()}, "experiment")
    seed = st.number_input("Seed", 0, 1_000_000, width=130, key="experiment_seed", persist_state="session")
_, question, how, cost = ABOUT[name]
st.markdown(question)
work = getattr(experiments, name)
table = experiment_presets.result(
    name, seed, lambda preset, report: work(preset=preset, seed=seed, progress=report), cost, shared=True
)
if table is not None:
    elements.chart(getattr(charts, name)(table), how=how)
    elements.folded_table(table, name)
