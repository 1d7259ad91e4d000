"""Bring a dynamic graph, or generate one. Every other page then shows it."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from incrse import charts
from incrse.choices import GENERATORS, HAWKES
from incrse.data import loading
from incrse.data.generators import generate
from incrse.data.options import Reading
from incrse.data.samples import ABOUT
from incrse.errors import InputError
from incrse.export.saving import render
from incrse.ui import experimenting, importing, jobs, shell, showing, state
from incrse.ui.text import plain


def attempt(key: tuple, work: partial) -> object:
    """The result of some reading, or its error. Both are remembered, so nothing is read twice."""

    def outcome() -> object:
        try:
            return work()
        except InputError as error:
            return error

    with st.spinner("Reading…"):
        return state.remember(key, outcome)


def adopt(key: tuple, dataset: state.Dataset) -> None:
    """Make a graph the current one, once: the visitor may pick a sample afterwards."""
    if st.session_state.get(f"adopted_{key[0]}") != key:
        st.session_state[f"adopted_{key[0]}"] = key
        state.use(dataset)
    graph = dataset.graph
    with st.container(horizontal=True, vertical_alignment="center"):
        sizes = f"{len(graph.edges(0).u):,} edges at first and {len(graph.edges(-1).u):,} at last"
        st.success(f"**{plain(graph.name)}**: {len(graph):,} snapshots, {len(graph.nodes):,} nodes, {sizes}.")
        if st.button("Play it", type="primary", icon=":material/play_arrow:"):
            if state.dataset().graph is not graph:
                state.use(dataset)
            shell.open_page("explore")


def upload() -> None:
    choices, outcome = st.columns([2, 3], gap="large")
    with choices:
        files = importing.uploads("Edges: one file, or one for each snapshot", "edges", accept_multiple_files=True)
        with st.expander("Known groups or an initial partition", icon=":material/groups:"):
            st.caption("Two columns: the node and its group. Known groups colour the nodes and score the communities.")
            groups, partition = (
                importing.uploads("Known groups", "groups"),
                importing.uploads("Initial partition", "partition"),
            )
        if not files:
            outcome.markdown(HELP)
            return
        columns, cuts = st.container(), st.container()
        with st.expander("How the file is written", icon=":material/description:"):
            form = importing.format_choices()
        key = ("upload", importing.upload_id("edges"))
        table = attempt((*key, "table", *form.values()), partial(loading.first_table, files, Reading(**form)))
        plainly = attempt((*key, Reading(**form)), partial(loading.read, files, Reading(**form)))
        with columns:
            titles = table.titles if isinstance(table, loading.Grid) else []
            reading = importing.column_choices(titles, getattr(plainly, "report", None), form)
            source = attempt((*key, reading), partial(loading.read, files, reading))
            if isinstance(source, loading.Source) and source.events.time is None and importing.replay_choice():
                reading = replace(reading, replay=True)
                source = attempt((*key, reading), partial(loading.read, files, reading))

    with outcome:
        graph = source
        if isinstance(source, loading.Source):
            with cuts:
                cutting = importing.cutting_choices(source.events.time is not None)
            key += (reading, cutting, importing.upload_id("groups"), importing.upload_id("partition"))
            sides = [files[0] if files else None for files in (partition, groups)]
            graph = attempt(
                key, partial(lambda: loading.annotate(loading.build(source, cutting), *sides, reading.encoding))
            )
        if isinstance(graph, loading.DynamicGraph):
            adopt(key, state.Dataset(graph, directed=partial(loading.build, source, replace(cutting, directed=True))))
            if graph.report.activity is not None:
                showing.chart(
                    charts.activity(graph), "Events over time", "Each orange line is a cut between snapshots."
                )
            st.markdown("**Import report**")
            st.text(str(graph.report))
        else:
            st.error(f"{plain(graph)}\n\nThe other pages still show **{plain(state.dataset().graph.name)}**.")
        if isinstance(table, loading.Grid):
            st.markdown("**The first rows**")
            st.dataframe(pd.DataFrame(table.rows(6), table.lines[:6], table.titles))


def generated() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Generator",
            GENERATORS,
            format_func=GENERATORS.__getitem__,
            width=280,
            key="generator",
            persist_state="session",
        )
        sizes = {"classroom": "Classroom", "paper": "The paper's (6,000 nodes; about a minute)"}
        size = st.selectbox(
            "Size",
            sizes,
            format_func=sizes.__getitem__,
            disabled=name not in HAWKES,
            width=320,
            key="size",
            persist_state="session",
        )
        seed = st.number_input("Seed", 0, 1_000_000, width=130, key="generator_seed", persist_state="session")
        key = ("generate", name, size if name in HAWKES else "classroom", seed)
        asked = st.button("Generate", type="primary")
    st.caption(ABOUT[name].replace(" at classroom size", ""))
    if asked or jobs.started(key):
        graph = jobs.result(
            key, lambda report: generate(name, size=key[2], seed=seed, progress=report), "Generating", slot="generate"
        )
        if graph is not None:
            if asked:
                st.session_state.pop("adopted_generate", None)
            adopt(key, state.Dataset(graph))
            showing.download("Download it as an event file", partial(render, graph, ".csv"), f"{name}-{seed}.csv")


HELP = """
**Most files load as they are.** Columns, separators, dates and encodings are detected, and you can correct them here.

| Kind | For example |
| --- | --- |
| Edges with times | `source,target,time`, or without a header `u v time` and `time u v` |
| Edges that come and go | `+ u v time` and `- u v time`, or `source,target,start,end` |
| One file for each snapshot | several files, or a zip of them |
| Graph formats | GEXF, GraphML, Matrix Market |

Tables can be text, xlsx or Parquet, and packed as gz, bz2 or zip. No other visitor sees what you upload.
"""

shell.enter(__file__)
shell.heading("Data", "What you choose here is what every other page shows.")
if experimenting.pick({"upload": "Upload a file", "generate": "Generate a graph"}, "data_source") == "upload":
    upload()
else:
    generated()
