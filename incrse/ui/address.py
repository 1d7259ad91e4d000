"""The address carries the graph and the settings, so that a link or a reload opens the same view."""

import streamlit as st

from incrse.base.choices import METHODS, SAMPLES, STRATEGIES, WAKE_RULES
from incrse.ui import persistence, state

_CHOICES = {"graph": SAMPLES, "strategy": STRATEGIES, "initial": METHODS, "wake": WAKE_RULES}
_UPLOAD = "upload"


def number(name: str, least: int, most: int) -> int | None:
    """A whole number in the address, if it is there and makes sense."""
    text = st.query_params.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 10 and least <= int(text) <= most else None


def begin_visit() -> None:
    """Take up what this browser had. An address that describes a view overrules it, defaults and all."""
    asked = st.query_params.to_dict()
    if not persistence.restore(asked.get(_UPLOAD)):
        st.session_state["upload_is_gone"] = _UPLOAD in asked or persistence.visit().had_upload
        persistence.restore(None)
    if not asked.keys() & {*state.DEFAULTS, _UPLOAD, "snapshot"}:
        return
    settings = dict(state.DEFAULTS)
    settings |= {name: asked[name] for name, choices in _CHOICES.items() if asked.get(name) in choices}
    settings |= {name: value for name, span in state.RANGES.items() if (value := number(name, *span)) is not None}
    if (own := state.own()) and own.key == asked.get(_UPLOAD):
        settings["graph"] = state.OWN
        if own.graph.partition is not None and asked.get("initial") == state.GIVEN:
            settings["initial"] = state.GIVEN
    state.choose(**settings)


def write() -> None:
    """Bring the address up to date."""
    values = {name: state.setting(name) for name, default in state.DEFAULTS.items() if state.setting(name) != default}
    if values.get("graph") == state.OWN:
        values |= {"graph": None, _UPLOAD: state.dataset().key}
    for name in (*state.DEFAULTS, _UPLOAD):
        if values.get(name) is None:
            st.query_params.pop(name, None)
        elif st.query_params.get(name) != str(values[name]):
            st.query_params[name] = str(values[name])
