"""The controls for the graph and the settings, which all pages share, and the run that comes of them."""

import copy
from typing import Any

import streamlit as st

from incrse.base.choices import METHODS, MOST_HEIGHT, STRATEGIES, WAKE_RULES
from incrse.base.graph_input import TreePath
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.span_names import span_names
from incrse.runs.recording import settings_of
from incrse.runs.run import Run
from incrse.ui import choice, first_start, jobs, narrow_screens, state
from incrse.ui.escaping import plain
from incrse.ui.state import DEFAULTS, GIVEN, RANGES, choose, setting

ABOUT_STRATEGIES = "\n\n".join(f"**{name}**: {text}" for name, text in STRATEGIES.items())


def _bound(name: str, shown: Any = None) -> dict[str, Any]:
    """Ties a widget to a setting. The setting has its own key, so it outlives the page."""
    key = f"{name}_widget"
    st.session_state[key] = shown or setting(name)

    def changed() -> None:
        if name == "graph":
            state.switch_to(st.session_state[key])
        else:
            choose(**{name: st.session_state[key]})

    return {"key": key, "on_change": changed}


def settings_bar(strategy: bool = True) -> Any:
    """A row of controls, to which a page may add its own. Without `strategy`, only those for the start."""
    bar = st.container(horizontal=True, vertical_alignment="bottom", gap="small", key="settings")
    discovered = strategy and bool(state.dataset().choice)
    folded = discovered or (strategy and narrow_screens.is_narrow())  # or they would fill a phone's first screen
    with bar:
        names, about = state.graph_names(), state.dataset().about or None
        width = 205 if narrow_screens.is_narrow() else 250
        st.selectbox("Graph", names, format_func=names.__getitem__, help=about, width=width, **_bound("graph"))
        if discovered:
            choice.sliders()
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
    st.selectbox("Strategy", STRATEGIES, help=ABOUT_STRATEGIES, width=135, **_bound("strategy"))


def _start_settings(iterations: bool) -> None:
    methods = ({GIVEN: "The given partition"} if state.dataset().graph.partition is not None else {}) | METHODS
    about = "How snapshot 0 is split into communities."
    st.selectbox("Initial method", methods, format_func=methods.__getitem__, help=about, width=185, **_bound("initial"))
    if iterations:
        st.number_input(
            "Iterations N",
            *RANGES["iterations"],
            None,
            placeholder="5" if setting("strategy") == "shift" else "no limit",
            help="The most iterations in a step. Left empty, it is 5 for shift, and no limit for the others.",
            width=130,
            disabled=setting("strategy") == "naive",
            **_bound("iterations"),
        )
    about = "For the initial method, and for the order in which adaptive tries groups."
    st.number_input("Seed", *RANGES["seed"], help=about, width=130, **_bound("seed"))


def _unusual() -> str:
    """Those of the further settings that are not as by default. Where `discover` chose, the sliders say it."""
    height = _given_height() or setting("height")
    changed = {
        f"height {height}": height != DEFAULTS["height"],
        f"coarseness {setting('coarseness'):g}": setting("coarseness") and not setting("k"),
        f"k {setting('k')}": setting("k"),
        f"wake {setting('wake')}": setting("wake") != DEFAULTS["wake"],
        f"θ {setting('threshold')}%": setting("threshold"),
    }
    return "" if state.dataset().choice else ", ".join(filter(changed.get, changed))


def _more_settings() -> None:
    with st.container(horizontal=True, width=400):
        coarseness_input(disabled=setting("k") is not None, **_bound("coarseness"))
        about = "Picks the coarseness at which the typical snapshot has about this many."
        st.number_input(
            "Or about k groups", *RANGES["k"], None, placeholder="any", help=about, width=170, **_bound("k")
        )
    about = "2 is a flat partition. Each step up nests one more level of groups. A given tree has its own height."
    heights, fixed = range(DEFAULTS["height"], MOST_HEIGHT + 1), _given_height()
    st.segmented_control(
        "Height of the tree", heights, required=True, help=about, disabled=bool(fixed), **_bound("height", fixed)
    )
    about = "A mover wakes its neighbours outside its new community. This says when their communities count."
    labels = {"before": "before the iteration (the paper's listing)", "after": "after it (the paper's text)"}
    st.radio("Wake rule of shift", WAKE_RULES, format_func=labels.__getitem__, help=about, **_bound("wake"))
    about = "Changes are held back until they exceed this share of the edges at the last update."
    st.slider("Update threshold θ", *RANGES["threshold"], format="%d%%", help=about, **_bound("threshold"))


def coarseness_input(**options: Any) -> float:
    about = "Above 0 the top-level groups are fewer and larger, and below it more. The paper has 0."
    limits = RANGES["coarseness"]
    return st.number_input("Coarseness, in bits", *limits, step=0.5, format="%g", help=about, width=170, **options)


def pick_snapshot(graph: DynamicGraph, label: str, first: int, least: int = 0, **options: Any) -> int:
    """A slider over the snapshots from the `least`, by the names of their spans."""
    if len(graph) == least + 1:
        return least
    spans = span_names(graph)
    names = spans if len(set(spans)) == len(spans) else [f"{at}: {name}" for at, name in enumerate(spans)]
    return st.select_slider(label, range(least, len(graph)), first, lambda at: plain(names[at]), **options)


def _given_height() -> int | None:
    """The height of the tree that came with the graph, if the run starts from one."""
    first = next(iter((state.dataset().graph.partition or {}).values()), None)
    return len(first) + 1 if setting("initial") == GIVEN and isinstance(first, TreePath) else None


def starting_point(flat: bool = False) -> tuple[DynamicGraph, str, int]:
    """The graph to track, with its own partition only if that is the choice; the initial method; and the seed.

    If `flat`, a given tree is cut down to its top level.
    """
    graph, initial = choice.graph(), setting("initial")
    if initial != GIVEN and graph.partition is not None:
        graph = copy.copy(graph)
        graph.partition = None
    elif flat and _given_height():
        graph = copy.copy(graph)
        graph.partition = {node: path[0] for node, path in (graph.partition or {}).items()}  # type: ignore[index]
    return graph, DEFAULTS["initial"] if initial == GIVEN else initial, setting("seed")


def tracking() -> dict[str, Any]:
    """The arguments of `track` for the settings. A saved run's fixed nodes stay fixed."""
    run = state.dataset().run
    return {
        "strategy": setting("strategy"),
        "initial": starting_point()[1],
        "max_iterations": setting("iterations"),
        "wake": setting("wake"),
        "seed": setting("seed"),
        "height": None if _given_height() or setting("height") == DEFAULTS["height"] else setting("height"),
        "threshold": setting("threshold") / 100,
        "fixed": None if run is None else settings_of(run).fixed,
        **({"k": setting("k")} if setting("k") else {"coarseness": setting("coarseness")}),
    }


def graph_key() -> tuple[Any, ...]:
    """Stays for as long as the graph to track does."""
    return state.dataset().key, setting("memory")


def run_key() -> tuple[Any, ...]:
    return "run", state.dataset().key, *map(setting, DEFAULTS)


def own_run() -> Run | None:
    """The run that came with the graph, saved or discovered, for as long as the settings are its own."""
    run = state.dataset().run
    return run if run and all(setting(name) == value for name, value in state.saved_settings(run).items()) else None


def current_run() -> Run:
    """The run for the chosen graph and settings. While there is none yet, the page ends here with its progress."""
    graph, options = starting_point()[0], tracking()
    return own_run() or jobs.require(
        run_key(),
        lambda report: first_start.tracked(graph, options, report),
        "Tracking",
        slot="run",
        shared=state.dataset().shared,
    )
