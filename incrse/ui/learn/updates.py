"""Lessons 4 to 6: what happens when the graph changes."""

from math import e, log2

import networkx as nx
import pandas as pd
import streamlit as st

from incrse.debugging.diagnosis import Diagnosis
from incrse.debugging.examples import example
from incrse.debugging.trace import Trace
from incrse.engine.tracker import Tracker
from incrse.entropy import structural_entropy
from incrse.ui import debug_panels
from incrse.ui.cache import cached
from incrse.ui.learn import graphs
from incrse.ui.learn.board import Edge, letter, show_board
from incrse.ui.learn.graphs import TOWN, TOWN_GROUPS, VILLAGE, VILLAGE_GROUPS
from incrse.ui.player import show_player
from incrse.view.scene import step_scene

_NEWCOMER = 10
_VISITOR = 12
# The community that the visitor is in, the neighbours that it has, and those that it gains.
_PUZZLES = [(2, [9], [6, 7, 8]), (1, [6], [2, 3]), (0, [2, 3, 4], [9, 10]), (2, [9, 10], [8, 3])]


def arrival() -> None:
    edge = st.session_state.get("arrival", (3, 7))

    def choose(pair: Edge) -> None:
        if pair in VILLAGE:
            st.toast("That edge is there already. Pick two nodes without one.")
        else:
            st.session_state["arrival"] = pair

    tracker = Tracker(VILLAGE, VILLAGE_GROUPS, strategy="naive")
    step = tracker.update(add=[edge])
    partition = {node: community for community, nodes in tracker.communities.items() for node in nodes}
    picture, words = st.columns([3, 2], gap="medium")
    with picture:
        places = graphs.VILLAGE_PLACES | {_NEWCOMER: graphs.NEWCOMER_PLACES[_NEWCOMER]}
        show_board("board_arrival", places, [*VILLAGE, edge], partition, on_pair=choose, added=[edge], marked=edge)  # type: ignore[arg-type]
        if _NEWCOMER in edge:
            _newcomer(edge)
    with words:
        st.markdown("The entropy is made of three sums, over nodes and communities:")
        st.latex(r"\small H = -\frac{\sum d\log d + \sum (g - V)\log V - \sum g \,\log W}{W}")
        st.info(f"**Try it.** Click two nodes to add an edge. Node {_NEWCOMER} is new.")
        before, after = _terms(VILLAGE, VILLAGE_GROUPS), _terms([*VILLAGE, edge], partition)
        changed = [
            (name, f"{before.get(name, 0):.2f}", f"{value:.2f}")
            for name, value in after.items()
            if value != before.get(name, 0)
        ]
        st.markdown(f"Only **{len(changed)} of the {len(after)} terms** change:")
        st.table(pd.DataFrame(changed, columns=["term", "before", "after"]), hide_index=True, border="horizontal")
        assert step.bounds is not None and step.general_bounds is not None
        st.markdown(
            "The old sums with the new $W$ give the **Global Invariant**, "
            f"{step.global_invariant:.3f}. The changed terms "
            f"add the **Local Difference**, {step.local_difference:.3f}, to make $H$ = {step.entropy:.3f}. "
            f"The paper bounds it by {step.bounds[0]:.3f} and {step.bounds[1]:.3f}. The general bounds, which also "
            f"hold with weights and removals, are {step.general_bounds[0]:.3f} and {step.general_bounds[1]:.3f}."
        )


def _terms(edges: list[Edge], partition: dict) -> dict[str, float]:
    graph = nx.Graph(edges)
    terms = {f"node {node}: d log d": degree * log2(degree) for node, degree in sorted(graph.degree)}
    for community in sorted(set(partition.values())):
        members = [node for node in graph if partition[node] == community]
        volume, cut = nx.volume(graph, members), nx.cut_size(graph, members)
        terms |= {f"{letter(community)}: (g − V) log V": (cut - volume) * log2(volume), f"{letter(community)}: g": cut}
    return terms


def _newcomer(edge: Edge) -> None:
    home, m = VILLAGE_GROUPS[edge[0]], len(VILLAGE)
    volume = nx.volume(nx.Graph(VILLAGE), [node for node, community in VILLAGE_GROUPS.items() if community == home])
    options = {at: structural_entropy([*VILLAGE, edge], VILLAGE_GROUPS | {_NEWCOMER: at}) for at in range(3)}
    lowest = min(options, key=options.__getitem__)
    ratio = (2 * m + 2) / (volume + 2)
    listed = ", ".join(f"{bits:.3f} bits in {letter(at)}" for at, bits in options.items())
    promise = "so that is sure here" if ratio >= e else "so there is no promise here"
    st.markdown(
        f"The new node joins its neighbour in **{letter(home)}**. It would give {listed}; {letter(lowest)} "
        f"is lowest. Theorem 1 of the paper promises that the neighbour's is best when $(2m + 2)/(V + 2) \\ge e$. "
        f"Now ${2 * m + 2}/{volume + 2} = {ratio:.2f}$, {promise}."
    )


def shifting() -> None:
    number = st.session_state.setdefault("puzzle", 0) % len(_PUZZLES)
    own, old, new = _PUZZLES[number]
    edges, added = [*TOWN, *((node, _VISITOR) for node in old)], [(node, _VISITOR) for node in new]
    partition = TOWN_GROUPS | {_VISITOR: own}
    trace = Trace(graphs.small_case(edges, partition, added))
    table = trace.scores(0, trace.number(_VISITOR))
    winner = int(table["community"][table["winner"]].iloc[0])
    picture, words = st.columns([6, 5], gap="medium")
    with words:
        st.markdown(
            f"A node whose edges change asks which community would need the fewest bits with it inside. Edges into a "
            f"community pull; a large volume repels. Node {_VISITOR} is in "
            f"**{letter(own)}**, and the bold edges are new."
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = (
                f":blue-background[**Try it.** Where does node {_VISITOR} go? Puzzle {number + 1} of {len(_PUZZLES)}]"
            )
            guess = st.segmented_control(label, range(3), format_func=letter, key=f"guess_{st.session_state['puzzle']}")
            st.button("Next puzzle", on_click=lambda: st.session_state.update(puzzle=st.session_state["puzzle"] + 1))
        if guess is not None:
            outcome = f"It {'stays in' if winner == own else 'goes to'} {letter(winner)}."
            if table["k"].max() > table["k"][table["winner"]].iloc[0]:
                outcome += " It has more edges elsewhere, but that community is too large."
            (st.success if guess == winner else st.warning)(f"{'Right' if guess == winner else 'Not quite'}. {outcome}")
            debug_panels.score_table(table, letter, letter)
    with picture:
        shown = partition if guess is None else partition | {_VISITOR: winner}
        show_board("board_shifting", graphs.TOWN_PLACES, [*edges, *added], shown, added=added, marked=[_VISITOR])


def convergence() -> None:
    picture, words = st.columns([3, 2], gap="medium")
    with words:
        st.markdown(
            "Under **shift**, all involved nodes choose on the same state "
            "and then move at once. Each counts on the others "
            "staying put, so together they can undo each other for ever. Under **sequential**, each sees the moves "
            "before its own, so every move lowers the entropy, and the step must end."
        )
        st.info("**Try it.** Step through the frames until they repeat. Then switch to the cure.")
        with st.container(horizontal=True):
            names = {"C": "Leaving together", "D": "Swapping"}
            name = st.segmented_control("Case", names, format_func=names.__getitem__, default="C", required=True)
            strategy = st.segmented_control("Strategy", ("shift", "sequential"), default="shift", required=True)
        trace = cached(("lesson", name, strategy), lambda: Trace(example(str(name)), strategy=strategy))
        diagnosis = Diagnosis(trace)
        debug_panels.verdict(diagnosis)
        debug_panels.explanation(diagnosis)
    with picture:
        scene, _ = cached(("lesson scene", name, strategy), lambda: step_scene([trace], [str(strategy)]))
        show_player(scene, "lesson_player", "max(420px, 100vh - 270px)")
