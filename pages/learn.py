"""A short course on structural entropy, and a sandbox."""

from functools import partial
from typing import Any

import streamlit as st

from incrse.ui import narrow_screens, navigation
from incrse.ui.learn import coarseness, entropy, nesting, sandbox, updates

LESSONS = {
    "1": ("1 · Bits", "What the bits mean", entropy.bits),
    "2": ("2 · The tree", "The encoding tree", entropy.tree),
    "3": ("3 · Mend it", "Mend a bad partition", entropy.mend),
    "4": ("4 · An edge arrives", "An edge arrives", updates.arrival),
    "5": ("5 · Shifting", "Node shifting", updates.shifting),
    "6": ("6 · Cycles", "When it does not converge", updates.convergence),
    "7": ("7 · Nesting", "Groups within groups", nesting.nest),
    "8": ("8 · Coarseness", "Fewer or more groups", coarseness.coarsen),
    "sandbox": ("Sandbox", "Sandbox", sandbox.sandbox),
}


def go_to(lesson: str) -> None:
    st.query_params["lesson"] = lesson


navigation.ensure_routed(__file__)
asked = st.query_params.get("lesson", "")
key = asked if asked in LESSONS else st.session_state.get("kept_lesson", "1")
if asked != key:
    go_to(key)
st.session_state["kept_lesson"] = st.session_state["lesson"] = key
with st.container(horizontal=True, horizontal_alignment="distribute"):
    narrow = narrow_screens.is_narrow()
    picker: Any = partial(st.selectbox, width=230) if narrow else partial(st.segmented_control, required=True)
    picker(
        "Lesson",
        LESSONS,
        format_func=lambda key: LESSONS[key][0],
        key="lesson",
        on_change=lambda: go_to(st.session_state["lesson"]),
        label_visibility="collapsed",
    )
    for following in list(LESSONS)[list(LESSONS).index(key) + 1 :][:1]:
        st.button("Next", icon=":material/arrow_forward:", icon_position="right", on_click=go_to, args=(following,))
_, title, show = LESSONS[key]
st.header(title, anchor=False)
show()
