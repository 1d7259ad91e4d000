"""What a visitor chose lasts over a reload: every entry of the session state whose key begins with `kept_`.

It is filed under a secret that only that browser has, in a cookie. The address says which upload a tab shows,
and opens nothing without the cookie.
"""

import os
import re
import secrets
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from incrse.ui.bounded_cache import BoundedCache, size_of

MINUTES = float(os.environ.get("INCRSE_KEEP_MINUTES", 120))
MEGABYTES = float(os.environ.get("INCRSE_KEEP_MB", 500))
PROMISE = (
    f"An upload is kept for this browser alone, for {MINUTES:g} minutes after its last use, "
    f"within {MEGABYTES:g} MB of the server's memory for all visitors together."
)

_COOKIE, _LATEST = "incrse_visitor", "latest"
_cache = BoundedCache(MEGABYTES * 1e6, MINUTES * 60)


@dataclass
class Visit:
    secret: str
    had_upload: bool  # as the cookie said when the visit began
    fits: bool = True
    filed: str | None = None  # the upload under which this visit was last kept
    inherited: str | None = None  # the one that it began with, which another tab may still show
    sizes: dict[str, tuple[Any, int]] = field(default_factory=dict)  # of the values, so that each is measured once


def visit() -> Visit:
    if "visit" not in st.session_state:
        given = re.fullmatch("([0-9a-f]{48})-([01])", str(st.context.cookies.get(_COOKIE)))
        st.session_state["visit"] = Visit(given[1], given[2] == "1") if given else Visit(secrets.token_hex(24), False)
    return st.session_state["visit"]


def cookie(has_upload: bool) -> str:
    return f"{_COOKIE}={visit().secret}-{has_upload:d}"


def restore(upload: str | None) -> bool:
    """Take up what this browser had along with an upload, or else what it had last. False if that is gone."""
    this = visit()
    upload = _cache.get((this.secret, _LATEST)) if upload is None else upload
    if not isinstance(values := _cache.get((this.secret, upload)), dict):
        return False
    st.session_state.update(values)
    this.inherited = upload
    return True


def keep(upload: str) -> None:
    """File the present choices under the id of the visitor's own graph, which is empty while there is none."""
    this = visit()
    values = {key: st.session_state[key] for key in map(str, st.session_state) if key.startswith("kept_")}
    sizes = {key: known for key, known in this.sizes.items() if key in values and values[key] is known[0]}
    this.sizes = {key: sizes.get(key) or (value, size_of(value)) for key, value in values.items()}
    if this.filed not in (upload, this.inherited):
        _cache.remove((this.secret, this.filed))
    this.filed = upload
    this.fits = _cache.put((this.secret, upload), values, sum(size for _, size in this.sizes.values()))
    _cache.put((this.secret, _LATEST), upload, 0)
