"""Lesson 8: the coarseness decides how large the groups are."""

from functools import cache
from typing import cast

import pandas as pd
import streamlit as st

from incrse.entropy import structural_entropy
from incrse.static.from_scratch import find_communities
from incrse.ui import elements
from incrse.ui.learn.board import show_board
from incrse.ui.learn.graphs import TRIANGLES, TRIANGLES_GROUPS, TRIANGLES_PLACES

_MOST_BITS = 4.0
_RIVALS = {
    "Four triangles": TRIANGLES_GROUPS,
    "Two halves": {node: group // 2 for node, group in TRIANGLES_GROUPS.items()},
}


def coarsen() -> None:
    picture, words = st.columns([3, 2], gap="medium")
    with words:
        st.markdown(
            "Entropy has a size of group that it likes best, and your data may have another. The **coarseness** "
            "$\\beta$ is a toll, in bits, on each step of the walker from one group to another. The search lowers"
        )
        st.latex(r"\text{cost} = H + \beta \cdot \text{share of edges between groups}")
        st.info("**Try it.** Drag the coarseness up. When do the triangles give way?")
        bits = st.slider("Coarseness β, in bits", 0.0, _MOST_BITS, step=0.25, key="lesson_coarseness")
        found = _found(bits)
        rivals = _RIVALS if found in _RIVALS.values() else _RIVALS | {"As drawn": found}
        _show_costs(rivals, found, bits)
        (small, often), (large, seldom) = map(_terms, _RIVALS.values())
        if bits > (even := (large - small) / (often - seldom)):
            st.success(
                f"From β = {even:.4f} the halves cost less, though their entropy is higher. On Explore, *More* has "
                "the coarseness, and for your own file the data chooses it."
            )
    with picture:
        show_board("board_coarseness", TRIANGLES_PLACES, TRIANGLES, found)


@cache
def _found(bits: float) -> dict[int, int]:
    groups = sorted(sorted(cast(set[int], group)) for group in find_communities(TRIANGLES, coarseness=bits))
    return {node: at for at, group in enumerate(groups) for node in group}


def _terms(partition: dict[int, int]) -> tuple[float, float]:
    """The entropy, and the share of the edges that run between groups."""
    between = sum(partition[u] != partition[v] for u, v in TRIANGLES)
    return structural_entropy(TRIANGLES, partition), between / len(TRIANGLES)


def _show_costs(rivals: dict[str, dict[int, int]], found: dict[int, int], bits: float) -> None:
    rows = []
    for name, partition in rivals.items():
        entropy, share = _terms(partition)
        toll = f"{bits:g} · {share * len(TRIANGLES):.0f}/{len(TRIANGLES)} = {bits * share:.3f}"
        rows.append((f"{'★ ' * (partition == found)}{name}", f"{entropy:.3f}", toll, f"{entropy + bits * share:.3f}"))
    elements.ranked_table(
        pd.DataFrame(rows, columns=["groups", "H", "toll", "cost"]), list(rivals.values()).index(found)
    )
