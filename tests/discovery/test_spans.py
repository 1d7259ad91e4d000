import numpy as np
import pandas as pd
import pytest

from incrse.base.arrays import make_edges
from incrse.discovery.spans import cuts_to_try
from incrse.graph.clock import Clock
from incrse.graph.events import Events

RANDOM = np.random.default_rng(0)
MONDAY, DAY = pd.Timestamp("2025-09-01").timestamp(), 86_400


def first_cut(times, dates=False, **details):
    u = np.arange(len(times)) % 80
    events = Events(list(range(81)), make_edges(u, u + 1), time=np.array(times, float), clock=Clock(dates), **details)
    return cuts_to_try(events)[0]


def working(days, hours=(9, 17)):
    return RANDOM.choice(days, 5000) * DAY + RANDOM.integers(hours[0] * 3600, hours[1] * 3600, 5000)


CUTS = {
    "three days in seconds": (working([0, 1, 2]), False, {"every": "1h", "skip_empty": True}),
    "four weeks": (MONDAY + working([d for d in range(28) if d % 7 < 5]), True, {"every": "1d", "skip_empty": True}),
    "two years": (MONDAY + RANDOM.random(5000) * 700 * DAY, True, {"every": "1mo"}),
    "fractions": (RANDOM.random(5000), False, {"every": 0.05}),
    "101 times": (np.arange(5000) % 101, False, {"every": 5}),
    "100 times": (np.arange(5000) % 100, False, {"every": "time"}),
    "12 times": (np.arange(5000) % 12, False, {}),
}


@pytest.mark.parametrize("name", CUTS)
def test_the_span_is_round_and_follows_the_rhythm(name):
    times, dates, expected = CUTS[name]
    assert first_cut(times, dates) == expected


def test_a_season_or_a_working_day_is_not_cut_in_two():
    seasons = MONDAY + RANDOM.integers(0, 20, 5000) * 365.25 * DAY + RANDOM.random(5000) * 240 * DAY
    assert first_cut(seasons, True) == {"every": "1y", "start": "2026-07-01", "skip_empty": True}
    far_east = MONDAY + working(range(20), (22, 31))
    assert first_cut(far_east, True) == {"every": "1d", "start": "2025-09-02 14:00", "skip_empty": True}
