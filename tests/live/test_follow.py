"""`incrse follow`, against `incrse run` on the same rows."""

import io

import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.engine.settings import Settings
from incrse.graph.options import Cutting
from incrse.live import streams
from incrse.live.follower import Follower
from incrse.reading.options import ReadOptions
from tests.live.following import HEADER, assert_same, stream


@pytest.mark.parametrize("kind", ["plain", "weights", "signs", "intervals"])
@pytest.mark.parametrize(
    "options",
    [
        "--every 10",
        "--every 7 --window 20 --strategy adaptive --height 3",
        "--every 10 --window 4 --skip-empty --wake after",
        "--every 5 --half-life 3 --strategy adaptive",
        "--every 5 --half-life 6 --skip-empty --strategy sequential --height 4",
    ],
)
def test_the_rows_are_those_of_run(cli, path, monkeypatch, kind, options):
    monkeypatch.setattr(streams, "BLOCK", 2500)
    path.write_text("".join(stream(450, kind=kind)))
    assert_same(cli("follow", path, "--once", *options.split())[0], cli("run", path, *options.split())[0])


@pytest.mark.parametrize(
    ("kind", "count", "options"),
    [
        ("dates", 900, "--every 1mo --window 1mo --weights count"),
        ("dates", 900, "--every 2d --half-life 1d --skip-empty --strategy naive"),
        ("dates", 900, "--every 1mo --start 2024-01-31 --half-life 1mo --skip-empty"),
        ("intervals", 300, "--every 10 --start 27"),
        ("weights", 300, "--every 10 --start 27 --window 15 --coarseness 2"),
        ("plain", 150, ""),
        ("signs", 150, "--window 5"),
        ("plain", 150, "--half-life 2"),
    ],
)
def test_dates_and_distinct_times_are_cut_as_by_run(cli, path, kind, count, options):
    path.write_text("".join(stream(count, kind=kind)))
    assert_same(cli("follow", path, "--once", *options.split())[0], cli("run", path, *options.split())[0])


def test_a_start_before_the_table_still_places_the_cuts(cli, path):
    path.write_text(HEADER + "a,b,95\nb,c,99\nc,d,104\n")
    assert cli("follow", path, "--once", "--every", 10, "--start", 3)[0]["label"].tolist() == [
        "before 103",
        "before 113",
    ]


def test_real_contacts_without_a_header(cli, public_data):
    options = [public_data / "contacts/primaryschool.csv.gz", "--every", "1h", "--half-life", "1d", "--skip-empty"]
    options += ["--strategy", "adaptive", "--height", 3]
    assert_same(
        cli("follow", "--once", *options)[0], cli("run", *options)[0].drop(columns=["nmi", "ari"], errors="ignore")
    )


def test_a_change_of_groups_is_flagged_when_it_happens_and_across_a_resume(cli, path, tmp_path):
    rng, rows = np.random.default_rng(0), []
    for now in range(30):
        groups = np.roll(np.arange(200), 8 * (now >= 20)).reshape(5, 40)
        rows += [f"{u},{v},{now}\n" for _ in range(120) for u, v in (rng.choice(group, 2) for group in groups)]
    options, parts = [path, "--once", "--every", 1, "--window", 2], []
    for count in (20 * 600 + 5, len(rows)):
        path.write_text(HEADER + "".join(rows[:count]))
        parts.append(cli("follow", *options, "--checkpoint", tmp_path / "state")[0])
    followed = cli("follow", *options)[0]
    assert followed["snapshot"][followed["turning_point"]].tolist() == [20]
    assert_same(pd.concat([parts[0][:-1], parts[1]]), followed)


def test_late_and_bad_rows_are_reported_and_change_nothing(cli, path):
    lines = stream(kind="weights")
    path.write_text("".join(lines))
    expected = cli("run", path, "--every", 10)[0]
    bad = {
        "a,b,4,1": "late",
        "a,b,soon,1": "no time like the others",
        "a,,99,1": "a node is missing",
        "a,b,99,-1": "no usable weight",
        '"a,b,99,1': "not a row",
        "a,b,99999999,1": "far ahead of the rest",
        "a" * (3 << 20): "not a row",
    }
    for at, line in enumerate(bad):
        lines.insert(500 + 10 * at, line + "\n")
    lines.insert(700, lines[0])
    path.write_text("".join(lines))
    followed, remarks = cli("follow", path, "--once", "--every", 10)
    assert_same(followed, expected)
    for at, reason in enumerate(bad.values()):
        assert f"({reason}): rows.csv line {501 + 10 * at}\n" in remarks
    assert "Read 907 rows" in remarks


def test_what_the_top_settled_holds_for_later_lines(cli, path, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK", 50)
    rows = ["Tags", "from;to;time;weight", "Zoë;#a;1;1,5", *(f"#a;n{at};{at};1,25{at}" for at in range(1, 10))]
    path.write_bytes("\r\n".join(rows).encode("utf-8-sig"))
    assert_same(cli("follow", path, "--once")[0], cli("run", path)[0])


def test_one_odd_time_does_not_change_what_the_others_mean(cli, path, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK", 60)
    path.write_text(HEADER + "a,b,13/01/2024\nb,c,14/01/2024\na,c,01/02/2024\nc,d,02/28/2024\nd,e,02/02/2024\n")
    followed, remarks = cli("follow", path, "--once")
    assert followed["label"].tolist() == ["2024-01-13", "2024-01-14", "2024-02-01", "2024-02-02"]
    assert "line 5" in remarks
    path.write_text(HEADER + "a,b,01/01/2024\n" * 4 + "c,d,02/01/2024\n" * 4)
    assert "--date-order" in cli("follow", path, "--once")[1]


@pytest.mark.parametrize("cutting", [Cutting(every=1, window=3), Cutting(every=1, half_life=0.5)])
def test_nodes_and_groups_that_have_gone_are_forgotten(cutting):
    rows = [(f"a{at}", f"b{at}", at // 20) for at in range(4000)]
    follower = Follower(ReadOptions(), cutting, Settings(height=3), print)
    text = HEADER + "".join(f"{u},{v},{at}\n" for u, v, at in rows)
    lines = text.encode().splitlines(keepends=True)
    blocks = (streams.Lines(b"".join(lines[at : at + 40]), at + 1) for at in range(0, len(lines), 40))
    followed = pd.DataFrame(
        [*(row for block in blocks for row in follower.read("rows", block)), *follower.finish("rows")]
    )
    graph = incrse.load(io.StringIO(text), every=1, window=cutting.window, half_life=cutting.half_life)
    assert followed["entropy"].tolist() == pytest.approx(incrse.track(graph, height=3).to_frame()["entropy"].tolist())
    assert len(follower.graph.keys) <= 300 and follower.graph.engine.data.next_id < 2500
    assert len(follower.graph.pair_weights.rows.pair) + len(follower.graph.pair_weights.faded.pair) <= 100


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("source,target\na,b\n", [], "needs one time"),
        (HEADER + "a,b,1\n", ["--time", "when"], "no column 'when'"),
        (HEADER + "a,b,1\n", ["--every", "1mo"], "needs dates"),
        ("source,target,start,end\na,b,1,2\n", [], "only with --every"),
        ("<gexf>\n</gexf>\n", [], "only a plain table"),
        (HEADER, ["--checkpoint", "no/such/state"], "could not be written"),
    ],
)
def test_what_cannot_be_followed_gets_one_line(cli, path, content, options, message):
    path.write_text(content)
    code, remarks = cli("follow", path, "--once", *options)
    assert code == 1 and message in remarks and remarks.count("\n") == 1


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (HEADER + "a,b,1\nb,c,1\nc,#N/A,2\nc,d,2\n", []),
        ("source,target,start,end\na,b,2001,2002\nb,c,2002,9999\nc,d,2003,2004\n", ["--every", 1]),
        ("source,target,start,end\na,b,1,2\nb,c,2,Infinity\nc,d,3,+Inf\nd,e,3,4\n", ["--every", 1]),
    ],
    ids=["a failed formula", "the year 9999", "infinity"],
)
def test_placeholders_mean_what_they_do_to_run(cli, path, content, options):
    path.write_text(content)
    assert_same(cli("follow", path, "--once", *options)[0], cli("run", path, *options)[0])
