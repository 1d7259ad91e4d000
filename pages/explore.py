"""Play a run: the graph, with its entropy, Local Difference and timing beside it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from incrse.base.errors import InputError
from incrse.charts.of_runs import entropy
from incrse.runs.baseline import time_from_scratch
from incrse.ui import controls, jobs, navigation, outputs, state
from incrse.ui.escaping import plain
from incrse.ui.exports import export_menu
from incrse.ui.player import show_player
from incrse.view.plots import marks_of, plots_of
from incrse.view.scene import scene_of

BASELINE_SECONDS = 15

navigation.enter(__file__)
bar = controls.settings_bar()
run, data = controls.current_run(), state.dataset()
try:
    with st.spinner("Laying out the graph…"):
        scene = state.cached(("scene", run), lambda: scene_of(run), shared=data.shared)
except InputError as error:
    st.warning(plain(error))
    outputs.chart(entropy(run), "Entropy")
    with bar:
        export_menu(run, data.graph, playable=False)
    st.stop()
with bar:
    export_menu(run, data.graph, playable=True)

# The turning points and then the baseline are worked out in the background, and join the player when they are ready.
# Each begins only once the page is drawn: they would hold up the picture, and it would count in the baseline's times.
settings = map(controls.setting, ("initial", "seed", "threshold", "height"))
extras: dict[tuple, Callable] = {
    ("turning points", run): partial(marks_of, run),
    ("baseline", data.key, *settings): partial(time_from_scratch, run, BASELINE_SECONDS),
}


def job(key: tuple) -> jobs.Job:
    return jobs.start(key, extras[key], slot=key[0], shared=data.shared)


pending = [key for key in extras if not (jobs.started(key) and job(key).ended.is_set())]
marks, timings = (None if key in pending else job(key).result for key in extras)
result = show_player(
    scene,
    "explore_player",
    "max(480px, 100vh - 165px)",
    charts=state.cached(("charts", run, timings is None), lambda: plots_of(run, timings), shared=data.shared),
    turningPoints=marks or [],
    graphKey=data.key,
    inAddress=True,
    hasWhy=True,
)
if result.why is not None:
    node = {"node": run.graph.nodes[result.why["node"]]} if "node" in result.why else {}
    navigation.open_page("debug", **result.why | node)
if pending:
    jobs.rerun_when_ended(job(pending[0]))
