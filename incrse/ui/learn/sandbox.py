"""A graph to change at will."""

from typing import NamedTuple

import streamlit as st

from incrse.base.choices import STRATEGIES
from incrse.base.words import count_of
from incrse.debugging.case import Case
from incrse.entropy import structural_entropy
from incrse.runs.recording import record_of
from incrse.runs.run import Run
from incrse.ui.learn import graphs
from incrse.ui.learn.board import Edge, letter, show_board
from incrse.ui.navigation import open_page


class _Sandbox(NamedTuple):
    """A state of the sandbox: the graph at the last step, the edges toggled since, and that step."""

    edges: frozenset[Edge]
    partition: dict
    toggled: frozenset[Edge] = frozenset()
    case: Case | None = None
    run: Run | None = None


def sandbox() -> None:
    history = st.session_state.setdefault("sandbox", [_Sandbox(frozenset(graphs.VILLAGE), graphs.VILLAGE_GROUPS)])
    now = history[-1]
    added, removed = sorted(now.toggled - now.edges), sorted(now.toggled & now.edges)

    def toggle(edge: Edge) -> None:
        history.append(history[-1]._replace(toggled=history[-1].toggled ^ {edge}))

    def step() -> None:
        used = {"next_id": record_of(now.run.steps[1]).next_id} if now.run else {}
        case = graphs.small_case(
            now.edges, now.partition, added, removed, st.session_state["sandbox_strategy"], name="Sandbox", **used
        )
        run = case.run()
        partition = {node: community for community, nodes in run.communities().items() for node in nodes}
        history.append(_Sandbox(now.edges ^ now.toggled, partition, case=case, run=run))

    moves = now.run.steps[1].moves if now.run else []
    picture, words = st.columns([3, 2], gap="medium")
    with picture:
        places, marked = (
            graphs.VILLAGE_PLACES | graphs.NEWCOMER_PLACES,
            [] if now.toggled else [move.node for move in moves],
        )
        show_board(
            "board_sandbox",
            places,
            sorted(now.edges ^ now.toggled),
            now.partition,
            on_pair=toggle,
            added=added,
            removed=removed,
            marked=marked,
        )
    with words:
        st.info(
            "**Try it.** Click two nodes to add an edge, or an edge to remove it. "
            "Hollow nodes are new. Then run a step. Can you make it cycle?"
        )
        st.segmented_control("Strategy", STRATEGIES, default="shift", required=True, key="sandbox_strategy")
        with st.container(horizontal=True):
            st.button("Run a step", type="primary", on_click=step, disabled=not now.toggled)
            st.button("Undo", on_click=history.pop, disabled=len(history) == 1)
            st.button("Start over", on_click=st.session_state.pop, args=("sandbox",))
            if st.button("Open in Debug", disabled=now.case is None):
                st.session_state["kept_sandbox_case"] = now.case
                open_page("debug", case="sandbox")
        st.metric("Entropy", f"{structural_entropy(sorted(now.edges), now.partition):.3f} bits")
        if now.toggled:
            st.markdown(
                f"Waiting for the next step: {count_of(len(added), 'edge')} to add and {len(removed)} to remove."
            )
        if now.run:
            last = now.run.steps[1]
            shifts = "; ".join(
                f"{move.node} from {letter(move.source or 0)} to {letter(move.target)}" for move in moves
            )
            st.markdown(
                f"The last step ended as **{last.status}** after "
                f"{count_of(last.iterations, 'iteration')}. Shifts: "
                f"{shifts or 'none'}."
            )
            if last.general_bounds:
                st.markdown(
                    f"Its Local Difference was {last.local_difference:.3f}, between the general bounds "
                    f"{last.general_bounds[0]:.3f} and {last.general_bounds[1]:.3f}."
                )
