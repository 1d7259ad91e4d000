"""Lessons 1 to 3: what the bits mean."""

from functools import cache
from math import log2

import networkx as nx
import pandas as pd
import streamlit as st

from incrse.base.arrays import make_edges
from incrse.entropy import structural_entropy
from incrse.static.exhaustive import best_partition
from incrse.ui.learn.board import Edge, colour, letter, show_board
from incrse.ui.learn.graphs import VILLAGE, VILLAGE_GROUPS, VILLAGE_PLACES

_MUDDLE = dict(enumerate([0, 1, 0, 2, 1, 0, 1, 2, 0, 2]))


def bits() -> None:
    edges = st.session_state.setdefault("walk_edges", set(VILLAGE))
    graph = nx.Graph(sorted(edges))
    total = 2 * len(edges)
    lengths = {node: log2(total / degree) for node, degree in sorted(graph.degree)}

    def toggle(edge: Edge) -> None:
        if edges != {edge}:
            edges.symmetric_difference_update({edge})

    picture, words = st.columns([3, 2], gap="medium")
    with picture:
        show_board("board_bits", VILLAGE_PLACES, sorted(edges), {}, on_pair=toggle, walk=lengths)
    with words:
        st.markdown(
            "A walker follows random edges, and you must tell a friend each node that it steps on. It visits a node "
            "with $d$ edges a share $d/W$ of the time, where $W$ adds up all degrees. So give busy nodes short names, "
            "of $\\log(W/d)$ bits. The mean length of a name is the **one-dimensional entropy**:"
        )
        st.latex(rf"H_1 = \sum \frac{{d}}{{W}} \log\frac{{W}}{{d}} = {structural_entropy(graph):.3f} \text{{ bits}}")
        st.info(
            "**Try it.** Walk, and watch the mean approach $H_1$. Then click two nodes to add "
            "or remove their edge. Can you get below 3.1 bits with all ten nodes?"
        )
        if not nx.is_connected(graph):
            st.warning("The graph is in pieces. The formula still holds, but one walker sees only its own piece.")
        rows = [
            (
                str(sum(d == degree for _, d in graph.degree)),
                str(degree),
                f"{degree / total:.0%}",
                f"{log2(total / degree):.2f}",
            )
            for degree in sorted({d for _, d in graph.degree})
        ]
        st.table(
            pd.DataFrame(rows, columns=["nodes", "degree d", "visits d/W", "bits for a name"]),
            hide_index=True,
            border="horizontal",
        )
        st.button("Start over", on_click=st.session_state.pop, args=("walk_edges",))


def tree() -> None:
    graph, total = nx.Graph(VILLAGE), 2 * len(VILLAGE)
    partitions = {
        "Three communities": VILLAGE_GROUPS,
        "Two": {node: min(group, 1) for node, group in VILLAGE_GROUPS.items()},
        "One": dict.fromkeys(VILLAGE_GROUPS, 0),
        "A muddle": _MUDDLE,
    }
    st.markdown(
        "Names can be shorter if they are local, like street names. The **encoding tree** names a community, of "
        "volume $V$, only when the walker enters it by one of its $g$ "
        "cut edges, and otherwise only the node inside it. "
        "Each tree node adds one term: $\\frac{g}{W}\\log\\frac{W}{V}$ for a "
        "community and $\\frac{d}{W}\\log\\frac{V}{d}$ for a node."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.segmented_control(
            "Partition", partitions, default="Three communities", required=True, label_visibility="collapsed"
        )
        partition = partitions[str(name)]
        st.markdown(
            f"**H = {structural_entropy(graph, partition):.3f} bits**, against "
            f"{structural_entropy(graph):.3f} without communities.",
            width="content",
        )
        st.markdown(":blue-background[**Try it.** Point at the tree, the graph or a term.]")
    terms = []
    for community in sorted(set(partition.values())):
        members = [node for node in partition if partition[node] == community]
        volume, cut = nx.volume(graph, members), nx.cut_size(graph, members)
        parts = [(letter(community), "", members, cut, total, volume)]
        parts += [
            (str(node), letter(community), [node], graph.degree[node], volume, graph.degree[node]) for node in members
        ]
        for label, parent, nodes, weight, whole, part in parts:
            text = f"{weight}/{total} · log({whole}/{part})"
            terms.append({"label": label, "parent": parent, "nodes": nodes, "colour": colour(community), "text": text})
    show_board("board_tree", VILLAGE_PLACES, VILLAGE, partition, terms=terms)


@cache
def _lowest_entropy() -> float:
    membership = best_partition(make_edges(*zip(*VILLAGE, strict=True)), len(VILLAGE_PLACES))
    return structural_entropy(VILLAGE, dict(enumerate(membership.tolist())))


def mend() -> None:
    tries = st.session_state.setdefault("mend_tries", [_MUDDLE])

    def paint(node: int) -> None:
        if tries[-1][node] != st.session_state["brush"]:
            tries.append(tries[-1] | {node: st.session_state["brush"]})

    picture, words = st.columns([3, 2], gap="medium")
    with picture:
        show_board("board_mend", VILLAGE_PLACES, VILLAGE, tries[-1], on_node=paint)
    with words:
        st.markdown(
            "A good partition keeps the walker inside small communities, and so needs few bits. This one is a muddle."
        )
        st.info("**Try it.** Pick a community, then click nodes to put them in it.")
        tints = ("blue", "orange", "green", "violet")
        st.segmented_control(
            "Community",
            range(4),
            default=0,
            required=True,
            key="brush",
            format_func=lambda at: f":{tints[at]}[●] {letter(at)}",
        )
        now, before, best = (
            structural_entropy(VILLAGE, tries[-1]),
            structural_entropy(VILLAGE, tries[-2:][0]),
            _lowest_entropy(),
        )
        with st.container(horizontal=True):
            st.metric(
                "Your partition",
                f"{now:.3f} bits",
                f"{now - before:+.3f}" if len(tries) > 1 else None,
                delta_color="inverse",
            )
            st.metric("The best possible", f"{best:.3f} bits", help="Found by trying every partition of the ten nodes.")
        st.progress(
            min(max(1 - (now - best) / (structural_entropy(VILLAGE) - best), 0.0), 1.0),
            "From no communities at all to the best",
        )
        if now < best + 1e-9:
            st.success(f"Solved, in {len(tries) - 1} clicks: no partition needs fewer bits.")
        with st.container(horizontal=True):
            st.button("Undo", on_click=tries.pop, disabled=len(tries) == 1)
            st.button("Start over", on_click=st.session_state.pop, args=("mend_tries",))
