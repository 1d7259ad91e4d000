"""The settings that `discover` chose for a visitor's graph: what they are, why, and two plain ways to vary them."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from incrse import charts
from incrse.base.errors import InputError
from incrse.base.words import count_of
from incrse.discovery.explanation import explain
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.run import Run
from incrse.ui import narrow_screens, outputs, state
from incrse.ui.cache import cached
from incrse.ui.escaping import plain

_NO_MEMORY = {"window": None, "half_life": None, "hindsight": False}


def sliders() -> None:
    """Both start at the choice. A saved run lacks the rows that another memory would need."""
    data = state.dataset()
    assert data.run is not None
    chosen, now = data.run.coarseness, state.setting("coarseness")

    def how_many(bits: float) -> str:
        return "as chosen" if bits == chosen else f"{'fewer' if bits > chosen else 'more'} (coarseness {bits:g})"

    steps = sorted({*map(float, data.choice["coarsenesses"]), chosen, now}, reverse=True)
    about = "The coarseness, in bits. It starts where the groups best predict edges that they were not shown."
    _slider("Fewer or more groups", steps, now, how_many, lambda bits: {"coarseness": bits, "k": None}, about)

    names, first = [memory["name"] for memory in _memories()], _chosen_memory()
    if len(names) > 1:
        _slider(
            "Shorter or longer memory",
            list(range(len(names))),
            _memory() if _memory() is not None else first,
            lambda at: names[at] + ", as chosen" * (at == first),
            lambda at: {"memory": None if at == first else at},
            "How long an edge counts. A short memory sees a change at once; a long one is steadier.",
        )


def _slider(label: str, steps: list, now: Any, name: Callable, settings: Callable[[Any], dict], about: str) -> None:
    key = f"{label}_widget"
    st.session_state[key] = now

    def changed() -> None:
        state.choose(**settings(st.session_state[key]))

    if len(steps) > 1:
        width = 175 if narrow_screens.is_narrow() else 250  # two abreast on a phone
        st.select_slider(label, steps, format_func=name, key=key, on_change=changed, help=about, width=width)


def _memories() -> list[dict[str, Any]]:
    data = state.dataset()
    return data.choice.get("memories", []) if data.recipe else []


def _chosen_memory() -> int:
    chosen = state.dataset().choice["load"]
    return next((at for at, memory in enumerate(_memories()) if _with_memory(memory) == _NO_MEMORY | chosen), 0)


def _memory() -> int | None:
    """The position of the memory that the visitor set in the place of the chosen one."""
    at = state.setting("memory")
    return at if at is not None and at < len(_memories()) else None


def _with_memory(memory: dict[str, Any]) -> dict[str, Any]:
    return state.dataset().choice["load"] | _NO_MEMORY | memory["load"]


def load_options() -> dict[str, Any]:
    """What `load` needs, beside the visitor's own options, to give a discovered graph under the present memory."""
    at = _memory()
    return state.dataset().choice["load"] if at is None else _with_memory(_memories()[at])


def graph() -> DynamicGraph:
    """The present graph, under the present memory."""
    data = state.dataset()
    if _memory() is None or (recipe := data.recipe) is None:
        return data.graph
    try:
        with st.spinner("Cutting the graph afresh…"):
            return cached(("graph", data.key, _memory()), lambda: recipe.load(**load_options()))
    except InputError as error:
        st.warning(f"{plain(error)} The chosen memory stays.")
        state.choose(memory=None)
        return data.graph


def reasons(run: Run) -> None:
    """What was chosen and why, in words and as a chart."""
    *why, to_repeat = explain(run)
    st.markdown("\n\n".join(map(plain, why)))
    outputs.chart(charts.choice(run))
    st.caption(plain(to_repeat))


def offer_alternatives() -> None:
    """A button for each finer or coarser grouping that predicts about as well, and one that leads back."""
    data = state.dataset()
    assert data.run is not None
    chosen = state.saved_settings(data.run)

    def sets(settings: dict[str, Any]) -> dict[str, Any]:
        return {"type": "tertiary", "on_click": state.choose, "kwargs": settings}

    for other in data.choice["alternatives"]:
        if state.setting("coarseness") != other["coarseness"]:
            label = f"Try about {count_of(other['groups'], 'group')}"
            about = f"This {other['kind']} grouping predicts about as well."
            st.button(
                label, help=about, icon=":material/alt_route:", **sets(chosen | {"coarseness": other["coarseness"]})
            )
    if any(state.setting(name) != value for name, value in chosen.items()):
        st.button("Back to the choice", icon=":material/undo:", **sets(chosen))
