"""Bring a dynamic graph, or generate one. Every other page then shows it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from incrse import charts
from incrse.base.choices import GENERATORS, HAWKES, STRATEGIES
from incrse.base.errors import InputError
from incrse.base.progress import Reporter
from incrse.base.words import count_of, shortened
from incrse.datasets.generators import generate
from incrse.datasets.samples import ABOUT
from incrse.export.saving import render
from incrse.graph.span_names import span_names
from incrse.ui import elements, jobs, navigation, session, session_store, settings_bar
from incrse.ui.dataset import Call, Dataset, Recipe, has_saved_run, open_saved_run
from incrse.ui.escaping import plain
from incrse.ui.importing import preview
from incrse.ui.importing.form import Import, cached_reading, import_form, where_to_look
from incrse.ui.importing.labels import LABELS, in_page_terms, sections_named
from incrse.ui.importing.widgets import key_of
from incrse.ui.uploads import upload_id, uploads


def use_once(data: Dataset, origin: str) -> None:
    """Make a graph the current one, once: the visitor may pick a sample, or have the settings chosen, afterwards."""
    if st.session_state.get(f"kept_used_{origin}") != data.key:
        st.session_state[f"kept_used_{origin}"] = data.key
        session.use(data)


def play(data: Dataset, **settings: str) -> None:
    if session.dataset().key != data.key:
        session.use(data)
    session.choose(**settings)
    session_store.keep()
    navigation.open_page("explore")


def sizes(data: Dataset) -> str:
    graph = data.graph
    counts = f"{count_of(len(graph), 'snapshot')}, {count_of(len(graph.nodes), 'node')}"
    return f"{counts}, {count_of(len(graph.edges(0).u), 'edge')} at first and {len(graph.edges(-1).u):,} at last."


def offer_to_play(data: Dataset, origin: str) -> None:
    """For a graph that leaves nothing to choose."""
    use_once(data, origin)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(f"**{plain(data.graph.name)}**: {sizes(data)}")
        if st.button("Play it", type="primary", icon=":material/play_arrow:"):
            play(data)


def show_error(error: InputError) -> None:
    still = f"The other pages still show **{plain(session.dataset().graph.name)}**."
    st.error(f"{plain(in_page_terms(str(error)))}\n\n{still}")


def upload_tab() -> None:
    files = uploads("Edges: one file, or one for each snapshot", "edges", accept_multiple_files=True)
    if not files:
        st.markdown(HELP)
    elif not has_saved_run(files):
        words, rows = st.columns(2, gap="medium")
        imported = import_form(files)
        with words:
            show_import(imported)
        if imported.table is not None:
            with rows:
                preview.first_rows(imported.table, imported.report.positions if imported.report else {})
    elif isinstance(saved := cached_reading(("saved",), lambda: open_saved_run(files)), InputError):
        show_error(saved)
    else:
        offer_to_play(replace(saved, key=upload_id("edges")), "upload")
        st.caption(saved.about)


def show_import(imported: Import) -> None:
    preview.examples(imported.report.examples if imported.report else [])
    if isinstance(data := imported.result, InputError):
        show_error(data)
        return
    use_once(data, "upload")
    graph, report = data.graph, data.graph.report
    assert report is not None and data.recipe is not None
    pairs = f" and {count_of(report.pairs, 'pair')}, from {count_of(report.rows, 'row')}" * bool(report.pairs)
    left_out = sum(entry.count for entry in report.left_out.values())
    st.markdown(
        f"**{plain(graph.name)}** has {count_of(len(graph.nodes), 'node')}{pairs}."
        + f" The import report says why it leaves out {left_out:,}." * bool(left_out)
    )
    for warning in report.warnings:
        st.warning(f"**Check the reading.** {plain(in_page_terms(warning))}", icon=":material/warning:")
    offers = [remark for remark in report.remarks if sections_named(remark) & {"columns", "filters"}]
    if imported.table is not None and "where" not in data.recipe.options:
        offers += preview.kinds_of_row(imported.table, report.positions)
    for offer in offers:  # of another reading
        st.caption(plain(f"{in_page_terms(offer)} {where_to_look(offer)}"))
    discover_button(replace(data.recipe, discovers=True))
    with imported.expanders["cuts"]:
        by_hand(data, drawn=imported.expanders["cuts"].open)
    imported.expanders["report"].text(in_page_terms(report.account()))


def discover_button(recipe: Recipe) -> None:
    """The blue button. Its work goes on if the visitor leaves, and the groups play when it ends."""
    if st.session_state.get("discovering") != recipe.key:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.button(
                "Find the groups",
                type="primary",
                icon=":material/play_arrow:",
                on_click=start_discovering,
                args=(recipe,),
            )
            own = ", ".join(LABELS[name] for name in recipe.options)
            st.caption("The data chooses the settings" + f", but for yours: {shortened(own, 120)}" * bool(own) + ".")
        return
    data = session.own() if session.own_key() == recipe.key else None
    if data := data or jobs.result(recipe.key, recipe.dataset, "Finding the groups", slot="discover"):
        del st.session_state["discovering"]
        session.use(data)
        st.session_state["plays_at_once"] = True
        play(data)


def start_discovering(recipe: Recipe) -> None:
    st.session_state["discovering"] = recipe.key


def by_hand(data: Dataset, drawn: bool) -> None:
    graph, names = data.graph, span_names(data.graph)
    st.markdown(sizes(data) + f" From {plain(names[0])} to {plain(names[-1])}." * (len(graph) > 1))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about, key = settings_bar.ABOUT_STRATEGIES, key_of("strategy")
        st.session_state.setdefault(key, session.DEFAULTS["strategy"])
        strategy = st.selectbox("Strategy", STRATEGIES, help=about, width=135, key=key, persist_state="session")
        if st.button("Play it", icon=":material/play_arrow:"):
            play(data, strategy=strategy)
    if drawn and graph.report and graph.report.activity:
        elements.chart(charts.activity(graph), "Events over time", "Each orange line is a cut between snapshots.")


def generate_tab() -> None:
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
    if not (asked or jobs.of_visitor().has_started(key)):
        return

    def make(report: Reporter) -> Dataset:
        call = Call("generate", (name,), {"size": key[2], "seed": seed})
        return Dataset(generate(name, size=key[2], seed=seed, progress=report), call=call)

    if data := jobs.result(key, make, "Generating", slot="generate"):
        if asked:
            st.session_state.pop("kept_used_generate", None)
        offer_to_play(data, "generate")
        elements.download("Download it as an event file", partial(render, data.graph, ".csv"), f"{name}-{seed}.csv")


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

Tables can be text, xlsx or Parquet, and packed as gz, bz2, zip or tar. {session_store.PROMISE}
"""

navigation.ensure_routed(__file__)
with st.container(horizontal=True, vertical_alignment="bottom"):
    navigation.heading("Data", "What you choose here is what every other page shows.")
    tab = navigation.tabs({"upload": "Upload a file", "generate": "Generate a graph"}, "data_source")
if tab == "upload":
    upload_tab()
else:
    generate_tab()
