"""Streamlit's widgets, each made from the name of an option of `incrse.load`: with its label, its flag and a key."""

from typing import Any

import streamlit as st

from incrse.ui.importing.labels import LABELS
from incrse.ui.uploads import upload_id


def given(**options: Any) -> dict[str, Any]:
    """The options that are set. Leaving out the others lets equal choices share one reading."""
    return {name: value for name, value in options.items() if value not in (None, "auto", {})}


def key_of(name: str) -> str:
    """Choices last over a change of page and a reload, and start afresh with each upload."""
    return f"kept_import_{name}_{upload_id('edges')}"


def _widget(name: str, about: str = "") -> dict[str, Any]:
    flag = f"On the command line: `--{name.replace('_', '-')}`"
    return {"key": key_of(name), "persist_state": "session", "help": f"{about} {flag}".strip()}


def selectbox(name: str, options: dict[Any, str], about: str = "", **more: Any) -> Any:
    """The state holds the position, so the first option may change its text with what is detected."""
    texts = list(options.values())
    choice = st.selectbox(
        LABELS[name], range(len(texts)), format_func=texts.__getitem__, **_widget(name, about), **more
    )
    return list(options)[min(choice, len(texts) - 1)]


def text_input(name: str, example: str, about: str = "", **more: Any) -> str | None:
    given = st.text_input(LABELS[name], placeholder=example, max_chars=100, **_widget(name, about), **more)
    return given.strip() or (given[:1] if name == "split" else "") or None


def attribute_input(name: str, found: str, others: dict[str, str]) -> str | None:
    """For a graph file, whose attributes are not listed: one of some `others`, or a title that is typed."""
    widget: dict[str, Any] = _widget(name, "Type the title of an edge attribute.") | {
        "key": key_of(f"{name}_attribute")
    }
    choice = st.selectbox(LABELS[name], others.values(), None, placeholder=found, accept_new_options=True, **widget)
    return {shown: option for option, shown in others.items()}.get(choice or "", choice)


def number_input(name: str, least: float, about: str, **more: Any) -> Any:
    return st.number_input(LABELS[name], least, value=None, **_widget(name, about), **more)


def multiselect(name: str, options: list[str], about: str, label: str = "", key: str = "", **more: Any) -> list[str]:
    """Some of the options, or others that are typed."""
    widget: dict[str, Any] = _widget(name, about) | {"key": key_of(key or name)}
    return st.multiselect(label or LABELS[name], options, accept_new_options=True, **widget, **more)


def checkbox(name: str, about: str = "", label: str = "") -> bool | None:
    """True, or else None."""
    return st.checkbox(label or LABELS[name], **_widget(name, about)) or None
