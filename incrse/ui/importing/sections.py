"""The controls in each folded section of the Data page. Each function gives the options of `load` that are set."""

from typing import Any

import streamlit as st

from incrse.base.choices import DATE_ORDERS
from incrse.graph.import_report import ImportReport
from incrse.graph.options import EACH_TIME, MAX_SNAPSHOTS
from incrse.reading.options import SHAPE_TITLES
from incrse.reading.tables import shapes
from incrse.reading.tables.grid import WIDEST, Grid
from incrse.ui.escaping import plain
from incrse.ui.importing.labels import PROJECTIONS
from incrse.ui.importing.widgets import (
    attribute_input,
    checkbox,
    given,
    key_of,
    multiselect,
    number_input,
    selectbox,
    text_input,
)

_WAYS = {
    "auto": "Automatic",
    "times": "One for each time",
    "spans": "Equal spans",
    "every": "One for each span of…",
    "events": "Equal numbers of events",
}
_NO_COLUMN = {"time": {"none": "None"}, "weights": {"none": "None", "count": "Count the rows"}}


def file_format() -> dict[str, Any]:
    """How the bytes become cells, and the cells names."""
    lists: dict[str, dict[Any, str]] = {
        "header": {True: "The first row is one", False: "There is none"},
        "separator": {",": "Comma", ";": "Semicolon", "tab": "Tab", "space": "Spaces", "|": "Bar"},
        "date_order": {key: f"{order} ({key})" for key, order in DATE_ORDERS.items()},
        "decimal": {"point": "Point", "comma": "Comma"},
    }
    with st.container(horizontal=True):
        choices = {name: selectbox(name, {None: "Detect"} | options, width=150) for name, options in lists.items()}
        choices["encoding"] = text_input("encoding", "such as cp1250", width=150)
        choices["sheet"] = text_input("sheet", "of a workbook", width=150)
        choices["split"] = text_input("split", "such as ;", "For cells that list several nodes.", width=150)
    about = "Names that differ only in letter case, character width or a final full stop become one."
    choices["merge_names"] = checkbox("merge_names", about)
    about = "User 3 and item 3 are one node, each row is one arc, and an edge is still there at its terminus."
    choices["as_written"] = checkbox("as_written", about)
    return given(**choices)


def layout(detected: ImportReport | None) -> dict[str, Any]:
    if detected and detected.layout not in SHAPE_TITLES:
        return {}
    first = f"{SHAPE_TITLES[detected.layout]} (detected)" if detected else "Choose…"
    return given(layout=selectbox("layout", {None: first, **SHAPE_TITLES}))


def columns(table: Grid | None, detected: ImportReport | None, layout: str | None, format_section: Any) -> dict:
    """Which column is which, filled in with what was `detected`. Only those that the layout can use are offered."""
    layout = layout or (detected.layout if detected else "edges")
    refused = shapes.SHAPES[layout].REFUSES if layout in SHAPE_TITLES else ()
    titles = _columns_of(table)
    chosen: dict[str, Any] = {}
    for row in (["source", "target"] if table else [], ["time", "end", "weights"]):
        names = [name for name in row if name not in refused or name == "weights"]
        for place, name in zip(st.columns(len(names)) if names else [], names, strict=True):
            role = name.removesuffix("s")
            found = "Choose…" if detected is None else f"{detected.columns.get(role, 'None')} (detected)"
            with place:
                if table is None:
                    chosen[name] = attribute_input(name, found, _NO_COLUMN.get(name, {}))
                else:
                    own = {} if name in refused else titles
                    chosen[name] = selectbox(name, {None: found} | _NO_COLUMN.get(name, {}) | own)
    if table and "members" not in refused:
        with format_section:
            about = "For a column such as the authors of a paper: all who share a cell are linked."
            chosen["members"] = selectbox("members", {None: "No column"} | titles, about)
    return given(**chosen)


def _columns_of(table: Grid | None) -> dict[Any, str]:
    """The title of each column, by what names it in an option."""
    titles = table.titles[:WIDEST] if table else []
    numbered = any(title.isdecimal() for title in titles)  # a bare number would then be taken for a title
    return {f"column {at}" if numbered else at: title for at, title in enumerate(titles, 1)}


def replay() -> dict[str, Any]:
    about = "This file has no times. Its rows can stand in for them."
    return given(replay=checkbox("replay", about, "Replay its edges as arrivals, in row order"))


def filters(table: Grid | None) -> dict[str, Any]:
    left, right = st.columns(2)
    with left:
        about = "By their weight, summed within a span. 0 drops negative weights."
        least = number_input("min_weight", 0.0, about, format="%g", step=0.1, placeholder="a weight")
    with right:
        about = "For a matrix of similarities or correlations: each node keeps this many pairs in each snapshot."
        nearest = number_input("nearest", 1, about, placeholder="all")
    titles = list(_columns_of(table).values())
    where: dict[str, list[str]] = {}
    about = "Only rows that have one of the chosen values in each chosen column are kept."
    for title in multiselect("where", titles, about, placeholder="Choose columns"):
        seen = table.columns[titles.index(title)].unique().to_pylist() if table and title in titles else []
        about = "The list has those of the first rows. Type any other."
        values = multiselect("where", sorted(filter(None, seen)), about, f"Values of {plain(title)}", f"where_{title}")
        where |= {title: values} if values else {}
    about = "For rows such as a person and an event: people who share an event in a span are linked."
    project = selectbox("project", {None: "No: each row is an edge"} | PROJECTIONS, about)
    component = checkbox("largest_component")
    return given(where=where, project=project, min_weight=least, nearest=nearest, largest_component=component)


def cuts() -> dict[str, Any]:
    options: dict[str, Any] = {}
    left, right = st.columns(2)
    with left:
        way = selectbox("snapshots", _WAYS)
    with right:
        if way in ("spans", "events"):
            kept: dict[str, Any] = {"key": key_of("count"), "persist_state": "session"}
            st.session_state.setdefault(kept["key"], 20)
            options["snapshots"] = st.number_input("How many", 1, MAX_SNAPSHOTS, **kept)
        elif way == "auto":
            st.caption("One for each time if there are at most 50, and else 20 equal spans.")
        else:
            options["every"] = EACH_TIME if way == "times" else text_input("every", "1d, 2w, 1mo or a number")
    with st.container(horizontal=True):
        about = "Old edges fade: their weight halves in this time."
        options["half_life"] = text_input("half_life", "such as 1d", about, width=125)
        about = "With a half-life, later spans count as earlier ones do. Automatic is yes when the data chooses."
        options["hindsight"] = selectbox("hindsight", {None: "Automatic", True: "Yes", False: "No"}, about, width=125)
        options["window"] = text_input("window", "such as 2h", "Edges expire after this time.", width=135)
        options["start"] = text_input("start", "a time", "All before this is the first graph.", width=125)
    options["skip_empty"] = checkbox("skip_empty", "Leaves out spans without rows, such as nights.")
    return given(equal_events=way == "events" or None, **options)
