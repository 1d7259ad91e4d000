"""The head of Communities: the findings, who moved, and the turning points. Each moment is a link to the player."""

from collections.abc import Callable, Hashable
from typing import Any

import pandas as pd
import streamlit as st

from incrse import charts, evolution
from incrse.base.words import count_of
from incrse.evolution import sentences
from incrse.graph.span_names import span_names
from incrse.runs.run import Run
from incrse.ui import elements, jobs, navigation, session
from incrse.ui.cache import cached_call
from incrse.ui.escaping import plain

_PAGE = 50  # links at a time
_IN_VIEW, _LINK_HEIGHT = 10, 33  # links that show without scrolling, and their pixels


def in_background(work: Callable[..., Any], title: str, run: Run, *arguments: Hashable) -> Any:
    """`work(run, ...)`; or None, with its progress shown in its place."""
    return jobs.result(
        (title, run),
        lambda report: work(run, *arguments, progress=report),
        title,
        slot=title,
        shared=session.dataset().shared,
    )


def _paragraph(*parts: str) -> None:
    if told := " ".join(plain(sentence) for sentence in parts if sentence):
        st.markdown(told)


def summary(run: Run, snapshot: int, level: int, grouping: str | None, *, switches: bool, change_points: bool) -> None:
    """The sentences on `switches` and on `change_points` are left out until those have been worked out."""
    _paragraph(sentences.of_groups(run, snapshot, level), cached_call(sentences.of_pieces, run, snapshot))
    if switches:
        moves = sentences.of_switches(run)
        st.markdown("\n".join("- " * (len(moves) > 1) + plain(move) for move in moves))
    if change_points:
        _paragraph(sentences.of_turns(run), cached_call(sentences.of_events, run, level))
    chance = in_background(evolution.significance, "Chance", run, snapshot)
    _paragraph(
        "" if chance is None else sentences.of_chance(chance),
        cached_call(sentences.of_agreement, run, level, grouping),
        cached_call(sentences.of_steadiness, run, level),
    )


@st.fragment
def who_moved(switches: pd.DataFrame) -> None:
    if switches.empty:
        st.caption("Nobody changed sides. Flicker is left out, and so is being carried along by a merge or a split.")
        return
    rows = switches.sort_values("snapshot", ascending=False, kind="stable")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"{count_of(len(rows), 'change')} of group, the latest first. Click one to see it.")
        if len(rows) > _IN_VIEW:
            asked = st.text_input("Find", placeholder="A node, group or time", label_visibility="collapsed", width=190)
            texts = rows["name"] + "\n" + rows["source_name"] + "\n" + rows["target_name"] + "\n" + rows["when"]
            rows = rows[texts.str.contains(asked.strip(), case=False, regex=False)]
    links = _list_of_links(len(switches), "switches")
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        elements.download_table(switches, "switches")
        pages = -(-len(rows) // _PAGE)
        first = _PAGE * (st.pagination(pages, max_visible_pages=5, width=260) - 1) if pages > 1 else 0
    with links:
        for row in rows[first : first + _PAGE].itertuples():
            move = f"**{plain(row.name)}**: {plain(row.source_name)} → {plain(row.target_name)}"
            label = f":gray[{_moment(row.when, row.snapshot)}]&ensp;{move}&ensp;:gray[confidence {row.confidence:.2f}]"
            navigation.link("explore", label, ":material/play_arrow:", snapshot=row.snapshot, node=row.node)
        if rows.empty:
            st.caption("None matches that.")


def turning_points(run: Run, points: pd.DataFrame) -> None:
    """The lasting ones lead. The passing ones, after which the groups come back, are folded away."""
    picture, words = st.columns(2, gap="large")
    with picture:
        how = "How much the nodes changed whom they connect with, compared with the snapshots before."
        elements.chart(charts.turning_points(run), how=how)
    with words:
        lasting, passing = points[points["lasting"]], points[~points["lasting"]]
        if len(lasting):
            _link_points(run, lasting, "lasting")
        else:
            st.caption("No change of the whole structure lasts.")
        if len(passing):
            with st.expander(f"{count_of(len(passing), 'passing change')}, after which the groups come back"):
                _link_points(run, passing, "passing")
        if len(points):
            elements.download_table(points, "turning-points")


def _link_points(run: Run, points: pd.DataFrame, name: str) -> None:
    spans = span_names(run.graph)
    with _list_of_links(2 * len(points), name):  # a summary takes two lines
        for point in points.nlargest(_PAGE, "score").sort_values("snapshot").itertuples():
            label = f"**{_moment(spans[point.snapshot], point.snapshot)}**&ensp;{plain(point.summary)}"
            navigation.link("explore", label, ":material/play_arrow:", snapshot=point.snapshot)


def _moment(span: str, snapshot: int) -> str:
    """A snapshot by its span, or by its number if it has no other name."""
    return f"Snapshot {snapshot}" if span == str(snapshot) else plain(span)


def _list_of_links(lines: int, name: str) -> Any:
    height: Any = _IN_VIEW * _LINK_HEIGHT if lines > _IN_VIEW else "content"
    return st.container(height=height, border=True, gap="xsmall", key=f"links-{name}")
