"""A small graph to click on."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from incrse.layout.colours import GREY, PALETTE
from incrse.ui.navigation import WEB
from incrse.ui.player import component

Edge = tuple[int, int]
Places = Mapping[int, tuple[float, float]]


def letter(community: int) -> str:
    """Communities go by letters here, so as not to be taken for nodes."""
    return letter(community // 26 - 1) + letter(community % 26) if community >= 26 else chr(ord("A") + community)


def colour(community: int | None) -> str:
    return GREY if community is None else PALETTE[community % len(PALETTE)]


def edges_of(text: str) -> list[Edge]:
    """Such as "0-1 1-2"."""
    return [(int(u), int(v)) for u, v in (pair.split("-") for pair in text.split())]


def show_board(
    key: str,
    places: Places,
    edges: Iterable[Edge],
    partition: Mapping[int, int],
    *,
    on_node: Callable[[int], None] | None = None,
    on_pair: Callable[[Edge], None] | None = None,
    **extras: Any,
) -> None:
    """Draw nodes at places within 100 × 62. A node without edges is hollow.

    `on_node` is called with a clicked node; `on_pair` with two clicked in turn, or with a clicked edge's ends.
    `extras` may hold `added` and `removed` edges, `marked` nodes, a `walk` with the bits of each node, or the
    `terms` of an encoding tree, each before its children, with `outlines` to draw its groups on the graph.
    """

    def clicked() -> None:
        nodes = st.session_state[key]["click"]
        if nodes and on_pair:
            on_pair((min(nodes), max(nodes)))
        elif nodes and on_node:
            on_node(nodes[0])

    nodes = [
        {
            "id": node,
            "x": x,
            "y": y,
            "colour": colour(partition.get(node)),
            "community": letter(partition[node]) if node in partition else "",
        }
        for node, (x, y) in places.items()
    ]
    data = {"nodes": nodes, "edges": list(edges), "clicks": 2 if on_pair else 1 if on_node else 0, **extras}
    parts = {kind: (WEB / f"board.{kind}").read_text(encoding="utf-8") for kind in ("html", "css", "js")}
    component("board", **parts)(key=key, data=data, on_click_change=clicked)
