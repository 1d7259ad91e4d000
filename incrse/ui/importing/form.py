"""From an upload and the choices of the Data page to a graph."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from incrse.base.errors import InputError
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.import_report import ImportReport
from incrse.reading import dispatch
from incrse.reading.load import build_graph, split_options
from incrse.reading.node_metadata import with_partition_and_groups
from incrse.reading.tables.grid import Grid
from incrse.reading.unpacking import File
from incrse.ui.cache import cached
from incrse.ui.dataset import Dataset, Recipe
from incrse.ui.importing import sections
from incrse.ui.importing.labels import SECTIONS, sections_named
from incrse.ui.importing.widgets import given, key_of, selectbox
from incrse.ui.uploads import upload_id, uploads

Value = TypeVar("Value")


class Import(NamedTuple):
    result: Dataset | InputError
    report: ImportReport | None  # of the reading, if it got that far
    table: Grid | None  # the first rows, if the file is a table
    expanders: dict[str, Any]  # by section, for the page to add to


def import_form(files: list[File]) -> Import:
    """The folded controls, and what comes of them. A section unfolds once when a message names one of its controls."""
    expanders = _expanders()
    with expanders["format"]:
        options = sections.file_format()
    with expanders["columns"]:
        options |= sections.layout(_report_of(_read(files, options)))
        table = cached_reading(("table", repr(options)), lambda: dispatch.first_table(files, split_options(options)[0]))
        table, detected = table if isinstance(table, Grid) else None, _report_of(_read(files, options))
        options |= sections.columns(table, detected, options.get("layout"), expanders["format"])
    with expanders["filters"]:
        options |= sections.filters(table)
    parsed = _read(files, options)
    if isinstance(parsed, dispatch.ParsedInput) and parsed.events.time is None:
        with expanders["columns"]:
            options |= sections.replay()
        parsed = _read(files, options)
    result = parsed if isinstance(parsed, InputError) else _cut(parsed, files, options, expanders)
    if isinstance(result, InputError):
        _unfold(sections_named(str(result)) or ({"columns"} if result is parsed and table else set()))
    elif result.graph.report:
        _unfold(sections_named(" ".join(result.graph.report.warnings)))
    return Import(result, _report_of(parsed), table, expanders)


def _cut(
    parsed: dispatch.ParsedInput, files: list[File], options: dict[str, Any], expanders: dict[str, Any]
) -> Dataset | InputError:
    if parsed.events.time is not None:
        with expanders["cuts"]:
            options = options | sections.cuts()
    graph = cached_reading(("graph", repr(options)), lambda: build_graph(parsed, split_options(options)[1]))
    with expanders["groups"]:
        tables = _side_tables(None if isinstance(graph, InputError) else graph)
    if isinstance(graph, InputError):
        return graph
    recipe, encoding = Recipe(upload_id("edges"), files, options | tables), options.get("encoding")
    return cached_reading(
        (recipe.key,), lambda: recipe.dataset(graph=with_partition_and_groups(graph, encoding=encoding, **tables))
    )


def _side_tables(graph: DynamicGraph | None) -> dict[str, Any]:
    st.caption("The node and its group, or one group to a line. Known groups colour nodes and score communities.")
    uploaded = {"groups": uploads("Known groups", "groups"), "partition": uploads("Initial partition", "partition")}
    tables: dict[str, Any] = {name: files[0] for name, files in uploaded.items() if files}
    if "groups" not in tables and graph and graph.groupings and graph.groups is None:
        offered = {title: title for title in graph.groupings} | {None: "None"}
        tables |= given(groups=selectbox("groups", offered, "These come with the file."))
    return tables


def _expanders() -> dict[str, Any]:
    """One for each section, in two columns."""
    for name in st.session_state.pop("sections_to_unfold", ()):
        st.session_state[key_of(f"{name}_open")] = True
    left, right = st.columns(2, gap="medium")
    return {
        name: (left if at < len(SECTIONS) / 2 else right).expander(
            title, icon=f":material/{icon}:", key=key_of(f"{name}_open"), on_change="rerun"
        )
        for at, (name, (title, icon, _)) in enumerate(SECTIONS.items())
    }


def where_to_look(message: str) -> str:
    """Where the controls that a message names are, if they are folded away."""
    named = {name for name in sections_named(message) if not st.session_state.get(key_of(f"{name}_open"))}
    return " ".join(f"Look under “{section.title}”." for name, section in SECTIONS.items() if name in named)


def _unfold(names: set[str]) -> None:
    done = st.session_state.setdefault(f"unfolded_{upload_id('edges')}", set())
    if new := names - done:
        done |= new
        st.session_state["sections_to_unfold"] = new
        st.rerun()


def _read(files: list[File], options: dict[str, Any]) -> dispatch.ParsedInput | InputError:
    try:
        reading = split_options(options)[0]
    except InputError as error:
        return error
    return cached_reading(("parsed", repr(reading)), lambda: dispatch.read(files, reading))


def _report_of(parsed: dispatch.ParsedInput | InputError) -> ImportReport | None:
    return None if isinstance(parsed, InputError) else parsed.report


def cached_reading(key: tuple, work: Callable[[], Value]) -> Value | InputError:
    """The result of some reading of the upload, or its error. Both are cached, so nothing is read twice."""

    def outcome() -> Value | InputError:
        try:
            with st.spinner("Reading…"):
                return work()
        except InputError as error:
            return InputError(str(error))  # without the traceback, which holds on to the whole file

    return cached((upload_id("edges"), *key), outcome)
