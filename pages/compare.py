"""Any two runs side by side, and the paper's comparisons, on the graph that is loaded."""

from functools import partial

import pandas as pd
import streamlit as st

from incrse import charts, experiments
from incrse.base.choices import STRATEGIES
from incrse.experiments.on_graph import baseline_runs, baseline_table
from incrse.ui import controls, experiment_controls, navigation, outputs, state, two_runs
from incrse.ui.cache import cached

CHEAP_EDGES = 50_000  # in the first snapshot; a quick run covers no more of the others than it can afford
TABS = {
    "pair": "Side by side",
    "baselines": "Against recomputing",
    "iterations": "Iterations N",
    "threshold": "Update threshold",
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
    "threshold": ("A higher threshold makes fewer, larger updates. It pays if the time falls while the entropy holds."),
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
    outputs.chart(charts.baselines(table, str(measure)), how=MEASURES[str(measure)][1])
    means = table[table["snapshot"] > 0].groupby("method", sort=False)[["entropy", "seconds", "changed"]].mean()
    summary = pd.DataFrame(
        {"mean bits": means["entropy"], "mean ms": means["seconds"] * 1000, "nodes changing": means["changed"]}
    )
    for strategy in STRATEGIES:
        summary[f"{strategy} is × faster"] = (means["seconds"] / means["seconds"][strategy]).drop(list(STRATEGIES))
    st.dataframe(summary.round(1).assign(**{"mean bits": means["entropy"].round(4)}), placeholder="")


navigation.enter(__file__)
with st.container(horizontal=True, vertical_alignment="bottom"):
    navigation.heading("Compare", "Any two runs, or the paper's comparisons at height 2.")
    name = navigation.tabs(TABS, "comparison", "pair" if state.dataset().choice else "baselines")
controls.settings_bar(strategy=name == "pair")
if name == "pair":
    two_runs.side_by_side()
    st.stop()

graph, initial, seed = controls.starting_point(flat=True)
data = state.dataset()
outcome = partial(
    experiment_controls.outcome,
    name,
    (controls.graph_key(), controls.setting("initial"), seed),
    full_size="every snapshot and method, which takes minutes on a large graph.",
    cheap=len(graph.batch(0).u) <= CHEAP_EDGES,
    shared=data.shared,
)
if name == "baselines":
    st.markdown(
        "Every strategy against the traditional offline algorithm, which partitions each snapshot from scratch."
    )
    runs = outcome(lambda preset, report: baseline_runs(graph, preset, None, initial, seed, report))
    table = runs and cached(("baselines", *runs.values()), lambda: baseline_table(runs), shared=data.shared)
else:
    st.markdown(
        "Shift with N = 3, 5, 7 and 9."
        if name == "iterations"
        else "Changes are held back until they exceed θ times the edges at the last update."
    )
    work = getattr(experiments, name)
    table = outcome(lambda preset, report: work(graph, preset=preset, initial=initial, seed=seed, progress=report))
if table is None:
    st.stop()

if table.attrs["snapshots"] < len(graph):
    st.info(
        f"To stay quick, this covers the first {table.attrs['snapshots']} of "
        f"{len(graph)} snapshots. The paper's size covers all."
    )
if name == "baselines":
    measures(table)
    outputs.folded_table(table, name)
else:
    outputs.chart(getattr(charts, name)(table), how=HOW[name])
    outputs.table(table, name)
