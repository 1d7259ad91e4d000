"""Uploaded files. They are the only files that the app reads for a visitor."""

import secrets
from typing import Any

import streamlit as st

from incrse.base.words import shortened
from incrse.reading.unpacking import File


def uploads(label: str, key: str, **options: Any) -> list[File]:
    """Uploaded files. They are kept for the visitor, as Streamlit empties an uploader on a change of page."""
    files, widget = f"kept_{key}_files", f"{key}_uploader"

    def keep() -> None:
        given = st.session_state[widget] or []
        given = given if isinstance(given, list) else [given]
        st.session_state[files] = [File(item.name, item.getvalue()) for item in given]
        st.session_state[f"kept_{key}_id"] = secrets.token_hex(4) if given else ""

    if not st.file_uploader(label, key=widget, on_change=keep, **options) and st.session_state.get(files):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(shortened(", ".join(file.name for file in st.session_state[files]), 120))
            st.button(
                "Remove",
                key=f"{key}_remove",
                type="tertiary",
                on_click=st.session_state.update,
                args=({files: [], f"kept_{key}_id": ""},),
            )
    return st.session_state.get(files, [])


def upload_id(key: str) -> str:
    """Changes whenever the files of an uploader do."""
    return st.session_state.get(f"kept_{key}_id", "")
