"""Any two runs side by side, and the paper's comparisons, on the graph that is loaded."""

import pandas as pd
import streamlit as st

from incrse import charts, experiments
from incrse.base.choices import STRATEGIES
from incrse.ui import elements, experiment_presets, navigation, session, settings_bar, side_by_side, tracking

CHEAP_EDGES = 50_000  # in the first snapshot; a quick run covers no more of the others than it can afford
TABS = {
    "pair": "Side by side",
    "baselines": "Against recomputing",
    "iterations": "Iterations N",
    "threshold": "Update threshold",
}
ABOUT = {
    "baselines": (
        "Every strategy against the traditional offline algorithm, which partitions each snapshot from scratch."
    ),
    "iterations": "Shift with N = 3, 5, 7 and 9.",
    "threshold": "Changes are held back until they exceed θ times the edges at the last update.",
}
MEASURES = {
    "entropy": ("Entropy", "Lower is better. Solid lines update the partition; dashed ones recompute it from scratch."),
    "above_naive": (
        "Relative to naive",
        "The same less the entropy of naive, to show small differences. Lower is better.",
    ),
    "seconds": ("Time", "Seconds for each snapshot, on a logarithmic scale. Lower is faster."),
    "speedup": ("Speed-up", "How many times faster than Leiden from scratch, on a logarithmic scale."),
    "changed": ("Stability", "Nodes whose community differs from the snapshot before. Lower is steadier."),
}
HOW = {
    "iterations": (
        "More iterations cost time and should lower the entropy. Note how narrow the scale of the entropy is."
    ),
    "threshold": "A higher threshold makes fewer, larger updates. It pays if the time falls while the entropy holds.",
}


@st.fragment
def measures(table: pd.DataFrame) -> None:
    measure = st.segmented_control(
        "Measure",
        MEASURES,
        format_func=lambda key: MEASURES[key][0],
        default="entropy",
        required=True,
        label_visibility="collapsed",
        wrap=True,
    )
    elements.chart(charts.baselines(table, str(measure)), how=MEASURES[str(measure)][1])
    means = table[table["snapshot"] > 0].groupby("method", sort=False)[["entropy", "seconds", "changed"]].mean()
    summary = pd.DataFrame(
        {"mean bits": means["entropy"], "mean ms": means["seconds"] * 1000, "nodes changing": means["changed"]}
    )
    for strategy in STRATEGIES:
        summary[f"{strategy} is × faster"] = (means["seconds"] / means["seconds"][strategy]).drop(list(STRATEGIES))
    st.dataframe(summary.round(1).assign(**{"mean bits": means["entropy"].round(4)}), placeholder="")


navigation.ensure_routed(__file__)
with st.container(horizontal=True, vertical_alignment="bottom"):
    navigation.heading("Compare", "Any two runs, or the paper's comparisons at height 2.")
    name = navigation.tabs(TABS, "comparison", "pair" if session.dataset().choice else "baselines")
settings_bar.show(strategy=name == "pair")
if name == "pair":
    side_by_side.show()
    st.stop()

graph, initial, seed = tracking.starting_point(flat=True)
st.markdown(ABOUT[name])
work = getattr(experiments, name)
table = experiment_presets.result(
    name,
    (tracking.graph_key(), session.setting("initial"), seed),
    lambda preset, report: work(graph, preset=preset, initial=initial, seed=seed, progress=report),
    full_size="every snapshot and method, which takes minutes on a large graph.",
    cheap=len(graph.batch(0).u) <= CHEAP_EDGES,
    shared=session.dataset().shared,
)
if table is None:
    st.stop()

if table.attrs["snapshots"] < len(graph):
    st.info(
        f"To stay quick, this covers the first {table.attrs['snapshots']} of "
        f"{len(graph)} snapshots. The paper's size covers all."
    )
if name == "baselines":
    measures(table)
    elements.folded_table(table, name)
else:
    elements.chart(getattr(charts, name)(table), how=HOW[name])
    elements.table(table, name)
