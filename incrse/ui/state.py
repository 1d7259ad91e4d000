"""What one visitor has chosen: a graph and the settings. Uploads are theirs alone; only samples are shared."""

import secrets
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from incrse.base.choices import MOST_HEIGHT, SAMPLES
from incrse.datasets.samples import ABOUT, sample
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import settings_of
from incrse.runs.run import Run
from incrse.ui import tasks

Value = TypeVar("Value")

OWN = "own"
"""The value of the graph picker for what came from the Data page."""

GIVEN = "given"
"""The initial "method" that takes the partition which came with the graph."""

DEFAULTS: dict[str, Any] = {
    "graph": "drift", "strategy": "shift", "initial": "entropy", "iterations": None, "seed": 0, "wake": "before",
    "threshold": 0, "height": 2,
}  # fmt: skip
RANGES = {"iterations": (1, 1000), "seed": (0, 1_000_000), "threshold": (0, 50), "height": (2, MOST_HEIGHT)}

MOST_CACHED = 16
"""Results that one visitor keeps at hand. The one unused for longest goes first."""


class Call(NamedTuple):
    """A call of the library, such as `incrse.load(*arguments, **options)`, in plain literals."""

    function: str
    arguments: tuple = ()
    options: dict[str, Any] | None = None


@dataclass(frozen=True)
class Dataset:
    graph: DynamicGraph
    about: str = ""
    directed: Callable[[], DynamicGraph] | None = None  # makes the same graph with its directions
    key: str = field(default_factory=lambda: secrets.token_hex(6))
    call: Call | None = None  # makes the graph; or the run, if there is one
    run: Run | None = None  # a saved run, which the graph came with

    @property
    def shared(self) -> bool:
        """Whether what is made of it may be shown to every visitor."""
        return self.key in SAMPLES


def setting(name: str) -> Any:
    return st.session_state.get(f"kept_{name}", DEFAULTS[name])


def choose(**settings: Any) -> None:
    """Change settings, for all pages."""
    st.session_state.update({f"kept_{name}": value for name, value in settings.items()})


def saved_settings(run: Run) -> dict[str, Any]:
    """The settings that stand for a saved run, as nearly as the controls can show them."""
    saved = settings_of(run)
    return {
        "strategy": saved.strategy,
        "initial": saved.initial if run.graph.partition is None else GIVEN,
        "iterations": saved.max_iterations and min(saved.max_iterations, RANGES["iterations"][1]),
        "seed": min(saved.seed, RANGES["seed"][1]),
        "wake": saved.wake,
        "threshold": 0,  # its graph is as it was tracked, with the changes already held back
        "height": saved.height,
    }


def own() -> Dataset | None:
    return st.session_state.get("kept_own")


def dataset() -> Dataset:
    return st.session_state["kept_own"] if setting("graph") == OWN else _sample(setting("graph"))


def use(data: Dataset) -> None:
    """Make a graph the one that every page shows."""
    choose(own=data)
    switch_to(OWN)


def switch_to(name: str) -> None:
    """Choose a graph. A partition or a run that comes with it is meant to be used."""
    choose(graph=name)
    data = dataset()
    if data.run is not None:
        choose(**saved_settings(data.run))
    elif data.graph.partition is not None or setting("initial") == GIVEN:
        choose(initial=DEFAULTS["initial"] if data.graph.partition is None else GIVEN)


def graph_names() -> dict[str, str]:
    data = own()
    return ({OWN: f"Yours: {data.graph.name}"} if data else {}) | SAMPLES


@st.cache_resource(max_entries=len(SAMPLES), show_spinner="Preparing the sample…")
def _sample(name: str) -> Dataset:
    directed = partial(sample, name, directed=True) if name in ("collegemsg", "pubmed") else None
    return Dataset(sample(name), ABOUT[name], directed, name, Call("sample", (name,)))


def cached(key: Hashable, make: Callable[[], Value], *, shared: bool = False) -> Value:
    """The value for a key, made once for this visitor; or once for all, if `shared`. Then nobody may change it."""
    cache: OrderedDict[Hashable, Any] = st.session_state.setdefault("cache", OrderedDict())
    if key not in cache:
        cache[key] = tasks.once(key, make) if shared else make()
    cache.move_to_end(key)
    while len(cache) > MOST_CACHED:
        cache.popitem(last=False)
    return cache[key]
