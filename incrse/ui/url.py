"""The address carries the graph and the settings, so that a link or a reload opens the same view."""

from typing import TypeVar

import streamlit as st

from incrse.base.choices import METHODS, SAMPLES, STRATEGIES, WAKE_RULES
from incrse.graph.dynamic import DynamicGraph
from incrse.ui import session, session_store

Number = TypeVar("Number", int, float)

_CHOICES = {"graph": SAMPLES, "strategy": STRATEGIES, "initial": METHODS, "wake": WAKE_RULES}
_UPLOAD = "upload"


def number(name: str, least: Number, most: Number) -> Number | None:
    """A number in the address, of the same kind as its limits, if it is there and makes sense."""
    try:
        value = type(least)(st.query_params.get(name, ""))
    except ValueError:
        return None
    return value if least <= value <= most else None


def node(graph: DynamicGraph) -> int | None:
    """The number of the node that the address names, if the graph has it."""
    asked = st.query_params.get("node")
    return None if asked is None else next((at for at, name in enumerate(graph.nodes) if str(name) == asked), None)


def begin_visit() -> None:
    """Take up what this browser had. An address that describes a view overrules it, defaults and all."""
    asked = st.query_params.to_dict()
    if not session_store.restore(asked.get(_UPLOAD)):
        st.session_state["upload_is_gone"] = _UPLOAD in asked or session_store.visit().had_upload
        session_store.restore(None)
    if not asked.keys() & {*session.DEFAULTS, _UPLOAD, "snapshot"}:
        return
    settings = dict(session.DEFAULTS)
    settings |= {name: asked[name] for name, choices in _CHOICES.items() if asked.get(name) in choices}
    settings |= {name: value for name, span in session.RANGES.items() if (value := number(name, *span)) is not None}
    if (own := session.own()) and own.key == asked.get(_UPLOAD):
        settings["graph"] = session.OWN
        if own.graph.partition is not None and asked.get("initial") == session.GIVEN:
            settings["initial"] = session.GIVEN
    session.choose(**settings)


def of_settings() -> dict[str, str]:
    """The part of an address that says which graph and settings are shown."""
    values = {
        name: session.setting(name) for name, default in session.DEFAULTS.items() if session.setting(name) != default
    }
    if values.get("graph") == session.OWN:
        del values["graph"]
        values[_UPLOAD] = session.dataset().key
    return {name: str(value) for name, value in values.items()}


def write() -> None:
    """Bring the address up to date."""
    values = of_settings()
    for name in (*session.DEFAULTS, _UPLOAD):
        if name not in values:
            st.query_params.pop(name, None)
        elif st.query_params.get(name) != values[name]:
            st.query_params[name] = values[name]
