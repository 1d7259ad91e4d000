"""Rows that lie far ahead in time, rightly or by a typo."""

import random

import pandas as pd
import pytest

from incrse.live import streams
from tests.live.following import HEADER, assert_same, joined

CUTS = [["--every", "1h"], ["--every", "time"]]


def rows(count=60, start="2024-03-01"):
    rng, times = random.Random(0), pd.date_range(f"{start} 00:10", periods=count // 3, freq="30min").repeat(3)
    return [f"a{rng.randrange(9)},b{rng.randrange(9)},{time}\n" for time in times]


def write(path, lines):
    path.write_text(HEADER + "".join(lines))
    return path


@pytest.mark.parametrize("cut", CUTS, ids=["spans", "times"])
@pytest.mark.parametrize(("at", "count"), [(0, 1), (0, 3), (1, 1), (3, 1), (30, 1), (30, 3), (30, 80), (59, 1)])
def test_a_mistyped_year_costs_no_other_row(cli, path, cut, at, count):
    lines = rows()
    expected = cli("run", write(path, lines), *cut)[0]
    lines[at:at] = ["x,y,2025-03-01 00:00:00\n"] * count
    followed, remarks = cli("follow", write(path, lines), "--once", *cut)
    assert_same(followed, expected)
    assert f"Left out {count} (far ahead of the rest): rows.csv line {at + 2}" in remarks and "late" not in remarks


@pytest.mark.parametrize("cut", CUTS, ids=["spans", "times"])
@pytest.mark.parametrize("at", [0, 1, 20])
def test_a_row_that_comes_early_joins_its_own_snapshot(cli, path, cut, at):
    lines = rows()
    lines.insert(at, "x,y,2024-03-01 08:00:00\n")
    assert_same(cli("follow", write(path, lines), "--once", *cut)[0], cli("run", path, *cut)[0])


@pytest.mark.parametrize("cut", [["--every", "1h", "--skip-empty"], CUTS[1]], ids=["spans", "times"])
@pytest.mark.parametrize("after", [1, 2, 30])
def test_a_true_gap_loses_no_row(cli, path, cut, after):
    write(path, rows(30) + rows(30, "2024-09-01")[:after])
    assert_same(cli("follow", path, "--once", *cut)[0], cli("run", path, *cut)[0])


def test_a_gap_of_more_snapshots_than_a_run_may_have_is_skipped(cli, path):
    write(path, [*rows(6), "x,y,2034-03-01 00:00:00\n", *rows(6, "2034-03-01")])
    followed, remarks = cli("follow", path, "--once", "--every", "1h", "--window", "1h", "--weights", "count")
    assert len(followed) == 2 and "Skipped a gap" in remarks and "left out 0" in remarks


def test_a_typo_among_rows_that_all_follow_a_gap(cli, path):
    lines = [f"a{at},b{at},{5 * at}\n" for at in range(12)]
    expected = cli("run", write(path, lines), "--every", 1)[0]
    lines.insert(6, "x,y,5000\n")
    assert_same(cli("follow", write(path, lines), "--once", "--every", 1)[0], expected)


@pytest.mark.parametrize("cut", CUTS, ids=["spans", "times"])
def test_held_rows_outlast_a_restart_at_any_line(cli, path, tmp_path, monkeypatch, cut):
    monkeypatch.setattr(streams, "BLOCK", 70)
    lines, cut = rows(9) + rows(6, "2024-06-01"), [*cut, "--skip-empty"]
    expected, parts = cli("run", write(path, lines), *cut)[0], []
    for at in (7, 0):
        lines.insert(at, "x,y,2025-03-01 00:00:00\n")
    for stop in range(1, len(lines) + 1):
        parts.append(cli("follow", write(path, lines[:stop]), "--once", *cut, "--checkpoint", tmp_path / "state")[0])
    assert_same(joined(parts), expected)
