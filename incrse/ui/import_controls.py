"""The Data page's controls, each of which stands for an option of `incrse.load`."""

import re
from typing import Any

import streamlit as st

from incrse.reading.options import LAYOUTS
from incrse.ui.uploads import upload_id

LABELS = {
    "layout": "Layout", "source": "Source", "target": "Target", "time": "Time", "end": "End", "weights": "Weights",
    "split": "Split cells at", "members": "Link all in", "merge_names": "Merge similar names",
    "header": "Header", "separator": "Separator", "date_order": "Date order", "decimal": "Decimal mark",
    "encoding": "Encoding", "sheet": "Sheet", "replay": "Replay", "snapshots": "Snapshots", "every": "Span",
    "window": "Rolling window", "half_life": "Half-life", "start": "Start", "skip_empty": "Skip empty snapshots",
    "largest_component": "Only the largest component of each snapshot", "groups": "Known groups",
    "partition": "Initial partition",
}  # fmt: skip
FOLDED = ("split", "members", "merge_names", "header", "separator", "date_order", "decimal", "encoding", "sheet")
"""The controls under "How the file is written"."""

_FLAG = re.compile(r"(?<![\w'-])--([a-z-]+)")


def in_page_terms(message: str) -> str:
    """A message that names this page's controls, where it named flags."""
    message = re.sub(
        r"--layout ([a-z-]*[a-z])", lambda m: f"--layout “{LAYOUTS[m[1]]}”" if m[1] in LAYOUTS else m[0], message
    )
    for flag, control in (("--no-header", "--header “There is none”"), ("--equal-events", "“Equal numbers of events”")):
        message = message.replace(flag, control)
    message = re.sub(r"(--(?:time|weights)) none\b", r"\1 “None”", message)
    return _FLAG.sub(
        lambda m: f"“{LABELS[name]}”" if (name := m[1].replace("-", "_")) in LABELS else m[0], message
    ).replace("” “", ": ")


def named_in(message: str) -> set[str]:
    """The options that a message names."""
    return {flag.removeprefix("no-").replace("-", "_") for flag in _FLAG.findall(message)}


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


def switch(name: str, about: str = "", label: str = "") -> bool:
    return st.checkbox(label or LABELS[name], **_widget(name, about))
