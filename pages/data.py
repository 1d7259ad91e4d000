"""Bring a dynamic graph, or generate one. Every other page then shows it."""

from functools import partial

import pandas as pd
import streamlit as st

from incrse import charts
from incrse.base.choices import GENERATORS, HAWKES
from incrse.base.errors import InputError
from incrse.base.words import count_of
from incrse.datasets.generators import generate
from incrse.datasets.samples import ABOUT
from incrse.export.saving import render
from incrse.ui import import_form, jobs, navigation, outputs, persistence, state
from incrse.ui.escaping import plain
from incrse.ui.import_controls import in_page_terms


def adopt(key: tuple, dataset: state.Dataset) -> None:
    """Make a graph the current one, once: the visitor may pick a sample afterwards."""
    if st.session_state.get(f"kept_adopted_{key[0]}") != key:
        st.session_state[f"kept_adopted_{key[0]}"] = key
        state.use(dataset)
    graph = dataset.graph
    with st.container(horizontal=True, vertical_alignment="center"):
        counts = f"{count_of(len(graph), 'snapshot')}, {count_of(len(graph.nodes), 'node')}"
        sizes = f"{count_of(len(graph.edges(0).u), 'edge')} at first and {len(graph.edges(-1).u):,} at last"
        st.success(f"**{plain(graph.name)}**: {counts}, {sizes}.")
        if st.button("Play it", type="primary", icon=":material/play_arrow:"):
            if state.dataset().graph is not graph:
                state.use(dataset)
            navigation.open_page("explore")


def upload() -> None:
    """Two rows, so that on a phone the outcome comes before the long form."""
    (files, outcome), (choices, details) = (st.columns([2, 3], gap="large") for _ in range(2))
    given = import_form.import_form(files, choices)
    if given is None:
        outcome.markdown(HELP)
        return
    with outcome:
        if isinstance(given.result, InputError):
            still = f"The other pages still show **{plain(state.dataset().graph.name)}**."
            st.error(f"{plain(in_page_terms(str(given.result)))}\n\n{still}")
        else:
            report = given.result.graph.report
            for warning in report.warnings if report else ():
                st.warning(f"**Check the reading.** {plain(in_page_terms(warning))}", icon=":material/warning:")
            adopt(given.key, given.result)
            if given.result.about:
                st.caption(given.result.about)
        suggest(given)
    with details:
        if isinstance(given.result, state.Dataset) and given.result.run is None:
            graph = given.result.graph
            if graph.report and graph.report.activity:
                how = "Each orange line is a cut between snapshots."
                outputs.chart(charts.activity(graph), "Events over time", how)
            st.markdown("**Import report**")
            st.text(in_page_terms(graph.report.account() if graph.report else ""))
        if given.table is not None:
            st.markdown("**The first rows**")
            st.dataframe(pd.DataFrame(given.table.rows(6), given.table.lines[:6], given.table.titles))


def suggest(given: import_form.Import) -> None:
    if (suggestion := given.suggestion) is not None:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            title = "The suggested cut is in use" if given.follows_it else "A good first try"
            st.markdown(f"**{title}.** {plain(suggestion.why)}")
            if not given.follows_it:
                st.button("Use this cut", icon=":material/content_cut:", on_click=import_form.take, args=(suggestion,))


def generated() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Generator",
            GENERATORS,
            format_func=GENERATORS.__getitem__,
            width=280,
            key="kept_generator",
            persist_state="session",
        )
        sizes = {"classroom": "Classroom", "paper": "The paper's (6,000 nodes; about a minute)"}
        size = st.selectbox(
            "Size",
            sizes,
            format_func=sizes.__getitem__,
            disabled=name not in HAWKES,
            width=320,
            key="kept_generator_size",
            persist_state="session",
        )
        seed = st.number_input("Seed", 0, 1_000_000, width=130, key="kept_generator_seed", persist_state="session")
        key = ("generate", name, size if name in HAWKES else "classroom", seed)
        asked = st.button("Generate", type="primary")
    st.caption(ABOUT[name].replace(" at classroom size", ""))
    if asked or jobs.started(key):
        graph = jobs.result(
            key, lambda report: generate(name, size=key[2], seed=seed, progress=report), "Generating", slot="generate"
        )
        if graph is not None:
            if asked:
                st.session_state.pop("kept_adopted_generate", None)
            adopt(key, state.Dataset(graph, call=state.Call("generate", (name,), {"size": key[2], "seed": seed})))
            outputs.download("Download it as an event file", partial(render, graph, ".csv"), f"{name}-{seed}.csv")


HELP = f"""
**Most files load as they are.** Shapes, columns, dates and encodings are detected, and you can correct them here.

| Kind | For example |
| --- | --- |
| Edges with times | `source,target,time`, or without a header `u v time` and `time u v` |
| Edges that come and go | `+ u v time` and `- u v time`, or `source,target,start,end` |
| Other tables | a matrix, an adjacency list, or a column for each period |
| One file for each snapshot | several files, or a zip of them; a table of nodes may come along |
| Graph formats | GEXF, GraphML, GML, Pajek, JSON, UCINET DL, GDF, SIF, Matrix Market |
| A saved run | an `.incrse` file |

Tables can be text, xlsx or Parquet, and packed as gz, bz2 or zip. {persistence.PROMISE}
"""

navigation.enter(__file__)
navigation.heading("Data", "What you choose here is what every other page shows.")
if navigation.tabs({"upload": "Upload a file", "generate": "Generate a graph"}, "data_source") == "upload":
    upload()
else:
    generated()
