"""The choices of the Data page for reading a file and cutting its time."""

from typing import Any

import streamlit as st

from incrse.choices import DATE_ORDERS
from incrse.data.options import MAX_SNAPSHOTS, Cutting, Reading
from incrse.data.readers.files import File
from incrse.data.report import ImportReport


def uploads(label: str, key: str, **options: Any) -> list[File]:
    """Uploaded files. They are kept for the visitor, as Streamlit empties an uploader on a change of page."""
    files, widget = f"{key}_files", f"{key}_uploader"

    def keep() -> None:
        given = st.session_state[widget] or []
        given = given if isinstance(given, list) else [given]
        st.session_state[files] = [File(item.name, item.getvalue()) for item in given]
        st.session_state[f"{key}_id"] = "-".join(item.file_id for item in given)

    if not st.file_uploader(label, key=widget, on_change=keep, **options) and st.session_state.get(files):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(", ".join(file.name for file in st.session_state[files])[:120])
            st.button(
                "Remove",
                key=f"{key}_remove",
                type="tertiary",
                on_click=st.session_state.update,
                args=({files: [], f"{key}_id": ""},),
            )
    return st.session_state.get(files, [])


def upload_id(key: str) -> str:
    """Changes whenever the files of an uploader do."""
    return st.session_state.get(f"{key}_id", "")


def _kept(name: str) -> dict[str, Any]:
    """Choices last over a change of page, and start afresh with each upload."""
    return {"key": f"import_{name}_{hash(upload_id('edges'))}", "persist_state": "session"}


def _select(label: str, name: str, options: dict[Any, str], **more: Any) -> Any:
    flag = f"On the command line: `--{name.replace('_', '-')}`"
    choice = st.selectbox(
        label, range(len(options)), format_func=list(options.values()).__getitem__, help=flag, **_kept(name), **more
    )
    return list(options)[min(choice, len(options) - 1)]


def _text(label: str, name: str, example: str) -> str | None:
    return (
        st.text_input(label, placeholder=example, help=f"On the command line: `--{name}`", **_kept(name)).strip()
        or None
    )


def format_choices() -> dict[str, Any]:
    """How the bytes become cells."""
    detect = {None: "Detect"}
    with st.container(horizontal=True):
        choices = {
            "header": _select(
                "Header", "header", detect | {True: "The first row is one", False: "There is none"}, width=170
            ),
            "separator": _select(
                "Separator",
                "separator",
                detect | {",": "Comma", ";": "Semicolon", "tab": "Tab", "space": "Spaces", "|": "Bar"},
                width=170,
            ),
            "date_order": _select(
                "Date order",
                "date_order",
                detect | {key: f"{text} ({key})" for key, text in DATE_ORDERS.items()},
                width=170,
            ),
            "decimal": _select("Decimal mark", "decimal", detect | {"point": "Point", "comma": "Comma"}, width=170),
        }
    with st.container(horizontal=True):
        return choices | {
            "encoding": _text("Encoding", "encoding", "such as cp1250"),
            "sheet": _text("Sheet", "sheet", "of a workbook"),
        }


def column_choices(titles: list[str], detected: ImportReport | None, form: dict[str, Any]) -> Reading:
    """Which column is which, filled in with what was `detected`."""

    def column(label: str, name: str, role: str, others: dict[Any, str], automatic: str | None = None) -> Any:
        found = "Choose…" if detected is None else f"{detected.columns.get(role, 'None')} (detected)"
        return _select(label, name, {automatic: found} | others | {at + 1: title for at, title in enumerate(titles)})

    top, bottom = st.columns(2), st.columns(3)
    with top[0]:
        source = column("Source", "source", "source", {})
    with top[1]:
        target = column("Target", "target", "target", {})
    with bottom[0]:
        time = column("Time", "time", "time", {"none": "None"})
    with bottom[1]:
        end = column("End", "end", "end", {})
    with bottom[2]:
        weights = column("Weights", "weights", "weight", {"none": "None", "count": "Count the rows"}, "auto")
    return Reading(source, target, time, end, weights, **form)


def replay_choice() -> bool:
    about = "This file has no times. Its rows can stand in for them. On the command line: `--replay`"
    return st.toggle("Replay its edges as arrivals, in row order", help=about, **_kept("replay"))


def cutting_choices(timed: bool) -> Cutting:
    options: dict[str, Any] = {}
    if timed:
        left, right = st.columns(2)
        with left:
            ways = {
                "auto": "Automatic",
                "spans": "Equal spans",
                "every": "One for each span of…",
                "events": "Equal numbers of events",
            }
            way = _select("Snapshots", "snapshots", ways)
        with right:
            if way in ("spans", "events"):
                options["snapshots"] = st.number_input("How many", 1, MAX_SNAPSHOTS, 20, **_kept("count"))
            elif way == "every":
                options["every"] = _text("Span", "every", "1d, 2w, 1mo or a number")
            else:
                st.caption("One for each time if there are at most 50, and else 20 equal spans.")
        left, right = st.columns(2)
        with left:
            options["window"] = _text("Rolling window", "window", "edges expire after: 2h, 1w…")
        with right:
            options["start"] = _text("Start", "start", "all before is the first graph")
        options["equal_events"] = way == "events"
    return Cutting(
        largest_component=st.checkbox("Only the largest component of each snapshot", **_kept("largest")), **options
    )
