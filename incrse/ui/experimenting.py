"""Starting an experiment from a page."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from incrse.base.progress import Report
from incrse.ui import jobs
from incrse.ui.outputs import table


def pick(options: dict[str, str], key: str) -> str:
    """A row of tabs, of which only the chosen one is worked out. The URL names it."""
    asked = st.query_params.get("show")
    if key not in st.session_state:
        st.session_state[key] = asked if asked in options else next(iter(options))
    choice = st.segmented_control(
        "Show",
        options,
        format_func=options.__getitem__,
        required=True,
        key=key,
        persist_state="session",
        label_visibility="collapsed",
        wrap=True,
    )
    st.query_params["show"] = str(choice)
    return str(choice)


def outcome(
    name: str, key: Hashable, work: Callable[[str, Report], Any], full_size: str, *, cheap: bool = True, shared: bool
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


def results(frame: pd.DataFrame, name: str) -> None:
    with st.expander("The table"):
        table(frame, name)
