"""Lesson 7: groups within groups."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx
import streamlit as st

from incrse.entropy import structural_entropy
from incrse.static.tree import Tree
from incrse.ui.learn.board import Edge, colour, letter, show_board
from incrse.ui.learn.graphs import TRIANGLES, TRIANGLES_GROUPS, TRIANGLES_PLACES

_Subtree = int | tuple["_Subtree", ...]
"""A triangle, or the groups that a group holds."""

Forest = tuple[_Subtree, ...]
"""The groups under the root."""

_FLAT: Forest = (0, 1, 2, 3)


def nest() -> None:
    tries = st.session_state.setdefault("nest_tries", [_FLAT])

    def join(pair: Edge) -> None:
        one, other = (next(group for group in tries[-1] if node in _members(group)) for node in pair)
        if one == other:
            st.toast(f"Both are in {_label(one)} already. Pick from two groups.")
        elif len(tries[-1]) == 2:
            st.toast("The root holds those two already, so one more group would change nothing.")
        else:
            tries.append(_joined(tries[-1], one, other))

    now, before, best = _bits(tries[-1]), _bits(tries[-2:][0]), _fewest_bits(_FLAT)
    words, figures = st.columns([3, 2], gap="medium")
    with words:
        st.markdown(
            "Streets lie in towns, and towns in countries. A group inside a parent of volume $P$ is named only among "
            "its siblings, for $\\frac{g}{W}\\log\\frac{P}{V}$. So a parent pays if the walker often crosses between "
            "its children and seldom leaves it."
        )
        if now < best + 1e-9:
            halves = structural_entropy(TRIANGLES, {node: group // 2 for node, group in TRIANGLES_GROUPS.items()})
            st.success(
                f"Solved. Two levels beat either alone: the triangles need {_bits(_FLAT):.3f} bits, and the halves "
                f"{halves:.3f}. On Explore, *More* sets the height of the tree."
            )
        else:
            st.info("**Try it.** Click two groups, or a node of each, to give them a parent.")
    with figures:
        with st.container(horizontal=True):
            change = round(now - before, 3)
            st.metric(f"Your tree, of height {_depth(tries[-1]) + 1}", f"{now:.3f} bits", change, delta_color="inverse")
            st.metric("The best nesting", f"{best:.3f} bits", help="Found by trying every one that clicks can make.")
        with st.container(horizontal=True):
            st.button("Undo", on_click=tries.pop, disabled=len(tries) == 1)
            st.button("Start over", on_click=st.session_state.pop, args=("nest_tries",))
    terms = list(_terms(nx.Graph(TRIANGLES), tries[-1], ""))
    show_board("board_nest", TRIANGLES_PLACES, TRIANGLES, TRIANGLES_GROUPS, on_pair=join, terms=terms, outlines=True)


def _triangles(group: _Subtree) -> list[int]:
    return [group] if isinstance(group, int) else [triangle for child in group for triangle in _triangles(child)]


def _members(group: _Subtree) -> list[int]:
    return [node for node, triangle in TRIANGLES_GROUPS.items() if triangle in _triangles(group)]


def _label(group: _Subtree) -> str:
    return "".join(map(letter, sorted(_triangles(group))))


def _depth(group: _Subtree) -> int:
    return 0 if isinstance(group, int) else 1 + max(map(_depth, group))


def _joined(forest: Forest, *pair: _Subtree) -> Forest:
    rest = [group for group in forest if group not in pair]
    return tuple(sorted([*rest, tuple(sorted(pair, key=_label))], key=_label))


def _bits(forest: Forest) -> float:
    levels, groups = [], list(forest)
    for _ in range(_depth(forest)):  # a triangle that lies higher than others is its own only child, at no cost
        levels.append([set(_members(group)) for group in groups])
        groups = [child for group in groups for child in ((group,) if isinstance(group, int) else group)]
    return structural_entropy(TRIANGLES, Tree(levels))


@cache
def _fewest_bits(forest: Forest) -> float:
    pairs = combinations(forest, 2) if len(forest) > 2 else ()
    return min([_bits(forest), *(_fewest_bits(_joined(forest, *pair)) for pair in pairs)])


def _terms(graph: nx.Graph, siblings: Forest, parent: str) -> Iterator[dict[str, Any]]:
    """Every part of the tree under a parent. Only the groups show their terms: the nodes' never change here."""
    total, reach = 2 * len(graph.edges), nx.volume(graph, _members(siblings))
    for group in siblings:
        members, label = _members(group), _label(group)
        text = f"{label}: {nx.cut_size(graph, members)}/{total} · log({reach}/{nx.volume(graph, members)})"
        tint = colour(group if isinstance(group, int) else None)
        yield {"label": label, "parent": parent, "nodes": members, "colour": tint, "text": text}
        if isinstance(group, int):
            yield from ({"label": str(node), "parent": label, "nodes": [node], "colour": tint} for node in members)
        else:
            yield from _terms(graph, group, label)
