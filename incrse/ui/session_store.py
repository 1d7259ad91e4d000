"""What a visitor chose lasts over a reload: every entry of the session state whose key begins with `kept_`.

It is filed under a secret that only that browser has, in a cookie. The address says which graph a tab shows,
and opens nothing without the cookie.
"""

import os
import re
import secrets
import threading
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from incrse.ui import session
from incrse.ui.bounded_cache import BoundedCache, size_of
from incrse.ui.dataset import Dataset, Recipe, upload_of

MINUTES = float(os.environ.get("INCRSE_KEEP_MINUTES", 120))
MEGABYTES = float(os.environ.get("INCRSE_KEEP_MB", 500))
PROMISE = (
    f"An upload is kept for this browser alone, for {MINUTES:g} minutes after its last use, "
    f"within {MEGABYTES:g} MB of the server's memory for all visitors together."
)

_COOKIE, _SECRET, _NEWEST = "incrse_visitor", "[0-9a-f]{48}", "newest"
_cache, _lock = BoundedCache(MEGABYTES * 1e6, MINUTES * 60), threading.Lock()


@dataclass
class Visit:
    """One tab's session."""

    secret: str
    had_upload: bool = False  # as the cookie said when the visit began
    fits: bool = True
    key: str = ""  # of the visitor's own graph, as this tab last kept or restored it
    choices: dict[str, Any] | None = None  # likewise


@dataclass
class _Kept:
    """All the graphs that were made of one upload. They are one entry, so their addresses last and go together.

    Only the one last used is held whole. The others are made again from their recipes when an address asks for them.
    """

    addresses: dict[str, tuple[dict[str, Any], Recipe | None]] = field(default_factory=dict)
    whole: Dataset | None = None
    whole_bytes: int = 0


def visit() -> Visit:
    if "visit" not in st.session_state:
        given = re.fullmatch(f"({_SECRET})-([01])", str(st.context.cookies.get(_COOKIE)))
        st.session_state["visit"] = Visit(given[1], given[2] == "1") if given else Visit(secrets.token_hex(24))
    return st.session_state["visit"]


def cookie() -> dict[str, Any]:
    this = visit()
    has_upload = bool(session.own() or _cache.get((this.secret, _NEWEST)))
    return {"name": _COOKIE, "secret": this.secret, "hasUpload": has_upload}


def take_secret(secret: object) -> None:
    """Tabs that opened together were each given a secret. All take the one that reached the cookie first."""
    if isinstance(secret, str) and re.fullmatch(_SECRET, secret):
        st.session_state["visit"] = Visit(secret)


def restore(key: str | None) -> bool:
    """Take up the graph that an address names with its choices, or else this browser's newest. False if it is gone."""
    this = visit()
    if key is None:
        key = _cache.get((this.secret, _NEWEST)) or ""
    kept = _cache.get((this.secret, upload_of(key)))
    if not isinstance(kept, _Kept) or key not in kept.addresses:
        return False
    (choices, recipe), own = kept.addresses[key], kept.whole
    if recipe and not (own and own.key == key):
        with st.spinner("Finding the groups again…" if recipe.discovers else "Reading your file again…"):
            own = recipe.dataset()
    st.session_state.update(choices, kept_own=own)
    this.key, this.choices = key, choices if own is kept.whole else None  # so that `keep` takes what was made again
    return True


def keep() -> None:
    """File this tab's choices under the key of the visitor's own graph, which is empty while there is none.

    A tab in which nothing changed writes nothing, so it cannot undo what was done in another.
    """
    this, own = visit(), session.own()
    names = [name for name in map(str, st.session_state) if name.startswith("kept_") and name != "kept_own"]
    key, choices = session.own_key(), {name: st.session_state[name] for name in names}
    with _lock:
        kept = _cache.get((this.secret, upload_of(key))) or _Kept()
        if (key, choices) == (this.key, this.choices) and (key in kept.addresses or not this.fits):
            return
        kept.addresses[key] = choices, own.recipe if own else None
        if own and own is not kept.whole:
            kept.whole, kept.whole_bytes = own, size_of((own.graph, own.run))
        size = size_of(kept.addresses)
        if own and own.recipe and size + kept.whole_bytes > _cache.most_bytes:
            kept.whole, kept.whole_bytes = None, 0
        this.fits = _cache.put((this.secret, upload_of(key)), kept, size + kept.whole_bytes)
        if key != this.key:
            _cache.put((this.secret, _NEWEST), key, 0)
    this.key, this.choices = key, choices
