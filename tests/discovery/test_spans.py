import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.base.arrays import make_edges
from incrse.discovery.edge_memory import ALONE
from incrse.discovery.search_space import search_space
from incrse.discovery.spans import cuts_to_try
from incrse.graph.clock import Clock
from incrse.graph.events import Events
from incrse.graph.options import Cutting
from incrse.reading.dispatch import read
from incrse.reading.options import ReadOptions

RANDOM = np.random.default_rng(0)
MONDAY, DAY = pd.Timestamp("2025-09-01").timestamp(), 86_400


def first_cut(times, dates=False, **given):
    u = np.arange(len(times)) % 80
    events = Events(list(range(81)), make_edges(u, u + 1), time=np.array(times, float), clock=Clock(dates))
    return cuts_to_try(events, Cutting(**given))[0]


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


def test_no_span_is_finer_than_the_times_are_written():
    u = np.arange(6000) % 80
    events = Events(list(range(81)), make_edges(u, u + 1), time=MONDAY + np.arange(6000) % 200 * 900, clock=Clock(True))
    assert cuts_to_try(events, Cutting()) == [{"every": "1h"}]


def test_the_span_suits_the_options_that_were_given():
    times = CUTS["two years"][0]
    assert first_cut(times, True, window="3d") == {"every": "3d"}
    assert first_cut(times, True, window="1y") == {"every": "1mo"}
    assert first_cut(times, True, start="2027-03-01") == {"every": "1w"}
    assert first_cut(times, True, every="time") == first_cut(times, True, snapshots=9) == {}


STEPS = RANDOM.integers(0, 60, 600)
TIMES = {
    "tenths": STEPS * 0.1,
    "thirds": STEPS / 3,
    "irregular": STEPS**3 / 1000,
    "month ends": pd.date_range("2019-01-31", periods=60, freq="ME")[STEPS],
    "quarters": [f"{2000 + step // 4}Q{step % 4 + 1}" for step in STEPS],
    "epoch milliseconds": 1_600_000_000_000 + RANDOM.integers(0, 10**9, 600),
    "seasons": pd.Timestamp("2001-08-20") + pd.to_timedelta(STEPS // 3 * 365 + RANDOM.integers(0, 270, 600), "D"),
    "months": pd.Timestamp("2023-01-31") + pd.to_timedelta(RANDOM.integers(0, 700, 600), "D"),
    "fractions": RANDOM.random(600),
}


@pytest.mark.parametrize("name", TIMES)
def test_where_each_snapshot_stands_alone_each_row_is_in_just_one(name):
    rows = pd.DataFrame({"source": STEPS % 7, "target": 7 + np.arange(600) % 9, "time": TIMES[name], "weight": 1.0})
    source = read(rows, ReadOptions())
    for cut in cuts_to_try(source.events, Cutting()):
        memory = search_space(source, {}, Cutting(**cut), False, 0).memories[0]
        graph = incrse.load(rows, **cut, **memory.options)
        assert memory.name == ALONE and sum(graph.edges(at).weight.sum() for at in range(len(graph))) == 600


def test_a_few_seasons_are_cut_by_the_season_and_as_many_full_years_by_the_month():
    random = np.random.default_rng(1)
    years = MONDAY + random.integers(0, 5, 5000) * 365.25 * DAY
    assert first_cut(years + random.random(5000) * 240 * DAY, True)["every"] == "1y"
    assert first_cut(years + random.random(5000) * 365 * DAY, True)["every"] == "1mo"
