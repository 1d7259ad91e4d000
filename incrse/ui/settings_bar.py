"""The row of controls for the graph and the settings, which the pages share."""

from typing import Any

import streamlit as st

from incrse.base.choices import METHODS, MOST_HEIGHT, STRATEGIES, WAKE_RULES
from incrse.ui import discovered_settings, narrow_screens, session, tracking
from incrse.ui.session import DEFAULTS, GIVEN, RANGES, binding, setting

ABOUT_STRATEGIES = "\n\n".join(f"**{name}**: {text}" for name, text in STRATEGIES.items())


def show(strategy: bool = True) -> Any:
    """A row of controls, to which a page may add its own. Without `strategy`, only those for the start."""
    bar = st.container(horizontal=True, vertical_alignment="bottom", gap="small", key="settings")
    discovered = strategy and bool(session.dataset().choice)
    folded = discovered or (strategy and narrow_screens.is_narrow())  # or they would fill a phone's first screen
    with bar:
        names, about = session.graph_names(), session.dataset().about or None
        width = 205 if narrow_screens.is_narrow() else 250
        st.selectbox(
            "Graph",
            names,
            format_func=names.__getitem__,
            help=about,
            width=width,
            **binding("graph", on_change=session.switch_to),
        )
        if discovered:
            discovered_settings.sliders()
        elif strategy:
            _strategy()
        if not folded:
            _start_settings(strategy)
        if strategy:
            with st.popover(_unusual() or "More", icon=":material/tune:", key="more_settings"):
                if folded:
                    with st.container(horizontal=True, width=400):
                        if discovered:
                            _strategy()
                        _start_settings(strategy)
                _more_settings()
    return bar


def _strategy() -> None:
    st.selectbox("Strategy", STRATEGIES, help=ABOUT_STRATEGIES, width=135, **binding("strategy"))


def _start_settings(iterations: bool) -> None:
    methods = ({GIVEN: "The given partition"} if session.dataset().graph.partition is not None else {}) | METHODS
    about = "How snapshot 0 is split into communities."
    st.selectbox(
        "Initial method", methods, format_func=methods.__getitem__, help=about, width=185, **binding("initial")
    )
    if iterations:
        st.number_input(
            "Iterations N",
            *RANGES["iterations"],
            None,
            placeholder="5" if setting("strategy") == "shift" else "no limit",
            help="The most iterations in a step. Left empty, it is 5 for shift, and no limit for the others.",
            width=130,
            disabled=setting("strategy") == "naive",
            **binding("iterations"),
        )
    about = "For the initial method, and for the order in which adaptive tries groups."
    st.number_input("Seed", *RANGES["seed"], help=about, width=130, **binding("seed"))


def _unusual() -> str:
    """Those of the further settings that are not as by default. Where `discover` chose, the sliders say it."""
    height = tracking.given_height() or setting("height")
    changed = {
        f"height {height}": height != DEFAULTS["height"],
        f"coarseness {setting('coarseness'):g}": setting("coarseness") and not setting("k"),
        f"k {setting('k')}": setting("k"),
        f"wake {setting('wake')}": setting("wake") != DEFAULTS["wake"],
        f"θ {setting('threshold')}%": setting("threshold"),
    }
    return "" if session.dataset().choice else ", ".join(filter(changed.get, changed))


def _more_settings() -> None:
    with st.container(horizontal=True, width=400):
        coarseness_input(disabled=setting("k") is not None, **binding("coarseness"))
        about = "Picks the coarseness at which the typical snapshot has about this many."
        st.number_input(
            "Or about k groups", *RANGES["k"], None, placeholder="any", help=about, width=170, **binding("k")
        )
    about = "2 is a flat partition. Each step up nests one more level of groups. A given tree has its own height."
    heights, fixed = range(DEFAULTS["height"], MOST_HEIGHT + 1), tracking.given_height()
    st.segmented_control(
        "Height of the tree", heights, required=True, help=about, disabled=bool(fixed), **binding("height", fixed)
    )
    about = "A mover wakes its neighbours outside its new community. This says when their communities count."
    labels = {"before": "before the iteration (the paper's listing)", "after": "after it (the paper's text)"}
    st.radio("Wake rule of shift", WAKE_RULES, format_func=labels.__getitem__, help=about, **binding("wake"))
    about = "Changes are held back until they exceed this share of the edges at the last update."
    st.slider("Update threshold θ", *RANGES["threshold"], format="%d%%", help=about, **binding("threshold"))


def coarseness_input(**options: Any) -> float:
    about = "Above 0 the top-level groups are fewer and larger, and below it more. The paper has 0."
    limits = RANGES["coarseness"]
    return st.number_input("Coarseness, in bits", *limits, step=0.5, format="%g", help=about, width=170, **options)
