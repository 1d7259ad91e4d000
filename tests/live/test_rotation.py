"""Logs that are rotated, trimmed and written again."""

import gzip
import os
import time
from contextlib import closing

import pytest

from incrse.live.read_position import ReadPosition
from incrse.live.streams import open_stream
from tests.live.following import HEADER, append, assert_same, joined, stream

LINES = stream(600, kind="weights")
OPTIONS = ["--every", 40]


@pytest.fixture
def resume(cli, path, tmp_path):
    """Follows the first 200 rows. The result follows the rest, and checks that each row counted once."""
    options = ["follow", path, *OPTIONS, "--once", "--checkpoint", tmp_path / "state"]
    path.write_text("".join(LINES))
    expected = cli("run", path, *OPTIONS)[0]
    path.write_text("".join(LINES[:201]))
    first = cli(*options)[0]

    def go_on(is_whole=True):
        last, remarks = cli(*options)
        if is_whole:
            assert_same(joined([first, last]), expected)
            assert "Read 600 rows" in remarks and "missing" not in remarks
        return remarks

    return go_on


def part(first, stop=None):
    return "".join([LINES[0], *LINES[first:stop]])


@pytest.mark.parametrize("name", ["rows.csv.1", "rows-20240131.csv", "yesterday"])
def test_a_log_was_renamed_and_its_last_line_has_no_end(resume, path, name):
    append(path, "".join(LINES[201:300]).rstrip())
    path.rename(path.with_name(name))
    path.write_text(part(300))
    assert f"the rest of {name} is read first" in resume()


def test_a_log_was_copied_compressed_and_rotated_twice(resume, path):
    (older := path.with_name("rows.csv.3.gz")).write_bytes(gzip.compress(part(590).encode()))
    (oldest_unread := path.with_name("rows.csv.2.gz")).write_bytes(gzip.compress(part(1, 300).encode()))
    (newer := path.with_name("rows.csv.1")).write_text(part(300, 400))
    path.with_name("rows.csv.out").write_text("x,y,99999,1\n")
    for file in (older, oldest_unread, newer):
        os.utime(file, (1e9, 1e9))
    path.write_text(part(400))
    resume()


@pytest.mark.parametrize("rotated", ["{}.csv.1", "{}-20240131.csv"])
@pytest.mark.parametrize("other", ["door2", "door10"])
def test_the_rotations_of_another_log_are_not_read(cli, tmp_path, rotated, other):
    log = tmp_path / "door1.csv"
    options = ["follow", log, "--once", "--checkpoint", tmp_path / "state"]
    log.write_text(HEADER + "a,b,1\n")
    cli(*options)
    append(log, "b,c,2\n")
    os.utime(log.rename(tmp_path / rotated.format("door1")), (1e9, 1e9))
    (tmp_path / rotated.format(other)).write_text(HEADER + "x,y,2\ny,z,3\n")
    log.write_text(HEADER + "c,d,3\n")
    assert cli(*options)[0]["edges"].tolist() == [1, 2, 3]


def test_a_log_was_rotated_out_of_reach(resume, path):
    path.write_text(part(300))
    assert "Rows may be missing" in resume(is_whole=False)


@pytest.mark.parametrize(
    ("numbers", "missing"),
    [([3, 1], " 2"), ([2], " 1"), ([4, 2], "s 1 and 3"), ([7, 9], " 8"), (["003", "001"], " 2")]
    + [(numbers, "") for numbers in ([2, 1, 0], [7, 8], [7], [23, "00"], [2024, 2026])],
)
def test_a_gap_in_the_numbers_of_the_rotations_is_named_once(resume, path, numbers, missing):
    stops = [1, *range(300, 300 + 50 * len(numbers), 50)]
    for at, number in enumerate(numbers):
        (rotated := path.with_name(f"rows.csv.{number}")).write_text(part(stops[at], stops[at + 1]))
        os.utime(rotated, (1e9 + at, 1e9 + at))
    path.write_text(part(stops[-1]))
    path.with_name("rows_2.csv").write_text(HEADER + "of another,log,1\n")
    remarks = resume(is_whole=not missing)
    assert remarks.count("Warning") == remarks.count(f"lacks the rotation{missing},") == bool(missing)


def test_an_older_rotation_shows_that_the_newest_is_missing(resume, path):
    path.with_name("rows.csv.3").write_text(HEADER + "x,y,0,1\n")
    os.utime(path.with_name("rows.csv.3"), (1e9, 1e9))
    path.rename(path.with_name("rows.csv.2"))
    path.write_text(part(400))
    assert "lacks the rotation 1," in resume(is_whole=False)


@pytest.mark.parametrize("first", [2, 100, 190, 199, 200])
@pytest.mark.parametrize("top", [LINES[0], "", "0.5\n"], ids=["header", "no header", "half a line"])
def test_a_log_was_trimmed_at_its_head(resume, path, first, top):
    path.write_text(top + "".join(LINES[first:]))
    assert "trimmed" in resume()


def test_a_log_was_trimmed_and_then_rotated_twice(resume, path):
    (older := path.with_name("rows.csv.2.gz")).write_bytes(gzip.compress(part(150, 300).encode()))
    os.utime(older, (1e9, 1e9))
    path.with_name("rows.csv.1").write_text(part(300, 400))
    path.write_text(part(400))
    resume()


def test_a_log_was_trimmed_beyond_the_read_position_and_has_a_backup(resume, path):
    path.with_name("rows.csv.bak").write_text(part(1, 400))
    path.write_text(part(300))
    resume()


def test_a_log_was_rotated_again_before_any_of_its_rows_had_been_read(path):
    position, texts = ReadPosition(), []
    for files in (["a,b,1\n"], ["", "a,b,1\n"], ["c,d,3\n", "b,c,2\n", "a,b,1\n"]):
        for number, rows in reversed(list(enumerate(files))):
            path.with_name(f"rows.csv.{number}".removesuffix(".0")).write_text(HEADER + rows)
        with closing(open_stream(str(path), position, print, True)) as log:
            texts.append(read(log).replace(HEADER, ""))
        position = log.position
    assert texts == ["a,b,1\n", "", "b,c,2\nc,d,3\n"]


@pytest.mark.parametrize("top", ["", HEADER])
@pytest.mark.parametrize("rotated", ["rows.csv.1", "rows-2024-01-31.csv", "rows-2024-01-31T18-00.csv", "rows-1.csv"])
def test_a_log_was_rotated_before_its_first_row_had_been_read(cli, path, tmp_path, top, rotated):
    options = ["follow", path, "--once", "--checkpoint", tmp_path / "state"]
    path.with_name("rows.csv.2").write_text(HEADER + "x,y,0\n")
    path.write_text(top)
    cli(*options)
    assert "missing" not in cli(*options)[1]
    time.sleep(0.05)  # the times of files are coarse
    path.write_text(HEADER + "a,b,1\n")
    path.rename(path.with_name(rotated))
    path.write_text(HEADER + "b,c,2\n")
    path.with_name("rows.csv.out").write_text("the output\n")
    assert f"Rows may be missing, since these are not read: {rotated}.\n" in cli(*options)[1]
    assert "missing" not in cli(*options)[1]


@pytest.mark.parametrize("event", ["another log grows", "an old rotation is touched", "a rotation has no rows"])
def test_a_log_without_rows_gets_no_false_warning(cli, path, tmp_path, event):
    options = ["follow", path, "--once", "--checkpoint", tmp_path / "state"]
    (old := path.with_name("rows.csv.2")).write_text(HEADER + "x,y,0\n")
    path.write_text(HEADER)
    cli(*options)
    time.sleep(0.05)
    {
        "another log grows": lambda: path.with_name("rows_2.csv").write_text(HEADER + "x,y,1\n"),
        "an old rotation is touched": lambda: old.chmod(0o600),
        "a rotation has no rows": lambda: path.with_name("rows.csv.1").write_text(HEADER),
    }[event]()
    path.write_text(HEADER + "b,c,2\n")
    remarks = cli(*options)[1]
    assert "Read 1 row" in remarks and "missing" not in remarks


@pytest.mark.parametrize("top", ["", HEADER])
def test_a_log_without_rows_is_rotated_twice_while_it_is_followed(path, top):
    path.write_text(top)
    with closing(open_stream(str(path), ReadPosition(), print, False)) as log:
        assert read(log) == top
        os.utime(path.rename(path.with_name("rows.csv.2")), (1e9, 1e9))
        path.with_name("rows.csv.1").write_text(HEADER + "a,b,1\n")
        path.write_text(HEADER + "b,c,2\n")
        assert read(log).replace(HEADER, "") == "a,b,1\nb,c,2\n"


def read(log):
    """All that there is to read now."""
    return "".join(lines.content.decode() for _ in range(8) if not log.ended and (lines := log.read()))


def test_a_growing_file_with_half_a_line_a_truncation_and_replacements(path):
    def replace(text):
        path.with_name("next").write_text(text)
        path.with_name("next").replace(path)

    path.write_text(HEADER + "a,b,1\nc,d,1")
    with closing(open_stream(str(path), ReadPosition(), (remarks := []).append, False)) as log:
        assert read(log) == HEADER + "a,b,1\n"
        append(path, "0\nd,e,11\n")
        assert read(log) == "c,d,10\nd,e,11\n"
        path.write_text("")
        assert read(log) == ""
        path.write_text(HEADER + "c,d,10\nd,e,11\ne,f,1")  # trimmed, in two steps
        assert read(log) == ""
        replace(HEADER + "c,d,10\nd,e,11\ne,f,12\n")  # a longer copy
        assert read(log) == "e,f,12\n"
        path.write_text("f,g,13\n")
        assert read(log) == "f,g,13\n"
        append(path, "g,h,14")
        replace("time,from,to\n15,h,i\n")
        assert read(log) == "g,h,14time,from,to\n15,h,i\n"
    assert ["trimmed" in remark for remark in remarks] == [True, False, False]


def test_the_next_file_may_have_its_columns_in_another_order(cli, path, tmp_path):
    options = ["follow", path, "--once", "--checkpoint", tmp_path / "state"]
    path.write_text(HEADER + "a,b,1\nb,c,2\n")
    cli(*options)
    path.write_text("time,from,to\n3,c,d\n4,d,e\n")
    assert cli(*options)[0][["label", "edges"]].values.tolist() == [[2, 2], [3, 3], [4, 4]]


def test_a_file_that_is_written_again_counts_no_row_twice(cli, path, tmp_path):
    options = [path, "--once", "--weights", "count", "--checkpoint", tmp_path / "state"]
    path.write_text(HEADER + "a,b,1\nb,c,2\nc,d,2\n")
    cli("follow", *options)
    path.write_text("from,to,time\na,b,1\nb,c,2\nc,d,2\nd,a,2\n")
    followed, remarks = cli("follow", *options)
    assert followed["entropy_1d"].tolist() == [2] and "truncated or replaced" in remarks
