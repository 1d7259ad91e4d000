"""The Data page's controls, each of which stands for an option of `incrse.load`."""

import re
from typing import Any

import streamlit as st

from incrse.reading.options import LAYOUTS
from incrse.ui.uploads import upload_id

SECTIONS = {
    "columns": {
        "layout": "Layout", "source": "Source", "target": "Target", "time": "Time", "end": "End", "weights": "Weights",
        "replay": "Replay",
    },
    "format": {
        "split": "Split cells at", "members": "Link all in", "merge_names": "Merge similar names", "header": "Header",
        "separator": "Separator", "date_order": "Date order", "decimal": "Decimal mark", "encoding": "Encoding",
        "sheet": "Sheet", "as_written": "Take ids and ends as written",
    },
    "filters": {
        "where": "Keep rows by", "project": "Link through shared ends", "min_weight": "Drop pairs at or below",
        "nearest": "Strongest pairs per node", "largest_component": "Only the largest component of each snapshot",
    },
    "cuts": {
        "snapshots": "Snapshots", "every": "Span", "window": "Rolling window", "half_life": "Half-life",
        "start": "Start", "hindsight": "Hindsight", "skip_empty": "Skip empty snapshots",
        "equal_events": "Equal numbers of events",
    },
    "groups": {"groups": "Known groups", "partition": "Initial partition"},
}  # fmt: skip
"""The label of each option, by the section that its control is folded away in."""

LABELS = {name: label for section in SECTIONS.values() for name, label in section.items()}
PROJECTIONS = {"source": "Sources that share a target", "target": "Targets that share a source"}

_CHOICES = {"layout": LAYOUTS, "project": PROJECTIONS}
_FLAG = re.compile(r"(?<![\w'-])--([a-z-]+)")


def in_page_terms(message: str) -> str:
    """A message that names this page's controls, where it named flags."""
    for name, choices in _CHOICES.items():
        for value, label in choices.items():
            message = re.sub(rf"--{name} {value}\b", f"--{name} “{label}”", message)
    message = message.replace("--no-header", "--header “There is none”")
    message = re.sub(r"(--(?:time|weights)) none\b", r"\1 “None”", message)
    return _FLAG.sub(
        lambda m: f"“{LABELS[name]}”" if (name := m[1].replace("-", "_")) in LABELS else m[0], message
    ).replace("” “", ": ")


def sections_named(message: str) -> set[str]:
    """The sections that hold the options which a message names."""
    options = {flag.removeprefix("no-").replace("-", "_") for flag in _FLAG.findall(message)}
    return {name for name, section in SECTIONS.items() if options & section.keys()}


def given(**options: Any) -> dict[str, Any]:
    """The options that are set. Leaving out the others lets equal choices share one reading."""
    return {name: value for name, value in options.items() if value not in (None, "auto", {})}


def key_of(name: str) -> str:
    """Choices last over a change of page and a reload, and start afresh with each upload."""
    return f"kept_import_{name}_{upload_id('edges')}"


def _widget(name: str, about: str = "") -> dict[str, Any]:
    flag = f"On the command line: `--{name.replace('_', '-')}`"
    return {"key": key_of(name), "persist_state": "session", "help": f"{about} {flag}".strip()}


def select(name: str, options: dict[Any, str], about: str = "", **more: Any) -> Any:
    """The state holds the position, so the first option may change its text with what is detected."""
    texts = list(options.values())
    choice = st.selectbox(
        LABELS[name], range(len(texts)), format_func=texts.__getitem__, **_widget(name, about), **more
    )
    return list(options)[min(choice, len(texts) - 1)]


def text(name: str, example: str, about: str = "", **more: Any) -> str | None:
    given = st.text_input(LABELS[name], placeholder=example, max_chars=100, **_widget(name, about), **more)
    return given.strip() or (given[:1] if name == "split" else "") or None


def attribute(name: str, found: str, others: dict[str, str]) -> str | None:
    """For a graph file, whose attributes are not listed: one of some `others`, or a title that is typed."""
    widget: dict[str, Any] = _widget(name, "Type the title of an edge attribute.") | {
        "key": key_of(f"{name}_attribute")
    }
    choice = st.selectbox(LABELS[name], others.values(), None, placeholder=found, accept_new_options=True, **widget)
    return {shown: option for option, shown in others.items()}.get(choice or "", choice)


def number(name: str, least: float, about: str, **more: Any) -> Any:
    return st.number_input(LABELS[name], least, value=None, **_widget(name, about), **more)


def several(name: str, options: list[str], about: str, label: str = "", key: str = "", **more: Any) -> list[str]:
    """Some of the options, or others that are typed."""
    widget: dict[str, Any] = _widget(name, about) | {"key": key_of(key or name)}
    return st.multiselect(label or LABELS[name], options, accept_new_options=True, **widget, **more)


def switch(name: str, about: str = "", label: str = "") -> bool | None:
    """True, or else None."""
    return st.checkbox(label or LABELS[name], **_widget(name, about)) or None
