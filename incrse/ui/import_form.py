"""The choices of the Data page for reading a file and cutting its time."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from incrse.base.choices import DATE_ORDERS
from incrse.base.errors import InputError
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.import_report import ImportReport
from incrse.graph.options import MAX_SNAPSHOTS, Cutting
from incrse.graph.suggestion import Suggestion, suggest_cut
from incrse.reading import loading, sources
from incrse.reading.annotating import annotate
from incrse.reading.files import File
from incrse.reading.options import LAYOUTS, Reading
from incrse.reading.tables import shapes
from incrse.reading.tables.grid import WIDEST, Grid
from incrse.ui import saved_runs, state
from incrse.ui.import_controls import FOLDED, attribute, key_of, named_in, select, switch, text
from incrse.ui.uploads import upload_id, uploads

Value = TypeVar("Value")

_WAYS = {
    "auto": "Automatic",
    "spans": "Equal spans",
    "every": "One for each span of…",
    "events": "Equal numbers of events",
}
_NO_COLUMN = {"time": {"none": "None"}, "weights": {"none": "None", "count": "Count the rows"}}


class Import(NamedTuple):
    key: tuple  # changes whenever a file or a choice does
    result: state.Dataset | InputError
    table: Grid | None = None  # the first rows, if the file is a table
    suggestion: Suggestion | None = None
    follows_it: bool = False


def import_form(top: Any, below: Any) -> Import | None:
    """The uploaders in one place and the choices in another, and what comes of them; None while no file is given."""
    with top:
        files = uploads("Edges: one file, or one for each snapshot", "edges", accept_multiple_files=True)
        key: tuple = ("upload", upload_id("edges"))
        if saved_runs.is_saved(files):
            return Import(key, _attempt(key, lambda: saved_runs.saved_run(files)))
        with st.expander("Known groups or an initial partition", icon=":material/groups:"):
            st.caption("The node and its group, or one group to a line. Groups colour nodes and score communities.")
            side = {"groups": uploads("Known groups", "groups"), "partition": uploads("Initial partition", "partition")}
    if not files:
        return None
    columns, cuts, written = below.container(), below.container(), below.empty()
    needed = st.session_state.setdefault(f"{key_of('written')}_needed", [])
    folded = written.expander("How the file is written", bool(needed), icon=":material/description:")
    members = folded.container()
    with folded:
        form = _format_choices()

    def read(options: dict[str, Any]) -> sources.Source | InputError:
        return _attempt((*key, *options.items()), lambda: sources.read(files, Reading(**options)))

    with columns:
        form["layout"] = _layout_choice(read({**form, "layout": None}))
        table = _attempt((*key, "table", *form.values()), lambda: sources.first_table(files, Reading(**form)))
        table, detected = table if isinstance(table, Grid) else None, read(form)
        options = form | _column_choices(table, getattr(detected, "report", None), form["layout"], members)
        source = read(options)
        if isinstance(source, sources.Source) and source.events.time is None:
            about = "This file has no times. Its rows can stand in for them."
            source = read(
                options := options
                | _given(replay=switch("replay", about, "Replay its edges as arrivals, in row order"))
            )
    messages = [str(source)] if isinstance(source, InputError) else source.report.warnings
    if not needed and any(named_in(message) & {*FOLDED} for message in messages):
        needed.append(True)  # a message points at a control that is folded away
        st.rerun()
    if isinstance(source, InputError):
        return Import(key, source, table)
    with cuts:
        return _cut(source, files, side, options, table)


def _cut(
    source: sources.Source, files: list[File], side: dict[str, list[File]], options: dict[str, Any], table: Grid | None
) -> Import:
    cuts = _cutting_choices(source.events.time is not None)
    key = ("upload", upload_id("edges"), *options.items())
    suggestion = _attempt((*key, "rhythm"), lambda: suggest_cut(source.events))
    suggestion = None if isinstance(suggestion, InputError) else suggestion
    key += (*cuts.items(),)
    graph = _attempt((*key, "graph"), lambda: loading.build(source, Cutting(**cuts)))
    if isinstance(graph, InputError):
        return Import(key, graph, table, suggestion)
    tables: dict[str, Any] = {name: given[0] for name, given in side.items() if given}
    if "groups" not in tables and graph.groupings and graph.groups is None:
        about = "These come with the file. They colour the nodes and score the communities."
        tables |= _given(groups=select("groups", {title: title for title in graph.groupings} | {None: "None"}, about))
    named = {name: getattr(given, "name", given) for name, given in tables.items()}
    names = [file.name for file in files]
    usual = asdict(Reading()) | asdict(Cutting())
    chosen = {name: value for name, value in (options | cuts).items() if value is not usual[name] and value != "auto"}
    call = state.Call("load", (names if len(names) > 1 else names[0],), chosen | named)

    def annotated(plain: DynamicGraph) -> state.Dataset:
        directed = partial(loading.build, source, replace(Cutting(**cuts), directed=True))
        return state.Dataset(annotate(plain, encoding=options["encoding"], **tables), directed=directed, call=call)

    key += (*named.items(), upload_id("groups"), upload_id("partition"))
    follows = suggestion is not None and (cuts.get("every"), cuts.get("half_life")) == (
        suggestion.every,
        suggestion.half_life,
    )
    return Import(key, _attempt(key, partial(annotated, graph)), table, suggestion, follows)


def take(suggestion: Suggestion) -> None:
    """Set the controls to a suggested cut, and the strategy and height with them."""
    cuts = {"every": suggestion.every, "half_life": suggestion.half_life or "", "skip_empty": suggestion.skip_empty}
    values = cuts | {"snapshots": list(_WAYS).index("every"), "window": "", "start": ""}
    st.session_state.update({key_of(name): value for name, value in values.items()})
    state.choose(strategy=suggestion.strategy, height=suggestion.height)


def _attempt(key: tuple, work: Callable[[], Value]) -> Value | InputError:
    """The result of some reading, or its error. Both are cached, so nothing is read twice."""

    def outcome() -> Value | InputError:
        try:
            return work()
        except InputError as error:
            return InputError(str(error))  # without the traceback, which holds on to the whole file

    with st.spinner("Reading…"):
        return state.cached(key, outcome)


def _given(**options: Any) -> dict[str, Any]:
    """The options that are set. Leaving out the others lets equal choices share one reading."""
    return {name: value for name, value in options.items() if value not in (None, False, "auto")}


def _format_choices() -> dict[str, Any]:
    """How the bytes become cells, and the cells names."""
    detect = {None: "Detect"}
    lists: dict[str, dict[Any, str]] = {
        "header": {True: "The first row is one", False: "There is none"},
        "separator": {",": "Comma", ";": "Semicolon", "tab": "Tab", "space": "Spaces", "|": "Bar"},
        "date_order": {key: f"{order} ({key})" for key, order in DATE_ORDERS.items()},
        "decimal": {"point": "Point", "comma": "Comma"},
    }
    choices: dict[str, Any] = {"split": text("split", "such as ;", "For cells that list several nodes.")}
    about = "Names that differ only in letter case, character width or a final full stop become one."
    choices["merge_names"] = switch("merge_names", about)
    with st.container(horizontal=True):
        choices |= {name: select(name, detect | options, width=150) for name, options in lists.items()}
        choices["encoding"] = text("encoding", "such as cp1250", width=150)
        choices["sheet"] = text("sheet", "of a workbook", width=150)
    return choices


def _layout_choice(detected: sources.Source | InputError) -> str | None:
    found = "" if isinstance(detected, InputError) else detected.report.layout
    if not isinstance(detected, InputError) and found not in LAYOUTS:
        return None
    return select("layout", {None: f"{LAYOUTS[found]} (detected)" if found else "Choose…", **LAYOUTS})


def _column_choices(
    table: Grid | None, detected: ImportReport | None, layout: str | None, folded: Any
) -> dict[str, Any]:
    """Which column is which, filled in with what was `detected`. Only those that the layout can use are offered."""
    layout = layout or (detected.layout if detected else "edges")
    refused = shapes.LAYOUTS[layout].REFUSES if layout in LAYOUTS else ()
    heads = table.titles[:WIDEST] if table else []
    numbered = any(title.isdecimal() for title in heads)  # a bare number would then be taken for a title
    titles = {f"column {at}" if numbered else at: title for at, title in enumerate(heads, 1)}
    chosen: dict[str, Any] = {}
    for row in (["source", "target"] if table else [], ["time", "end", "weights"]):
        names = [name for name in row if name not in refused or name == "weights"]
        for place, name in zip(st.columns(len(names)) if names else [], names, strict=True):
            role = name.removesuffix("s")
            found = "Choose…" if detected is None else f"{detected.columns.get(role, 'None')} (detected)"
            with place:
                if table is None:
                    chosen[name] = attribute(name, found, _NO_COLUMN.get(name, {}))
                else:
                    own = {} if name in refused else titles
                    chosen[name] = select(name, {None: found} | _NO_COLUMN.get(name, {}) | own)
    if table and "members" not in refused:
        with folded:
            about = "For a column such as the authors of a paper: all who share a cell are linked."
            chosen["members"] = select("members", {None: "No column"} | titles, about)
    return _given(**chosen)


def _cutting_choices(timed: bool) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if timed:
        left, right = st.columns(2)
        with left:
            way = select("snapshots", _WAYS)
        with right:
            if way in ("spans", "events"):
                options["snapshots"] = st.number_input(
                    "How many", 1, MAX_SNAPSHOTS, 20, key=key_of("count"), persist_state="session"
                )
            elif way == "every":
                options["every"] = text("every", "1d, 2w, 1mo or a number")
            else:
                st.caption("One for each time if there are at most 50, and else 20 equal spans.")
        fading, expiring, starting = st.columns(3)
        with fading:
            options["half_life"] = text("half_life", "such as 1d", "Old edges fade: their weight halves in this time.")
        with expiring:
            options["window"] = text("window", "such as 2h", "Edges expire after this time.")
        with starting:
            options["start"] = text("start", "a time", "All before this is the first graph.")
        options["equal_events"] = way == "events"
        options["skip_empty"] = switch("skip_empty", "Leaves out spans without rows, such as nights.")
    return _given(largest_component=switch("largest_component"), **options)
