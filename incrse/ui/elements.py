"""Streamlit's elements as every page shows them: charts, tables, downloads, a slider of snapshots, and errors."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import streamlit as st

from incrse.base.errors import InputError
from incrse.export.tables import csv_bytes
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.span_names import span_names
from incrse.layout.colours import BLUE, translucent
from incrse.ui import narrow_screens
from incrse.ui.escaping import plain

TINT = f"background-color: {translucent(BLUE, 0.16)}"


def chart(figure: Any, title: str = "", how: str = "", **options: Any) -> Any:
    """A chart under its title and a sentence on how to read it."""
    with st.container(gap=None):
        if title:
            st.markdown(f"**{title}**")
        if how:
            st.caption(how)
        config: dict[str, Any] = {"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]]}
        if narrow_screens.is_narrow():
            figure, config["displayModeBar"] = narrow_screens.fitted(figure), False
        return st.plotly_chart(
            figure, config=config | options.pop("config", {}), height=figure.layout.height, **options
        )


def table(
    frame: pd.DataFrame, name: str, columns: dict[str, Any] | None = None, names: dict[str, list[str]] | None = None
) -> None:
    """A table, and a button to download it whole.

    `columns` are those to show, each with its title or configuration. `names` stand for the numbers in some.
    """
    named = {column: frame[column].map(texts.__getitem__) for column, texts in (names or {}).items()}
    st.dataframe(
        frame.assign(**named),
        hide_index=True,
        placeholder="–",
        column_config=columns,
        column_order=columns and list(columns),
    )
    download_table(frame, name)


def folded_table(frame: pd.DataFrame, name: str) -> None:
    with st.expander("The table"):
        table(frame, name)


def ranked_table(frame: pd.DataFrame, winner: int, **options: Any) -> None:
    """A small table of Markdown cells, with the winner's row tinted."""
    styled = frame.style.apply(lambda row: [TINT * (row.name == winner)] * len(row), axis=1)
    st.table(styled, hide_index=True, border="horizontal", **options)


def download_table(frame: pd.DataFrame, name: str) -> None:
    download("Download the table", lambda: csv_bytes(frame), f"{name}.csv", type="tertiary")


def download(label: str, make: Callable[[], bytes], name: str, **options: Any) -> None:
    """A button whose file is made when it is clicked."""
    name = re.sub(r"[^\w.-]+", "-", name)
    st.download_button(
        label, make, name, key=f"download-{name}", on_click="ignore", icon=":material/download:", **options
    )


def snapshot_slider(graph: DynamicGraph, label: str, first: int, least: int = 0, **options: Any) -> int:
    """A slider over the snapshots from the `least`, by the names of their spans."""
    if len(graph) == least + 1:
        return least
    spans = span_names(graph)
    names = spans if len(set(spans)) == len(spans) else [f"{at}: {name}" for at, name in enumerate(spans)]
    return st.select_slider(label, range(least, len(graph)), first, lambda at: plain(names[at]), **options)


@contextmanager
def input_errors() -> Iterator[None]:
    """Shows bad input as a message, and goes on with the page after the block."""
    try:
        yield
    except InputError as error:
        st.error(plain(error))
