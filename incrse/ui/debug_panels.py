"""A diagnosis and a node's scores, as the Debug page and the lessons show them."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from incrse import charts
from incrse.base.words import count_of
from incrse.debugging.diagnosis import Diagnosis
from incrse.debugging.trace import Trace
from incrse.evolution.node_names import node_names
from incrse.ui import elements
from incrse.ui.escaping import plain
from incrse.view.debugger import outlook

_FORMULA = r"\text{score} &= (g - V)\log\frac{V}{V + d} + 2k\log\frac{V + d}{W}"
_TREE_FORMULA = r"\text{score} &= \text{above} + (g - V)\log\frac{V}{V + d} + 2k\log\frac{V + d}{P}"
_COARSENESS = {False: r" - 2\beta k", True: r" - 2\beta k_\text{top}"}  # flat, and in a tree
_TERMS = {
    "above": "above",
    "first_term": "1st",
    "second_term": "2nd",
    "coarseness_term": "coarseness",
    "score": "score",
}


def verdict(diagnosis: Diagnosis) -> None:
    show = {"converged": st.success, "limit": st.warning, "cycle": st.error}[diagnosis.status]
    show(plain(diagnosis._sentences[0]))


def explanation(diagnosis: Diagnosis) -> None:
    st.markdown("\n".join(f"- {plain(sentence)}" for sentence in diagnosis._sentences[1:]))


def remaining_gains(diagnosis: Diagnosis) -> None:
    """All the nodes that would still gain by moving, of which the words name only a few."""
    if diagnosis.would_move:
        nodes, source, target, gain = diagnosis._leftover
        names = list(map(node_names(diagnosis._trace.run.graph).__getitem__, nodes))
        with st.expander(f"{count_of(len(names), 'node')} would still gain by moving at the end"):
            table = pd.DataFrame({"node": names, "community": source, "best community": target, "gain in bits": gain})
            bits = st.column_config.NumberColumn(format="%.6f")
            elements.table(table, "would-move", {title: title for title in table} | {"gain in bits": bits})


def gains(diagnosis: Diagnosis) -> None:
    how = (
        "Each mover counts on the others staying put. Where the right "
        "bar is below the left, they got in each other's way."
    )
    elements.chart(charts.gains(diagnosis), "What the movers expected, and what came", how)


def score_table(table: pd.DataFrame, called: Callable[[int], str], symbol: Callable[[int], str]) -> None:
    """The candidates of a node, the best first, and the formula of the best with its numbers filled in.

    A group is `called` by any text in the table, and by its `symbol` in LaTeX.
    """
    table = table.sort_values(["winner", "score"], ascending=[False, True], ignore_index=True)
    deep, coarse = "above" in table, "coarseness_term" in table
    labels = [f"{'★ ' * row.winner}{plain(called(row.community))}{' (own)' * row.own}" for row in table.itertuples()]
    terms = {column: title for column, title in _TERMS.items() if column in table}
    shown = pd.DataFrame(
        {
            "community": labels,
            **{
                column: table[column].map("{:.4g}".format if table.attrs["d"] % 1 else "{:.6g}".format)
                for column in "kVg"
            },
            **{title: table[column].map("{:.3f}".format) for column, title in terms.items()},
            "ΔH, bits": table["entropy_change"].map("{:+.6f}".format),
        }
    )
    with st.container(key="scores"):
        elements.ranked_table(shown, 0, height=190 if len(table) > 4 else "content")
    lines = [(_TREE_FORMULA if deep else _FORMULA) + _COARSENESS[deep] * coarse]
    for row in table[table["winner"] | table["own"]].itertuples():
        terms_of_row = _filled_in(row, table.attrs["d"], table.attrs["W"])
        lines.append(rf"\text{{in {symbol(row.community)}}} &= {terms_of_row} = {row.score:.3f}")
    size = r"\scriptsize" if deep or coarse or table.attrs["d"] % 1 else r"\footnotesize"  # those lines are longer
    st.latex(rf"{size}\begin{{aligned}}" + r"\\[8pt]".join(lines) + r"\end{aligned}")


def _filled_in(row: Any, d: float, total: float) -> str:
    deep = hasattr(row, "above")
    reach = (row.V + d) * 2 ** (-row.second_term / (2 * row.k)) if deep and row.k else total  # the P of the second term
    k, volume, cut, degree, whole = (f"{value:.{4 if d % 1 else 6}g}" for value in (row.k, row.V, row.g, d, reach))
    first = rf"({cut} - {volume})\log\frac{{{volume}}}{{{volume} + {degree}}}" if row.V else "0"
    second = rf"2 \cdot {k}\log\frac{{{volume} + {degree}}}{{{whole}}}" if row.k else "0"
    above = f"{row.above:.3f} + " if deep else ""
    coarse = f" {row.coarseness_term:+.3f}" if hasattr(row, "coarseness_term") else ""
    return f"{above}{first} + {second}{coarse}"


def node_scores(trace: Trace, frame: int, node: int, names: Mapping[int, str]) -> None:
    """What a node sees at a frame, and what it does. A group without one of the `names` goes by its id."""

    def called(group: int) -> str:
        return f"{names[group]} (#{group})" if group in names else f"community {group}"

    table, name = trace.scores(frame, node), plain(node_names(trace.run.graph)[node])
    degree = f"has degree d = {table.attrs['d']:.6g}, of W = {table.attrs['W']:.6g}"
    st.markdown(f"**Node {name}** {degree}. {plain(outlook(trace, frame, node, table, called))}")
    if not table["winner"].any():
        return
    score_table(table, lambda group: called(group) if group in names else str(group), r"\#{}".format)
    tree = "It chooses among the lowest groups. *Above* is what the groups over one add to its score, and P is its "
    coarse = f"The coarseness β = {trace.run.coarseness:g} rewards each edge kept inside a top-level group. "
    st.caption(
        f"{tree}parent's volume with the node in it. " * ("above" in table)
        + "k is its edges into a community; V and g are the volume and cut without it. "
        + coarse * ("coarseness_term" in table)
        + "The lowest score wins."
    )
