"""Play a run: the graph, with its entropy, Local Difference and timing beside it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from incrse.base.errors import InputError
from incrse.base.progress import Reporter
from incrse.charts.of_runs import entropy
from incrse.runs.baseline import Timings, time_from_scratch
from incrse.runs.run import Run, median_group_count
from incrse.ui import discovered_settings, elements, first_start, jobs, navigation, session, settings_bar, tracking, url
from incrse.ui.cache import cached, cached_call
from incrse.ui.escaping import plain
from incrse.ui.export_menu import export_menu
from incrse.ui.player import show_player
from incrse.view.annotations import annotations_of
from incrse.view.chart_data import chart_data
from incrse.view.scene import scene_of

BASELINE_SECONDS = 15


def introduce() -> None:
    """One line: what this is, or where the settings for the visitor's graph came from."""
    data = session.dataset()
    if data.run is not None and data.choice:
        if data.choice["no_groups"]:
            st.markdown(":orange-badge[No groups to speak of] No grouping predicts the edges.", width="content")
        else:
            words = (
                "The data chose these settings." if tracking.unchanged_run() else "You have varied what the data chose."
            )
            st.markdown(words, width="content")
        with (
            (why := st.popover("Why?", type="tertiary", key="why", on_change="rerun")),
            st.container(width=660, gap=None),
        ):
            if why.open:
                discovered_settings.reasons(data.run)
        discovered_settings.offer_alternatives()
        may_move = len(data.run) > 1 and not data.choice["no_groups"]
        navigation.link(
            "communities", "See who moved" if may_move else "See the findings", ":material/waterfall_chart:"
        )
    elif data.recipe is not None:
        st.markdown("Your file is cut and tracked by hand.", width="content")
        navigation.link("data", "Let the data choose the settings", ":material/auto_awesome:")
    else:
        st.markdown("**Find the groups in a network, and watch them change over time.**", width="content")
        navigation.link("data", "Try your own file", ":material/upload_file:")
        navigation.link("learn", "Learn how it works", ":material/school:")


def time_baseline(run: Run, report: Reporter) -> Timings:
    first_start.wait_for_times()
    return time_from_scratch(run, BASELINE_SECONDS, report)


navigation.ensure_routed(__file__)
with (top := st.container(horizontal=True, vertical_alignment="center", key="introduction")):
    introduce()
bar = settings_bar.show()
run, data, graph = tracking.current_run(), session.dataset(), tracking.current_graph()
try:
    with st.spinner("Laying out the graph…"):
        scene = cached_call(scene_of, run)
except InputError as error:
    st.warning(plain(error))
    elements.chart(entropy(run), "Entropy")
    with bar:
        export_menu(run, graph, playable=False)
    st.stop()
with bar:
    export_menu(run, graph, playable=True)
if session.setting("k"):
    typical = median_group_count(run.steps)
    top.caption(f"k picked a coarseness of {run.coarseness:.3g}, for {typical:g} groups in the typical snapshot.")

# The annotations and then the baseline are worked out in the background, and join the player when they are ready.
# Each begins only once the page is drawn: they would hold up the picture, and it would count in the baseline's times.
settings = map(session.setting, ("initial", "seed", "threshold", "height", "coarseness", "k"))
extras: dict[tuple, Callable] = {
    ("annotations", run): partial(annotations_of, run),
    ("baseline", tracking.graph_key(), *settings): partial(time_baseline, run),
}


def job(key: tuple) -> jobs.Job:
    return jobs.of_visitor().start(key, extras[key], slot=key[0], shared=data.shared)


pending = [key for key in extras if not (jobs.of_visitor().has_started(key) and job(key).ended.is_set())]
annotations, timings = (None if key in pending else job(key).result for key in extras)
plots = cached(("charts", run, timings is None), lambda: chart_data(run, timings), shared=data.shared)
result = show_player(
    scene,
    "explore_player",
    "max(480px, 100vh - 200px)",
    charts=plots if len(run) > 1 else [],
    annotations=annotations or {},
    graphKey=data.key,
    chosen=url.node(run.graph),
    playsAtOnce=st.session_state.pop("plays_at_once", False),
    inAddress=True,
    hasWhy=True,
)
if result.why is not None:
    node = {"node": run.graph.nodes[result.why["node"]]} if "node" in result.why else {}
    navigation.open_page("debug", **result.why | node)
if pending:
    jobs.rerun_when_ended(job(pending[0]))
