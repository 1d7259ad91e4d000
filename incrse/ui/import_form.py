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
from incrse.ui import import_choices
from incrse.ui.cache import cached
from incrse.ui.datasets import Dataset, Recipe
from incrse.ui.import_controls import given, key_of, sections_named, select
from incrse.ui.uploads import upload_id, uploads

Value = TypeVar("Value")

_SECTIONS = (
    {
        "columns": ("Choose other columns", "view_column"),
        "format": ("How the file is written", "description"),
        "filters": ("Keep only some rows or pairs", "filter_alt"),
    },
    {
        "cuts": ("Cut and track by hand", "content_cut"),
        "groups": ("Known groups or an initial partition", "groups"),
        "report": ("Import report", "receipt_long"),
    },
)


class Import(NamedTuple):
    result: Dataset | InputError
    report: ImportReport | None  # of the reading, if it got that far
    table: Grid | None  # the first rows, if the file is a table
    sections: dict[str, Any]  # to add to


def import_form(files: list[File]) -> Import:
    """The folded controls, and what comes of them. A section unfolds once when a message names one of its controls."""
    sections = _sections()
    with sections["format"]:
        options = import_choices.file_format()
    with sections["columns"]:
        options |= import_choices.layout(_report_of(_read(files, options)))
        table = attempt(("table", repr(options)), lambda: dispatch.first_table(files, split_options(options)[0]))
        table, detected = table if isinstance(table, Grid) else None, _report_of(_read(files, options))
        options |= import_choices.columns(table, detected, options.get("layout"), sections["format"])
    with sections["filters"]:
        options |= import_choices.filters(table)
    parsed = _read(files, options)
    if isinstance(parsed, dispatch.ParsedInput) and parsed.events.time is None:
        with sections["columns"]:
            options |= import_choices.replay()
        parsed = _read(files, options)
    result = parsed if isinstance(parsed, InputError) else _cut(parsed, files, options, sections)
    if isinstance(result, InputError):
        _unfold(sections_named(str(result)) or ({"columns"} if result is parsed and table else set()))
    elif result.graph.report:
        _unfold(sections_named(" ".join(result.graph.report.warnings)))
    return Import(result, _report_of(parsed), table, sections)


def _cut(
    parsed: dispatch.ParsedInput, files: list[File], options: dict[str, Any], sections: dict[str, Any]
) -> Dataset | InputError:
    if parsed.events.time is not None:
        with sections["cuts"]:
            options = options | import_choices.cuts()
    graph = attempt(("graph", repr(options)), lambda: build_graph(parsed, split_options(options)[1]))
    with sections["groups"]:
        tables = _side_tables(None if isinstance(graph, InputError) else graph)
    if isinstance(graph, InputError):
        return graph
    recipe, encoding = Recipe(upload_id("edges"), files, options | tables), options.get("encoding")
    return attempt(
        (recipe.key,), lambda: recipe.dataset(graph=with_partition_and_groups(graph, encoding=encoding, **tables))
    )


def _side_tables(graph: DynamicGraph | None) -> dict[str, Any]:
    st.caption("The node and its group, or one group to a line. Known groups colour nodes and score communities.")
    uploaded = {"groups": uploads("Known groups", "groups"), "partition": uploads("Initial partition", "partition")}
    tables: dict[str, Any] = {name: files[0] for name, files in uploaded.items() if files}
    if "groups" not in tables and graph and graph.groupings and graph.groups is None:
        offered = {title: title for title in graph.groupings} | {None: "None"}
        tables |= given(groups=select("groups", offered, "These come with the file."))
    return tables


def _sections() -> dict[str, Any]:
    for name in st.session_state.pop("sections_to_unfold", ()):
        st.session_state[key_of(f"{name}_open")] = True
    return {
        name: side.expander(title, icon=f":material/{icon}:", key=key_of(f"{name}_open"), on_change="rerun")
        for side, sections in zip(st.columns(2, gap="medium"), _SECTIONS, strict=True)
        for name, (title, icon) in sections.items()
    }


def directions(message: str) -> str:
    """Where the controls that a message names are, if they are folded away."""
    named = {name for name in sections_named(message) if not st.session_state.get(key_of(f"{name}_open"))}
    return " ".join(
        f"Look under “{title}”." for side in _SECTIONS for name, (title, _) in side.items() if name in named
    )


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
    return attempt(("parsed", repr(reading)), lambda: dispatch.read(files, reading))


def _report_of(parsed: dispatch.ParsedInput | InputError) -> ImportReport | None:
    return None if isinstance(parsed, InputError) else parsed.report


def attempt(key: tuple, work: Callable[[], Value]) -> Value | InputError:
    """The result of some reading of the upload, or its error. Both are cached, so nothing is read twice."""

    def outcome() -> Value | InputError:
        try:
            with st.spinner("Reading…"):
                return work()
        except InputError as error:
            return InputError(str(error))  # without the traceback, which holds on to the whole file

    return cached((upload_id("edges"), *key), outcome)
