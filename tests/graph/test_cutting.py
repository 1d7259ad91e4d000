import random
from math import fsum
from pathlib import Path

import pytest

import incrse
from tests.reference import snapshots_of

SAMPLES = Path(__file__).parents[2] / "sample_data"


def chain(times):
    return "source,target,time\n" + "".join(f"n{at},n{at + 1},{time}\n" for at, time in enumerate(times))


def sizes(graph):
    return [len(edges) for edges in snapshots_of(graph)]


@pytest.mark.parametrize(
    ("times", "options", "expected"),
    [
        (range(50), {}, list(range(1, 51))),
        (range(60), {}, list(range(3, 61, 3))),
        (range(9), {"snapshots": 2}, [4, 9]),
        (range(9), {"every": 4}, [4, 8, 9]),
        (range(9), {"every": 3, "window": 3}, [3, 3, 3]),
        (range(9), {"snapshots": 2, "window": 4}, [4, 5]),
        (range(5), {"window": 2}, [1, 2, 2, 2, 2]),
        (range(5), {"start": 3}, [3, 4, 5]),
        (range(9), {"start": 4, "snapshots": 3}, [4, 6, 9]),
        ([0, 1, 2, 3, 50, 900], {"snapshots": 3, "equal_events": True}, [2, 4, 6]),
        ([0, 0.1, 0.2, 0.3], {"every": 0.1}, [1, 2, 3, 4]),
        ([2001, 2002, 2005], {"every": "2y"}, [2, 2, 3]),
        (["2024-01-31 23:00", "2024-02-01", "2024-02-29", "2024-04-02"], {"every": "1mo"}, [1, 3, 3, 4]),
        (
            ["2024-01-31 23:00", "2024-02-01", "2024-02-29", "2024-04-02"],
            {"every": "1mo", "window": "1mo"},
            [1, 2, 0, 1],
        ),
        (["2024-01-01 23:00", "2024-01-02 01:00"], {"every": "1d"}, [1, 2]),
        (["2023-12-31", "2024-01-01", "2024-01-20"], {"start": "2024-01-01", "every": "2w"}, [1, 2, 3]),
        ([0, 3599, 3600], {"every": "1h"}, [2, 3]),
    ],
)
def test_cuts(load, times, options, expected):
    assert sizes(load(chain(times), **options)) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"every": "soon"}, "--every must"),
        ({"window": "1mo"}, "needs dates"),
        ({"start": 99}, "--start must lie"),
        ({"every": 1, "snapshots": 3}, "by itself"),
    ],
)
def test_bad_cuts(load, options, message):
    with pytest.raises(incrse.InputError, match=message):
        load(chain(range(5)), **options)


def test_windows_and_removals_follow_their_definition_in_any_row_order(load):
    for seed in range(20):
        rng = random.Random(seed)
        rows = [(rng.choice("++-"), *sorted(rng.sample("abcd", 2)), rng.randrange(8), rng.random()) for _ in range(60)]
        window = rng.choice([None, 1, 3])
        expected = []
        for now in sorted({row[3] for row in rows}):
            live = {}
            for sign, u, v, time, weight in rows:
                removed = any(row[:3] == ("-", u, v) and time < row[3] <= now for row in rows)
                if sign == "+" and now - (window or 99) < time <= now and not removed:
                    live.setdefault((u, v), []).append(weight)
            expected.append({pair: pytest.approx(fsum(weights)) for pair, weights in live.items()})
        results = []
        for _ in range(2):
            rng.shuffle(rows)
            text = "op,from,to,time,weight\n" + "\n".join(",".join(map(str, row)) for row in rows)
            results.append(snapshots_of(load(text, window=window)))
        assert results[0] == results[1] == expected


def test_an_interval_includes_its_end_and_no_short_one_is_lost(load):
    text = "source,target,start,end\na,b,1,2\nb,c,2,\nc,d,3,3\nd,e,9,9\n"
    assert sizes(load(text)) == [1, 2, 2, 2]
    assert sizes(load(text, snapshots=2)) == [3, 2]


def test_largest_component_and_replay(load):
    assert snapshots_of(load("a b\nc d\nd e\n", largest_component=True)) == [{("c", "d"): 1, ("d", "e"): 1}]
    assert sizes(load("a b\nc d\nd e\n", replay=True)) == [1, 2, 3]


def test_the_sample_files_are_one_story_in_several_shapes():
    story = [
        {pair: 1 for pair in edges if all(int(node) < 40 for node in pair)}
        for edges in snapshots_of(incrse.generate("migrate"))
    ]
    for name, options in (
        ("events.tsv", {}),
        ("intervals.csv", {}),
        ("snapshots", {}),
        ("contacts.txt", {"window": "1h"}),
    ):
        assert snapshots_of(incrse.load(SAMPLES / name, **options)) == story[2:8]
    for name in ("arrivals.csv", "weighted.csv"):
        assert set(snapshots_of(incrse.load(SAMPLES / name))[-1]) == set().union(*story[2:8])


def test_every_time_gives_a_snapshot_for_each_however_many():
    rows = [(f"n{time}", f"n{time + 1}", time) for time in range(60)]
    graph = incrse.load(rows, time=3, every="time", window=2)
    assert graph.labels == list(map(str, range(60)))
    for at in (59, 1, 30, 29):  # in any order
        assert set(graph.snapshot(at)) == {f"n{at - 1}", f"n{at}", f"n{at + 1}"}
