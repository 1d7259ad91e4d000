"""The buttons that run an experiment under a preset: quick, or at the paper's size."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import streamlit as st

from incrse.base.progress import Reporter
from incrse.ui import jobs


def result(
    name: str, key: Hashable, work: Callable[[str, Reporter], Any], full_size: str, *, cheap: bool = True, shared: bool
) -> Any:
    """A button for the other preset, and the result of the present one or None. If `cheap`, quick starts unasked."""
    chosen = f"preset-{name}"
    preset, asked_for = st.session_state.get(chosen, (None, None))
    if asked_for != key:
        preset = "quick" if cheap else None
    buttons = {
        "quick": ("Run quick", ":material/bolt:"),
        "paper": ("Run at the paper's size", ":material/hourglass_top:"),
    }
    words = {
        None: f"This graph is large, so even a quick run takes a while. The paper's size: {full_size}",
        "quick": f"This is a quick run. The paper's size: {full_size} It goes on if you change page.",
        "paper": "This is the paper's size.",
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        for other, (label, icon) in buttons.items():
            if other != preset:
                st.button(label, icon=icon, on_click=st.session_state.update, args=({chosen: (other, key)},))
        st.caption(words[preset])
    return preset and jobs.result((name, preset, key), partial(work, preset), name.title(), slot=name, shared=shared)
