import numpy as np
import pandas as pd
import pytest

from incrse.base.arrays import make_edges
from incrse.graph.clock import Clock
from incrse.graph.events import Events
from incrse.graph.suggestion import suggest_cut

RANDOM = np.random.default_rng(0)
MONDAY = pd.Timestamp("2025-09-01").timestamp()


def events(times, **details):
    u = np.arange(len(times)) % 80
    return Events(list(range(81)), make_edges(u, u + 1), time=np.array(times, float), **details)


def office_hours(days):
    return RANDOM.choice(days, 5000) * 86_400 + RANDOM.integers(9 * 3600, 17 * 3600, 5000)


@pytest.mark.parametrize(
    ("times", "dates", "expected"),
    [
        (office_hours([0, 1, 2]), False, ("1h", "1d", True)),
        (MONDAY + office_hours([day for day in range(28) if day % 7 < 5]), True, ("1d", "3d", True)),
        (MONDAY + RANDOM.random(5000) * 700 * 86_400, True, ("1mo", "3mo", False)),
        (RANDOM.integers(0, 100, 5000), False, ("5", "15", False)),
        (RANDOM.integers(0, 12, 5000), False, ("1", "3", False)),
        (RANDOM.random(5000), False, ("0.05", "0.15", False)),
    ],
)
def test_the_span_is_round_and_follows_the_rhythm(times, dates, expected):
    assert suggest_cut(events(times, clock=Clock(dates)))[:3] == expected


def test_nothing_is_suggested_without_times_to_cut():
    assert suggest_cut(events([1, 1, 2])) is None
    assert suggest_cut(events(range(50), end=np.arange(50.0) + 2)) is None
    assert suggest_cut(events(range(9), labels=list("abcdefghi"))) is None
