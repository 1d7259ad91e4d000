"""Users' text in Streamlit's Markdown."""

import re

_JOINER = "\u2060"  # invisible; it keeps addresses, emoji codes and arrows from being recognised


def plain(text: object) -> str:
    """Markdown that shows `text` letter for letter, on one line."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).splitlines()))
    return re.sub(r"(\\:(?=\S)|\\@|www|\\-(?=\\[->])|\\[<>~](?=\\[-=]))", rf"\1{_JOINER}", escaped)
