"""Why a shift happened, and why a step did not converge."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import streamlit as st

from incrse import charts
from incrse.base.errors import InputError
from incrse.charts.of_steps import membership_in
from incrse.debugging.case import Case
from incrse.debugging.diagnosis import Diagnosis, first_unconverged
from incrse.debugging.examples import EXAMPLES, example
from incrse.debugging.trace import MOST_MOVERS, Trace
from incrse.evolution.group_names import names_of_groups
from incrse.export.saving import render
from incrse.graph.span_names import span_names
from incrse.layout.placement import layout_of
from incrse.runs.recording import settings_of
from incrse.ui import (
    debug_panels,
    elements,
    jobs,
    narrow_screens,
    navigation,
    session,
    settings_bar,
    tracking,
    uploads,
    url,
)
from incrse.ui.cache import cached, cached_call
from incrse.ui.dataset import has_saved_run, open_saved_run
from incrse.ui.escaping import plain
from incrse.ui.player import show_player
from incrse.view.scene import step_scene

CASES = {"run": "The current run", "C": "Case C", "D": "Case D", "crowd": "CollegeMsg crowds", "file": "A case file"}


class ShownCase(NamedTuple):
    """A case, with the names and colours that its groups have on Explore."""

    case: Case
    names: Mapping[int, str] = {}
    colours: Mapping[int, str] | None = None


def forget(*parameters: str) -> None:
    for name in parameters:
        st.query_params.pop(name, None)


def show_case_c() -> None:
    forget("case", "snapshot", "node", "frame")
    st.session_state["case_source"] = "C"


def case_of_run() -> ShownCase:
    bar = settings_bar.show()
    run = tracking.current_run()
    if len(run) == 1:
        st.info("This graph has one snapshot, so there is no step to look into. The Data page can replay its edges.")
        st.stop()
    if not (stuck := any(step.status in ("cycle", "limit") for step in run.steps)):
        about = "Every step of this run converged. Case C is a small one that does not."
        bar.button("See a stuck step", help=about, icon=":material/cycle:", on_click=show_case_c)
    key = f"snapshot-{tracking.run_key()}"
    if key not in st.session_state:
        first = first_unconverged(run) if stuck else max(range(1, len(run)), key=lambda at: run.steps[at].shifts)
        st.session_state[key] = url.number("snapshot", 1, len(run) - 1) or first

    def clicked() -> None:
        if points := st.session_state["strip"]["selection"]["points"]:
            st.session_state[key] = int(points[0]["x"])

    number, strip = st.columns([1, 6], vertical_alignment="center")
    span = span_names(run.graph)[st.session_state[key]]
    label = "Snapshot" + f" ({plain(span)})" * (span != str(st.session_state[key]))
    snapshot = number.number_input(label, 1, len(run) - 1, key=key)
    if st.query_params.get("snapshot") != str(snapshot):
        if "snapshot" in st.query_params:
            forget("node", "frame")  # they were of another step
        st.query_params["snapshot"] = str(snapshot)
    statuses = charts.statuses(run, snapshot)
    if narrow_screens.is_narrow():
        statuses.update_layout(showlegend=False).update_xaxes(dtick=None).update_traces(marker_size=9)
    with strip:
        elements.chart(
            statuses,
            key="strip",
            on_select=clicked,
            selection_mode="points",
            config={"displayModeBar": False},
        )
    case = cached_call(Case.from_run, run, snapshot)
    with st.spinner("Laying out the graph…"):
        return ShownCase(case, names_of_groups(run), layout_of(run).group_colours())


def case_of_file() -> ShownCase:
    files = uploads.uploads("A case file, as saved at the foot of this page, or a saved run (.incrse)", "case")
    if not files:
        st.stop()
    key = ("case", uploads.upload_id("case"))
    if not has_saved_run(files):
        return ShownCase(cached(key, lambda: Case.load(files[0])))
    if st.session_state.get("kept_opened_in_debug") != key:
        session.use(open_saved_run(files))
        st.session_state["kept_opened_in_debug"] = key
        st.rerun()
    return case_of_run()


def chosen_case() -> ShownCase:
    cases = CASES | ({"sandbox": "The sandbox"} if "kept_sandbox_case" in st.session_state else {})
    if "case_source" not in st.session_state:
        asked = st.query_params.get("case")
        st.session_state["case_source"] = asked if asked in cases else "run"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        navigation.heading("Debug", "Why each node moved, and why a step does not converge.")
        chosen = str(
            st.segmented_control(
                "Step",
                cases,
                format_func=cases.__getitem__,
                required=True,
                key="case_source",
                on_change=forget,
                args=("case", "snapshot", "node", "frame"),
                label_visibility="collapsed",
                wrap=True,
            )
        )
    if chosen == "run":
        return case_of_run()
    if st.query_params.get("case") != chosen:
        st.query_params["case"] = chosen
    if chosen == "file":
        return case_of_file()
    if chosen == "sandbox":
        return ShownCase(st.session_state["kept_sandbox_case"])
    return ShownCase(jobs.require(("example", chosen), partial(example, chosen), EXAMPLES[chosen], shared=True))


def asked_node(trace: Trace) -> int | None:
    """The node that the address names."""
    if "node" in st.query_params:
        with elements.input_errors():
            return trace.number(st.query_params["node"])
    return None


@st.fragment
def walk_through(diagnosis: Diagnosis, scene: dict, names: Mapping[int, str], asked: int | None) -> None:
    trace = diagnosis._trace
    first = next(iter(trace.movers()), None) if asked is None else asked
    opening_view = {"node": first, "frame": url.number("frame", 0, len(trace.rounds)) or 0}
    view = (st.session_state.get("debug_player") or {}).get("view") or {}
    view = view if view.get("key") == scene["key"] else opening_view
    node = first if view.get("node") is None else view["node"]
    above = 290 if st.session_state["case_source"] == "run" else 140  # a run has its settings and its strip there
    picture, scores = st.columns([6, 5], gap="medium")
    with picture:
        height = f"clamp(430px, 100vh - {above}px, 640px)"
        show_player(scene, "debug_player", height, on_view=lambda: None, chosen=first, frame=opening_view["frame"])
    with scores:
        debug_panels.verdict(diagnosis)
        if node is None:
            st.info("Click a node to see how it scores each community.")
        else:
            debug_panels.node_scores(trace, min(view.get("frame") or 0, len(trace.rounds)), node, names)


@st.fragment
def what_if(trace: Trace, shown: ShownCase) -> None:
    st.subheader("What if", anchor=False)
    settings, more = settings_of(trace.run), max(trace.step.iterations, 5) + 25
    other = "after" if settings.wake == "before" else "before"
    changes: dict[str, dict] = {
        "sequential": {"strategy": "sequential", "max_iterations": None},
        f"shift, up to {more} iterations": {"strategy": "shift", "max_iterations": more},
        f"shift, wake {other}": {"strategy": "shift", "wake": other},
        "adaptive": {"strategy": "adaptive", "max_iterations": None},
    }
    choice = st.segmented_control("Run this step again from the same state, with", changes, key=f"what-if-{id(trace)}")
    if choice is not None:
        titles = [f"As it was: {settings.strategy}", f"What if: {choice}"]
        scene, _ = cached(
            ("what if", trace, choice),
            lambda: step_scene([trace, Trace(trace.case, **changes[choice])], titles, (), shown.names, shown.colours),
        )
        show_player(scene | {"startAtEnd": True}, "what_if_player", "500px")


navigation.ensure_routed(__file__)
try:
    case, names, colours = shown = chosen_case()
except InputError as error:
    st.error(plain(error))
    st.stop()
with st.spinner("Replaying the step…"):
    diagnosis = cached(("diagnosis", case), lambda: Diagnosis(Trace(case)))
    trace = diagnosis._trace
    asked = asked_node(trace)
    draw = partial(step_scene, [trace], [trace.run.title], [] if asked is None else [asked], names, colours)
    scene, layout = cached(("step scene", trace, asked), draw)
walk_through(diagnosis, scene, names, asked)
st.subheader("Diagnosis", anchor=False)
debug_panels.explanation(diagnosis)
debug_panels.remaining_gains(diagnosis)
if trace.movers() and trace.step.iterations:
    left, right = st.columns(2, gap="large")
    with left:
        debug_panels.gains(diagnosis)
    with right:
        how = f"Each row is a node that moved (at most {MOST_MOVERS}). Stripes, marked ↻, are nodes that oscillate."
        elements.chart(membership_in(diagnosis, layout), "Community after each iteration", how)
what_if(trace, shown)
elements.download("Save this step as a case file", partial(render, case, ".json"), "case.json")
