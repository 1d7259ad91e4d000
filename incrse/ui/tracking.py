"""From a visitor's graph and settings to the run that the pages show."""

import copy
from typing import Any

import streamlit as st

from incrse.base.errors import InputError
from incrse.base.graph_input import TreePath
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import settings_of
from incrse.runs.run import Run
from incrse.ui import first_start, jobs, session
from incrse.ui.cache import cached
from incrse.ui.escaping import plain
from incrse.ui.session import DEFAULTS, GIVEN, setting


def current_graph() -> DynamicGraph:
    """The present graph, under the present memory."""
    data, memory = session.dataset(), session.memory()
    if memory is None or (recipe := data.recipe) is None:
        return data.graph
    try:
        with st.spinner("Cutting the graph afresh…"):
            return cached(("graph", data.key, memory), lambda: recipe.load(**data.load_options(memory)))
    except InputError as error:
        st.warning(f"{plain(error)} The chosen memory stays.")
        session.choose(memory=None)
        return data.graph


def given_height() -> int | None:
    """The height of the tree that came with the graph, if the run starts from one."""
    first = next(iter((session.dataset().graph.partition or {}).values()), None)
    return len(first) + 1 if setting("initial") == GIVEN and isinstance(first, TreePath) else None


def starting_point(flat: bool = False) -> tuple[DynamicGraph, str, int]:
    """The graph to track, with its own partition only if that is the choice; the initial method; and the seed.

    If `flat`, a given tree is cut down to its top level.
    """
    graph, initial = current_graph(), setting("initial")
    if initial != GIVEN and graph.partition is not None:
        graph = copy.copy(graph)
        graph.partition = None
    elif flat and given_height():
        graph = copy.copy(graph)
        graph.partition = {node: path[0] for node, path in (graph.partition or {}).items()}  # type: ignore[index]
    return graph, DEFAULTS["initial"] if initial == GIVEN else initial, setting("seed")


def track_options() -> dict[str, Any]:
    """The arguments of `track` for the settings. A saved run's fixed nodes stay fixed."""
    run = session.dataset().run
    return {
        "strategy": setting("strategy"),
        "initial": starting_point()[1],
        "max_iterations": setting("iterations"),
        "wake": setting("wake"),
        "seed": setting("seed"),
        "height": None if given_height() or setting("height") == DEFAULTS["height"] else setting("height"),
        "threshold": setting("threshold") / 100,
        "fixed": None if run is None else settings_of(run).fixed,
        **({"k": setting("k")} if setting("k") else {"coarseness": setting("coarseness")}),
    }


def graph_key() -> tuple[Any, ...]:
    """Stays for as long as the graph to track does."""
    return session.dataset().key, setting("memory")


def run_key() -> tuple[Any, ...]:
    return "run", session.dataset().key, *map(setting, DEFAULTS)


def unchanged_run() -> Run | None:
    """The run that came with the graph, saved or discovered, for as long as the settings are its own."""
    run = session.dataset().run
    return run if run and all(setting(name) == value for name, value in session.settings_of_run(run).items()) else None


def current_run() -> Run:
    """The run for the chosen graph and settings. While there is none yet, the page ends here with its progress."""
    graph, options = starting_point()[0], track_options()
    return unchanged_run() or jobs.require(
        run_key(),
        lambda report: first_start.track_without_waiting(graph, options, report),
        "Tracking",
        slot="run",
        shared=session.dataset().shared,
    )
