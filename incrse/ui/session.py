"""One tab's session state: the graph that it shows, and the settings. Uploads are private; only samples are shared."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from incrse.base.choices import MOST_COARSENESS, MOST_HEIGHT, SAMPLES
from incrse.datasets.samples import ABOUT, sample
from incrse.runs.recording import settings_of
from incrse.runs.run import Run
from incrse.ui.dataset import Call, Dataset

OWN = "own"
"""The value of the graph picker for what came from the Data page."""

GIVEN = "given"
"""The initial "method" that takes the partition which came with the graph."""

DEFAULTS: dict[str, Any] = {
    "graph": "drift", "strategy": "shift", "initial": "entropy", "iterations": None, "seed": 0, "wake": "before",
    "threshold": 0, "height": 2, "coarseness": 0.0, "k": None, "memory": None,
}  # fmt: skip
"""A `memory` is a position among those that `discover` tried, and None for the one that it chose."""

RANGES: dict[str, tuple[Any, Any]] = {
    "iterations": (1, 1000), "seed": (0, 1_000_000), "threshold": (0, 50), "height": (2, MOST_HEIGHT),
    "coarseness": (-float(MOST_COARSENESS), float(MOST_COARSENESS)), "k": (1, 1_000_000), "memory": (0, 99),
}  # fmt: skip


def setting(name: str) -> Any:
    return st.session_state.get(f"kept_{name}", DEFAULTS[name])


def choose(**settings: Any) -> None:
    """Change settings, for all pages."""
    st.session_state.update({f"kept_{name}": value for name, value in settings.items()})


def binding(name: str, shown: Any = None, on_change: Callable[[Any], None] | None = None) -> dict[str, Any]:
    """The keywords that tie a widget to a setting. The setting has its own key, so it outlives the page.

    The widget shows the setting, unless another value is to be `shown`. `on_change` replaces the storing of its value.
    """
    key, store = f"{name}_widget", on_change or (lambda value: choose(**{name: value}))
    st.session_state[key] = setting(name) if shown is None else shown
    return {"key": key, "on_change": lambda: store(st.session_state[key])}


def memory() -> int | None:
    """The position of the memory that the visitor set in the place of the chosen one. An address may ask for any."""
    at = setting("memory")
    return at if at is not None and at < len(dataset().memories) else None


def settings_of_run(run: Run) -> dict[str, Any]:
    """The settings that stand for a saved or a discovered run, as nearly as the controls can show them."""
    saved = settings_of(run)
    return {
        "strategy": saved.strategy,
        "initial": saved.initial if run.graph.partition is None else GIVEN,
        "iterations": saved.max_iterations and min(saved.max_iterations, RANGES["iterations"][1]),
        "seed": min(saved.seed, RANGES["seed"][1]),
        "wake": saved.wake,
        "threshold": 0,  # its graph is as it was tracked, with the changes already held back
        "height": saved.height,
        "coarseness": saved.coarseness,
        "k": None,  # it has picked the coarseness
        "memory": None,
    }


def own() -> Dataset | None:
    return st.session_state.get("kept_own")


def own_key() -> str:
    """The key of the visitor's own graph; empty while there is none."""
    data = own()
    return data.key if data else ""


def dataset() -> Dataset:
    return st.session_state["kept_own"] if setting("graph") == OWN else _sample(setting("graph"))


def use(data: Dataset) -> None:
    """Make a graph the one that every page shows."""
    _drop_own_settings()
    choose(own=data)
    switch_to(OWN)


def switch_to(name: str) -> None:
    """Choose a graph. A partition or a run that comes with it is meant to be used."""
    _drop_own_settings()
    choose(graph=name)
    data = dataset()
    if data.run is not None:
        choose(**settings_of_run(data.run))
    elif data.graph.partition is not None or setting("initial") == GIVEN:
        choose(initial=DEFAULTS["initial"] if data.graph.partition is None else GIVEN)


def _drop_own_settings() -> None:
    """Settings that came with a run suit its graph alone, so the next graph opens under the defaults."""
    if setting("graph") == OWN and dataset().run is not None:
        choose(**DEFAULTS)


def graph_names() -> dict[str, str]:
    data = own()
    return ({OWN: f"Yours: {data.graph.name}"} if data else {}) | SAMPLES


@st.cache_resource(max_entries=len(SAMPLES), show_spinner="Preparing the sample…")
def _sample(name: str) -> Dataset:
    directed = partial(sample, name, directed=True) if name in ("collegemsg", "pubmed") else None
    return Dataset(sample(name), ABOUT[name], directed, name, Call("sample", (name,)))
