"""Any two runs, played side by side."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from incrse import charts
from incrse.base.choices import METHODS, STRATEGIES
from incrse.runs.baseline import offline_title, recompute
from incrse.runs.run import Run, track
from incrse.ui import elements, jobs, session, settings_bar, tracking, uploads
from incrse.ui.cache import cached
from incrse.ui.player import show_player
from incrse.view.scene import scene_of

_CURRENT, _PLAIN, _SAVED = "current", "plain", "saved"
_WITH_COARSENESS = (*STRATEGIES, "entropy", "sem")
_ABOUT = (
    "The current run is the one that Explore shows. A strategy or a method runs on the same snapshots as that. "
    "“At the defaults” is your file as the paper would take it, with none of the settings that the data chose."
)


class _Side(NamedTuple):
    run: Run | None  # None while it is worked out
    title: str


def show() -> None:
    """At first, a discovered run stands beside the paper's shift, and any other beside Leiden.

    The left one gives the colours, so the current run keeps those that it has on Explore.
    """
    data, sides = session.dataset(), []
    first = _CURRENT, _PLAIN if data.recipe and data.run else "leiden"
    for place, side, method in zip(st.columns(2, gap="medium"), ("Left", "Right"), first, strict=True):
        with place, elements.input_errors():
            sides.append(_pick(side, method))
    runs, titles = [side.run for side in sides if side.run is not None], [side.title for side in sides]
    if len(runs) < 2:
        return
    key, left, right = (*runs, *titles), runs[0], runs[1]
    shared = data.shared and not any(
        st.session_state[_kept(side, "run")["key"]] == _SAVED for side in ("Left", "Right")
    )
    with elements.input_errors():
        with st.spinner("Laying out the graphs…"):
            scene = cached(("pair", *key), lambda: scene_of(left, right, titles=titles), shared=shared)
        show_player(scene, "compare_player", "clamp(420px, 100vh - 310px, 640px)", graphKey=data.key)
        figure = cached(("comparison", *key), lambda: charts.comparison(left, right, titles=titles), shared=shared)
        elements.chart(figure)


def _kept(side: str, name: str) -> dict[str, Any]:
    return {"key": f"{side}-{name}-{session.dataset().key}", "persist_state": "session"}


def _pick(side: str, first: str) -> _Side:
    data = session.dataset()
    names = {_CURRENT: "The current run"} | ({_PLAIN: "shift, at the defaults"} if data.recipe and data.run else {})
    names |= {name: name for name in STRATEGIES} | {name: offline_title(name) for name in METHODS}
    names[_SAVED] = "A saved run…"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        at = list(names).index(first)
        method = st.selectbox(side, names, at, names.__getitem__, help=_ABOUT, width=250, **_kept(side, "run"))
        options: dict[str, Any] = {}
        if method in STRATEGIES or method in METHODS:
            options["height"] = st.number_input("Height", *session.RANGES["height"], width=125, **_kept(side, "height"))
        if method in _WITH_COARSENESS:
            options["coarseness"] = settings_bar.coarseness_input(value=0.0, **_kept(side, "coarseness"))
    if method == _SAVED:
        return _saved(side)
    if method == _CURRENT:
        now = tracking.current_run()
        return _Side(now, _title("discovered" if now.choice is not None else now.title, now.height, now.coarseness))
    key = ("side", tracking.graph_key(), session.setting("initial"), session.setting("seed"), method, *options.values())
    run = jobs.result(key, _work(method, options), names[method], slot=side, shared=data.shared)
    return _Side(run, _title(names[method], **options))


def _work(method: str, options: dict[str, Any]) -> jobs.Work[Run]:
    if method == _PLAIN and (recipe := session.dataset().recipe):
        return lambda report: track(recipe.load(), progress=report)
    graph, initial, seed = tracking.starting_point(flat=True)
    make = partial(track, graph, None, method, initial) if method in STRATEGIES else partial(recompute, graph, method)
    return lambda report: make(seed=seed, **options, progress=report)


def _saved(side: str) -> _Side:
    if not (files := uploads.uploads("A saved run (.incrse)", side)):
        return _Side(None, "")
    return _Side(cached(("saved", uploads.upload_id(side)), lambda: Run.load(files[0])), files[0].name)


def _title(name: str, height: int = 2, coarseness: float = 0.0) -> str:
    return name + f", height {height}" * (height > 2) + f", coarseness {coarseness:g}" * bool(coarseness)
