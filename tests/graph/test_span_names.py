"""Snapshots named by what their spans hold."""

import networkx as nx
import pandas as pd
import pytest

import incrse
from incrse.graph.span_names import span_names, span_times

HOURS = ["2013-12-03 13:05", "2013-12-03 14:30", "2013-12-03 23:10"]
DAYS = ["2023-11-28", "2023-12-05", "2024-01-01"]


def cut(times, **options):
    return incrse.load(pd.DataFrame({"source": "a", "target": "b", "time": times}), **options)


@pytest.mark.parametrize(
    ("times", "options", "names"),
    [
        ([2022, 2024], {}, "2022; 2024"),
        ([2022, 2024], {"every": 1}, "2022; 2023; 2024"),
        ([2010, 2024], {"every": 5, "skip_empty": True}, "2010–2014; 2020–2024"),
        ([1967, 1991, 1992], {"every": 1, "start": 1991}, "before 1991; 1991; 1992"),
        ([1967, 1991, 1992], {"start": 1991}, "before 1991; 1991; 1992"),
        ([0, 0.7], {"every": 0.5}, "0–0.5; 0.5–1"),
        ([-10, 5], {"snapshots": 2}, "-10 to -3; -2 to 5"),
        ([1900, 2019], {"snapshots": 3}, "1900–1939; 1940–1979; 1980–2019"),
        ([0.5, 10], {"snapshots": 2}, "0.5–5.25; 5.25–10"),
        (HOURS, {}, "3 Dec, 13:05; 3 Dec, 14:30; 3 Dec, 23:10"),
        (HOURS, {"every": "1h", "skip_empty": True}, "3 Dec, 13:00–14:00; 3 Dec, 14:00–15:00; 3 Dec, 23:00–24:00"),
        (HOURS, {"every": "1d"}, "3 Dec 2013"),
        (DAYS, {}, "28 Nov 2023; 5 Dec 2023; 1 Jan 2024"),
        (DAYS, {"every": "1w", "skip_empty": True}, "28 Nov–4 Dec 2023; 5–11 Dec 2023; 26 Dec 2023–1 Jan 2024"),
        (DAYS, {"every": "1mo"}, "Nov 2023; Dec 2023; Jan 2024"),
        (DAYS[::2], {"every": "1mo", "skip_empty": True}, "Nov 2023; Jan 2024"),
        (DAYS, {"every": "2mo"}, "Nov–Dec 2023; Jan–Feb 2024"),
        (DAYS, {"every": "1y"}, "2023; 2024"),
        (DAYS, {"snapshots": 2}, "28 Nov–15 Dec 2023; 15 Dec 2023–1 Jan 2024"),
        (["2024Q1", "2024Q2"], {}, "2024Q1; 2024Q2"),
        (["wave 1", "wave 2"], {}, "wave 1; wave 2"),
    ],
)
def test_names(times, options, names):
    graph = cut(times, **options)
    assert span_names(graph) == names.split("; ")
    assert span_times(graph) is None or (span_times(graph)[1:] > span_times(graph)[:-1]).all()


def test_a_run_saved_without_the_first_opening_claims_no_more_than_it_knows():
    graph = cut([2022, 2024], every=1)
    graph.opening = None
    assert (span_names(graph), span_times(graph).tolist()) == (["before 2023", "2023", "2024"], [2022, 2023, 2024])


def test_times_for_an_axis():
    assert span_times(cut(DAYS, every="1mo")).astype("datetime64[D]").astype(str).tolist() == [
        "2023-11-01", "2023-12-01", "2024-01-01",
    ]  # fmt: skip
    assert span_times(incrse.load({"spring": nx.path_graph(2), "before long": nx.path_graph(3)})) is None
