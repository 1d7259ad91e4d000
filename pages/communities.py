"""What a run shows: its findings and who moved, and then the evidence."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from incrse import charts, evolution
from incrse.base.words import count_of
from incrse.charts.of_trees import SHAPES
from incrse.evolution import sentences
from incrse.evolution.community_tables import largest_ever
from incrse.evolution.group_names import name_with_id
from incrse.evolution.node_names import node_names
from incrse.evolution.node_tables import most_changing_node
from incrse.graph.span_names import span_names
from incrse.ui import discovered_settings, elements, findings_panels, navigation, session, settings_bar, tracking
from incrse.ui.cache import cached_call
from incrse.ui.escaping import plain
from incrse.view.pyvis_network import pyvis_page

MOST_OFFERED = 500  # communities to choose from
NETWORK = "network to drag (pyvis)"

navigation.ensure_routed(__file__)
navigation.heading("Communities", "Which groups there are, who moved between them, and how sure that is.")
bar = settings_bar.show()
run, data = tracking.current_run(), session.dataset()
spans, full = span_names(run.graph), sentences.last_full_snapshot(run)
if full is None:
    st.info("No snapshot has an edge.")
    st.stop()

level, grouping = 0, None
with bar:
    if run.height > 2:
        titles = ["top", *map(str, range(1, run.height - 2)), "lowest"]
        how = "The level of the tree that the tables and charts are about. Who moved is always about the top."
        level = titles.index(st.segmented_control("Level", titles, default="top", required=True, help=how))
    groupings, known = run.graph.groupings, run.graph.groups
    others = [name for name, groups in groupings.items() if not (known and np.array_equal(groups.codes, known.codes))]
    if others:
        own = next((name for name in groupings if name not in others), "as loaded" if known else "none")
        grouping = st.selectbox("Known groups", [None, *others], format_func=lambda name: name or own, width=160)


def fraction_column(title: str, about: str | None = None) -> Any:
    return st.column_config.ProgressColumn(title, help=about, format="%.2f", min_value=0, max_value=1)


@st.fragment
def one_snapshot(full: int) -> None:
    st.subheader("One snapshot", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        snapshot = elements.snapshot_slider(run.graph, "Snapshot", full)
        shape = st.segmented_control("Shape", [*SHAPES, NETWORK], default=SHAPES[0], required=True, wrap=True)
    if not run.steps[snapshot].edges:
        st.caption("This snapshot has no edges.")
        return
    groups = evolution.communities(run, snapshot, level=level)
    picture, side = st.columns(2, gap="large")
    with picture:
        if shape == NETWORK:
            network(snapshot, groups.nlargest(MOST_OFFERED, "size")["community"].tolist())
        else:
            how = "Each group is as large as its part of the entropy, in bits." + " A click opens it." * (
                run.height > 2
            )
            elements.chart(charts.tree(run, snapshot, shape=shape), how=how)
    first, second = side.tabs(["Groups", "How firmly each node belongs"])
    with first:
        config = {
            "firmness": fraction_column("firmness", "The mean confidence of its members."),
            "bits": st.column_config.NumberColumn(format="%.3f"),
            "share": st.column_config.NumberColumn(help="Of the entropy.", format="percent", step=0.001),
            **dict.fromkeys(("volume", "cut"), st.column_config.NumberColumn(format="compact")),
        }
        elements.table(groups, f"communities-{snapshot}", {"name": "name", "size": "size", **config, "community": "id"})
    with second:
        table = evolution.confidence(run, snapshot, level=level).sort_values("confidence", kind="stable")
        sure = fraction_column("confidence", "How firmly it belongs to its group, from 0 to 1.")
        columns = {"name": "node", "community_name": "group", "confidence": sure, "second_name": "else"}
        elements.table(table, f"confidence-{snapshot}", columns)


def network(snapshot: int, groups: list[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        names = {None: "The whole snapshot"} | {group: f"{name_with_id(run, group)}, #{group}" for group in groups}
        group = st.selectbox("Group", names, format_func=names.__getitem__, label_visibility="collapsed", width=280)
        download = st.container(width="content")
    with elements.input_errors():
        part: dict[str, Any] = {"level": level, "group": group}
        page = cached_call(pyvis_page, run, snapshot, **part, height="440px", dark=st.context.theme.type == "dark")
        st.iframe(page, height=445, alt="A pyvis network, whose nodes can be dragged")
        with download:
            whole_window = partial(pyvis_page, run, snapshot, **part, height="100vh")
            elements.download(
                "Download it", lambda: whole_window().encode(), f"network-{snapshot}.html", type="tertiary"
            )


def nodes() -> None:
    st.caption("Switches are real changes of group. Flexibility is the share of steps with any change.")
    table = cached_call(evolution.nodes, run)
    shown = table.sort_values("switches", ascending=False, kind="stable")
    columns = {
        "name": "node",
        "community_name": "main group",
        "share": fraction_column("time there"),
        "switches": "switches",
    }
    columns |= {"flexibility": st.column_config.NumberColumn(format="%.2f"), "first": "first", "last": "last"}
    attributes = {title: title for title in table.columns[table.columns.get_loc("last") + 1 :]}
    elements.table(shown, "nodes", columns | attributes, dict.fromkeys(("first", "last"), spans))


@st.fragment
def node_history() -> None:
    nodes, shown = run.graph.nodes, node_names(run.graph)
    restless = shown[nodes.index(cached_call(most_changing_node, run, level))]
    name = st.text_input("One node's history", restless, key=f"history-{data.key}")
    known = next((names for names in (shown, list(map(str, nodes))) if name in names), None)
    if known:
        elements.chart(charts.history(run, nodes[known.index(name)], level=level))
    else:
        st.warning(f"There is no node {plain(name)}.")


@st.fragment
def flows() -> None:
    picture, side = st.columns([4, 1], gap="medium")
    ids = cached_call(largest_ever, run, level)
    with side:
        count = st.slider("The largest", 1, 30, 12, help=f"This level has {len(ids):,} communities over time.")
        chosen = st.multiselect(
            "Or these", ids[:MOST_OFFERED], format_func=lambda group: name_with_id(run, group), max_selections=30
        )
    with picture:
        how = (
            "Each band is a community, as thick as it has members, in the player's colours. Darker ribbons "
            "are members that move; grey is those members while they are in communities not shown."
        )
        elements.chart(cached_call(charts.alluvial, run, tuple(chosen) or count, level=level), how=how)


def events() -> None:
    st.markdown("**Births, endings, merges and splits**")
    table = cached_call(evolution.events, run, level=level)
    if not len(table):
        why = " Only the adaptive strategy sets out to split and merge communities."
        st.caption("None in this run." + why * (session.setting("strategy") != "adaptive"))
        return
    counts = ", ".join(count_of(count, kind) for kind, count in table["event"].value_counts().items())
    st.caption(f"{counts}. “Other” is the community that one split from, or merged into.")
    columns = {"snapshot": "when", "event": "event", "name": "name", "other_name": "other", "nodes": "nodes"}
    elements.table(table, "events", columns | {"community": "id", "other": "other's id"}, {"snapshot": spans})


def findings_section(full: int) -> bool:
    """Findings, who moved and turning points. Says whether the switches are known by now."""
    words, moves = st.columns(2, gap="large")
    words.subheader("Findings", anchor=False)
    switches = change_points = None
    if len(run) > 1:
        with moves:
            st.subheader("Who moved", anchor=False)
            if (switches := findings_panels.in_background(evolution.switches, "Who moved", run)) is not None:
                findings_panels.who_moved(switches)
        with st.container():
            st.subheader("Turning points", anchor=False)
            change_points = findings_panels.in_background(evolution.turning_points, "Turning points", run)
            if change_points is not None:
                findings_panels.turning_points(run, change_points)
    with words:
        findings_panels.summary(
            run, full, level, grouping, switches=switches is not None, change_points=change_points is not None
        )
        if run.choice is not None and (why := st.expander("Why these settings", on_change="rerun")).open:
            with why:
                discovered_settings.reasons(run)
    return switches is not None or len(run) == 1


if sentences.has_no_groups(run):  # what such groups do is no news
    st.subheader("Findings", anchor=False)
    discovered_settings.reasons(run)
    one_snapshot(full)
    st.stop()
has_switches = findings_section(full)
one_snapshot(full)
st.subheader("Nodes", anchor=False)
left, right = st.columns(2, gap="large")
with left:
    if has_switches:  # the table counts them
        nodes()
with right:
    node_history()
st.subheader("Groups over time", anchor=False)
flows()
left, right = st.columns(2, gap="large")
with left:
    events()
with right:
    how = "Of the nodes that are in a snapshot and in the one before."
    elements.chart(cached_call(charts.turnover, run, level=level), "Nodes that changed community", how)
if grouping or run.graph.groups is not None:
    how = "1 is a perfect match. ARI is 0 for a match no better than chance."
    elements.chart(
        cached_call(charts.agreement, run, level=level, grouping=grouping), "Agreement with the known groups", how
    )
