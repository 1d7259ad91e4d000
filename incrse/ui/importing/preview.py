"""How an upload was read, in a form that shows a wrong guess at a glance."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from incrse.base.words import shortened
from incrse.reading.tables.grid import WIDEST, Grid
from incrse.ui.elements import TINT
from incrse.ui.escaping import plain

_ROWS = 5
_KINDS = 5  # a column with more values, or with fewer rows for each, is not taken for kinds of row
_NARROW = 6  # columns that are sure to be in view


def examples(rows: list[str]) -> None:
    """Some rows in words, such as "Ana – Ben, 31 January 2024"."""
    if rows:
        with st.container(gap=None, key="examples"):
            st.caption("A few edges, as they were read")
            st.markdown("  \n".join(map(plain, rows)))


def kinds_of_row(table: Grid, positions: Mapping[str, list[int]]) -> list[str]:
    """A remark on the first unused column that sorts the rows into a few kinds, such as friend and rival."""
    used = {at for columns in positions.values() for at in columns}
    for at, title in enumerate(table.titles[:WIDEST] if used else []):
        kinds = sorted(filter(None, table.columns[at].unique().to_pylist()))
        few = 1 < len(kinds) <= _KINDS < len(table.lines) / len(kinds)
        if at not in used and few and all(kind[0].isalpha() for kind in kinds):
            values = shortened(", ".join(kinds), 60)
            return [f"All rows count alike, whatever their {title} ({values}). To keep only some, use --where."]
    return []


def first_rows(table: Grid, positions: Mapping[str, list[int]]) -> None:
    """The top of a table, with the columns that are used tinted and headed by their roles."""
    titles = table.titles[:WIDEST]
    roles = {at: role for role, columns in positions.items() for at in columns if at < len(titles)}
    order = list(range(len(titles)))
    if len(titles) > _NARROW:
        order.sort(key=lambda at: at not in roles)
    uses = {at: f"read as {role}" for at, role in roles.items()}
    heads = pd.MultiIndex.from_tuples([(uses.get(at, "not used"), titles[at]) for at in order])
    cells = [[row[at] for at in order] for row in table.rows(_ROWS)]
    frame = pd.DataFrame(cells, columns=heads if roles else titles)
    st.dataframe(frame.style.apply(lambda row: [TINT * (at in roles) for at in order], axis=1), hide_index=True)
