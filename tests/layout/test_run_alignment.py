import pandas as pd
import pytest

import incrse
from incrse import charts
from incrse.debugging.case import Case
from incrse.debugging.trace import Trace
from incrse.layout.placement import layout_of
from incrse.layout.run_alignment import matching_groups, matching_snapshots
from incrse.view.scene import scene_of, step_scene


def cut(times, **options):
    return incrse.load(pd.DataFrame({"source": "a", "target": [f"n{at}" for at in range(6)], "time": times}), **options)


def test_snapshots_match_by_their_times_and_otherwise_by_how_far_through_they_are():
    years, days = list(range(2000, 2006)), pd.date_range("2024-03-01", periods=6)
    assert matching_snapshots(cut(years), cut(years, every=4)).tolist() == [0, 0, 0, 0, 1, 1]
    assert matching_snapshots(cut(years), cut([year + 2 for year in years])).tolist() == [0, 0, 0, 1, 2, 3]
    assert matching_snapshots(cut(days, every="1d"), cut(days, every="2d")).tolist() == [0, 0, 1, 1, 2, 2]
    assert matching_snapshots(cut(years), cut(days, every="2d")).tolist() == [0, 0, 1, 1, 2, 2]


def test_the_same_groups_under_other_ids_match_and_look_alike():
    graph = incrse.generate("defect")
    run = incrse.track(graph, strategy="naive")
    other = incrse.track(graph, incrse.Tree([list(run.communities(0).values())[::-1]] * 2), "naive")
    matches, ours, theirs = matching_groups(run, other), run.communities(0), other.communities(0)
    assert {group: (ours[match], mutual) for group, (match, mutual) in matches.items()} == {
        group: (members, True) for group, members in theirs.items()
    }
    scene = scene_of(run, other)
    assert set(scene["linked"]["scene"]["colours"]) == set(scene["colours"])
    assert charts.comparison(run, other).data[-1].y == pytest.approx([1] * len(run))


def test_a_step_keeps_the_colours_of_its_run():
    run = incrse.track(incrse.generate("drift"))
    trace, whole = Trace(Case.from_run(run, 8)), layout_of(run)
    own, kept = (step_scene([trace], ["shift"], colours=colours)[1] for colours in (None, whole.group_colours()))
    assert kept.group_colours().items() <= whole.group_colours().items()
    assert own.group_colours() != kept.group_colours() != {}
