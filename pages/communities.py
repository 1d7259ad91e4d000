"""What a run shows: its findings first, then its tree, and how the communities change over time."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import streamlit as st

from incrse import charts, evolution
from incrse.base.words import count_of
from incrse.charts.of_trees import SHAPES
from incrse.evolution import findings
from incrse.evolution.naming import node_names, titled
from incrse.evolution.tables import largest_ever, most_restless
from incrse.ui import controls, jobs, navigation, outputs, state
from incrse.ui.escaping import plain

MOST_OFFERED = 500  # communities to choose from

navigation.enter(__file__)
navigation.heading("Communities", "Which groups there are, whether they are real, and when they changed.")
bar = controls.settings_bar()
run, data = controls.current_run(), state.dataset()
full = findings.last_full_snapshot(run)
if full is None:
    st.info("No snapshot has an edge.")
    st.stop()

level, grouping = 0, None
with bar:
    if run.height > 2:
        titles = ["top", *map(str, range(1, run.height - 2)), "lowest"]
        how = "The level of the tree that the tables and charts are about."
        level = titles.index(st.segmented_control("Level", titles, default="top", required=True, help=how))
    groupings, known = run.graph.groupings, run.graph.groups
    others = [name for name, groups in groupings.items() if not (known and np.array_equal(groups.codes, known.codes))]
    if others:
        own = next((name for name in groupings if name not in others), "as loaded" if known else "none")
        grouping = st.selectbox("Known groups", [None, *others], format_func=lambda name: name or own, width=160)


def kept(make: Callable[..., Any], *arguments: Hashable, **options: Hashable) -> Any:
    """`make(run, ...)`, worked out once."""
    key = (make, run, arguments, *options.items())
    return state.cached(key, lambda: make(run, *arguments, **options), shared=data.shared)


def in_background(work: jobs.Work, name: str, title: str) -> Any:
    return jobs.result((name, run), work, title, slot=name, shared=data.shared)


def tell(*sentences: str) -> None:
    st.markdown(" ".join(plain(sentence) for sentence in sentences if sentence))


def opening(full: int) -> None:
    words, picture = st.columns(2, gap="large")
    with picture:
        turns = in_background(lambda report: evolution.turning_points(run, progress=report), "turns", "Turning points")
        if turns is not None and len(run) > 1:
            how = "How far each snapshot's new edges take the nodes from their former company."
            outputs.chart(charts.turning_points(run), "Turning points", how)
    with words:
        st.markdown("**Findings**")
        tell(findings.of_groups(run, full, level))
        chance = in_background(lambda report: evolution.significance(run, full, progress=report), "chance", "Chance")
        if chance is not None:
            tell(findings.of_chance(chance))
        tell(kept(findings.of_agreement, level, grouping), kept(findings.of_steadiness, level))
        tell(kept(findings.of_events, level))
        if turns is not None:
            tell(findings.of_turns(run))
    if turns is not None and len(turns):
        list_turns(turns)


def list_turns(turns: Any) -> None:
    with st.container(height=230 if len(turns) > 4 else "content", border=True, gap="xsmall", key="turns"):
        for turn in turns.itertuples():
            with st.container(horizontal=True, vertical_alignment="center"):
                if st.button(f"Snapshot {turn.snapshot}", icon=":material/play_arrow:", help="Show it in the player."):
                    navigation.open_page("explore", snapshot=turn.snapshot)
                when = f"**{plain(turn.label)}**: " * (turn.label != str(turn.snapshot))
                st.markdown(when + plain(turn.summary), width="stretch")
    outputs.download_table(turns, "turning-points")


@st.fragment
def one_snapshot() -> None:
    st.markdown("**The tree of one snapshot**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        last = len(run) - 1
        snapshot = st.slider("Snapshot", 0, last, full) if last else 0
        shape = st.segmented_control("Shape", SHAPES, default=SHAPES[0], required=True)
    if not run.steps[snapshot].edges:
        st.caption("This snapshot has no edges.")
        return
    picture, side = st.columns([3, 2], gap="large")
    with picture:
        how = f"At {plain(findings.moment(run, snapshot))}. Each group is as large as its bits; a click opens it."
        outputs.chart(charts.tree(run, snapshot, shape=shape), how=how)
    with side:
        table = evolution.communities(run, snapshot, level=level)
        config = {
            "community": "id",
            "bits": st.column_config.NumberColumn(format="%.3f"),
            **dict.fromkeys(("volume", "cut"), st.column_config.NumberColumn(format="compact")),
            "share": st.column_config.ProgressColumn(
                "share of the entropy", format="percent", min_value=0, max_value=1
            ),
        }
        order = ["name", "community", "size", "bits", "share", "volume", "cut"]
        outputs.table(
            table,
            f"communities-{snapshot}",
            column_config=config,
            column_order=order,
            height=min(35 * len(table) + 38, 460),
        )


@st.fragment
def flows() -> None:
    picture, side = st.columns([4, 1], gap="medium")
    ids = kept(largest_ever, level)
    with side:
        count = st.slider("The largest", 1, 30, 12, help=f"This level has {len(ids):,} communities over time.")
        chosen = st.multiselect(
            "Or these", ids[:MOST_OFFERED], format_func=lambda group: titled(run, group), max_selections=30
        )
    with picture:
        how = (
            "Each band is a community, as thick as it has members, in the player's colours. Darker ribbons "
            "are members that move; grey is those members while they are in communities not shown."
        )
        outputs.chart(kept(charts.alluvial, tuple(chosen) or count, level=level), "Flows between communities", how)


def events() -> None:
    st.markdown("**Births, endings, merges and splits**")
    table = kept(evolution.events, level=level)
    if not len(table):
        st.caption("None in this run. Only the adaptive strategy sets out to split and merge communities.")
        return
    counts = ", ".join(count_of(count, kind) for kind, count in table["event"].value_counts().items())
    st.caption(f"{counts}. “Other” is the community that one split from, or merged into.")
    config = {"community": "id", "other_name": "other", "other": "its id"}
    order = ["snapshot", "event", "name", "community", "other_name", "other", "nodes"]
    outputs.table(table, "events", column_config=config, column_order=order, height=min(35 * len(table) + 38, 280))


@st.fragment
def node_history() -> None:
    st.markdown("**One node's history**")
    nodes, shown = run.graph.nodes, node_names(run.graph)
    name = st.text_input("Node", shown[nodes.index(kept(most_restless, level))], key=f"history-{data.key}")
    known = next((names for names in (shown, list(map(str, nodes))) if name in names), None)
    if known:
        outputs.chart(charts.history(run, nodes[known.index(name)], level=level))
    else:
        st.warning(f"There is no node {plain(name)}.")


with st.container():
    opening(full)
one_snapshot()
flows()
left, right = st.columns(2, gap="large")
with left:
    events()
with right:
    node_history()
left, right = st.columns(2, gap="large")
with left:
    how = "Of the nodes that are in a snapshot and in the one before."
    outputs.chart(kept(charts.turnover, level=level), "Nodes that changed community", how)
if grouping or run.graph.groups is not None:
    with right:
        how = "1 is a perfect match. ARI is 0 for a match no better than chance."
        outputs.chart(kept(charts.agreement, level=level, grouping=grouping), "Agreement with the known groups", how)
