"""`incrse follow`, against `incrse run` on the same rows."""

import io
import json
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.cli import main
from incrse.engine.settings import Settings
from incrse.graph.options import Cutting
from incrse.live import streams
from incrse.live.follower import Follower
from incrse.reading.options import Reading

HEADER = "source,target,time\n"


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        code, (output, remarks) = main(list(map(str, arguments))), capsys.readouterr()
        return pd.read_csv(io.StringIO(output)) if output else code, remarks

    return call


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rows.csv"


def stream(count=900, seed=0, kind="plain"):
    """Lines in order of time, with gaps, about groups whose nodes come and go."""
    rng, now, lines = random.Random(seed), 3, []
    for at in range(count):
        now += rng.choices([0, 1, 45], [800, 200, 3])[0]
        group = rng.randrange(4)
        u, v = (
            f"n{(at // 60 + rng.randrange(6)) * 4 + (group if rng.random() < 0.9 else rng.randrange(4))}" for _ in "uv"
        )
        weight = round(rng.random() + 0.1, 3)
        cells = {
            "plain": [now],
            "dates": [pd.Timestamp("2024-01-20 09:10") + pd.Timedelta(hours=7 * now)],
            "weights": [now, weight],
            "signs": [now, weight, rng.choice("+++-")],
            "intervals": [now, now + rng.randrange(25) if rng.random() < 0.99 else "", weight],
        }[kind]
        lines.append(",".join(map(str, [u, v, *cells])) + "\n")
    titles = {"weights": "time,weight", "signs": "time,weight,op", "intervals": "start,end,weight"}
    return [f"source,target,{titles.get(kind, 'time')}\n", *lines]


def assert_same(followed, expected):
    columns = expected.columns.drop("seconds")
    pd.testing.assert_frame_equal(
        followed.reset_index()[columns], expected[columns], check_dtype=False, atol=1e-9, rtol=0
    )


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
    monkeypatch.setattr(streams, "_BLOCK", 2500)
    path.write_text("".join(stream(kind=kind)))
    assert_same(cli("follow", path, "--once", *options.split())[0], cli("run", path, *options.split())[0])


@pytest.mark.parametrize(
    ("kind", "count", "options"),
    [
        ("dates", 900, "--every 1mo --window 1mo --weights count"),
        ("dates", 900, "--every 2d --half-life 1d --skip-empty --strategy naive"),
        ("plain", 150, ""),
        ("signs", 150, "--window 5"),
        ("plain", 150, "--half-life 2"),
    ],
)
def test_dates_and_distinct_times_are_cut_as_by_run(cli, path, kind, count, options):
    path.write_text("".join(stream(count, kind=kind)))
    assert_same(cli("follow", path, "--once", *options.split())[0], cli("run", path, *options.split())[0])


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
    monkeypatch.setattr(streams, "_BLOCK", 50)
    rows = ["Tags", "from;to;time;weight", "Zoë;#a;1;1,5", *(f"#a;n{at};{at};1,25{at}" for at in range(1, 10))]
    path.write_bytes("\r\n".join(rows).encode("utf-8-sig"))
    assert_same(cli("follow", path, "--once")[0], cli("run", path)[0])


def test_one_odd_time_does_not_change_what_the_others_mean(cli, path, monkeypatch):
    monkeypatch.setattr(streams, "_BLOCK", 60)
    path.write_text(HEADER + "a,b,13/01/2024\nb,c,14/01/2024\na,c,01/02/2024\nc,d,02/28/2024\nd,e,02/02/2024\n")
    followed, remarks = cli("follow", path, "--once")
    assert followed["label"].tolist() == ["2024-01-13", "2024-01-14", "2024-02-01", "2024-02-02"]
    assert "line 5" in remarks
    path.write_text(HEADER + "a,b,01/01/2024\n" * 4 + "c,d,02/01/2024\n" * 4)
    assert "--date-order" in cli("follow", path, "--once")[1]


@pytest.mark.parametrize(("kind", "option"), [("signs", "--window"), ("intervals", "--half-life")])
def test_a_checkpoint_resumes_from_any_byte(cli, path, tmp_path, kind, option):
    content, parts = "".join(stream(kind=kind)), []
    options = [path, "--every", 10, option, 15, "--strategy", "adaptive", "--height", 3]
    for stop in [0, 5, 27, 40, *sorted(random.Random(0).sample(range(len(content)), 6)), len(content)]:
        path.write_text(content[:stop])  # mostly in the middle of a line
        followed, remarks = cli("follow", *options, "--once", "--checkpoint", tmp_path / "state")
        parts += [] if isinstance(followed, int) else [followed]
    closed = [part[part["closed"]] for part in parts[:-1]]
    assert_same(pd.concat([*closed, parts[-1]]), cli("run", *options)[0])
    assert "Read 900 rows" in remarks
    code, remarks = cli("follow", *options[:-2], "--once", "--checkpoint", tmp_path / "state")
    assert code == 1 and "was made with --height 3" in remarks
    (tmp_path / "state").write_bytes((tmp_path / "state").read_bytes()[:-300])
    assert "damaged" in cli("follow", *options, "--once", "--checkpoint", tmp_path / "state")[1]


def test_a_checkpoint_of_version_1_still_resumes(cli, tmp_path):
    root = Path(__file__).parents[2]
    shutil.copy(root / "tests/stored/checkpoint-1.incrse", tmp_path / "state")
    path = tmp_path / "rows.csv"
    path.write_text(HEADER + "a,b,1\nb,c,1\nc,a,2\nc,d,3\n" + "d,e,3\ne,a,4\n")  # it had read the first part
    options = [path, "--every", 1, "--half-life", 2]
    followed, remarks = cli("follow", *options, "--once", "--checkpoint", tmp_path / "state")
    assert_same(followed, cli("run", *options)[0][2:].reset_index(drop=True))
    assert "Resuming after rows.csv line 5" in remarks


@pytest.mark.parametrize("again", [True, False])
def test_standard_input_may_resume_with_everything_or_with_the_rest(cli, path, tmp_path, monkeypatch, again):
    lines, parts = stream(), []
    for part in (lines[:400], lines if again else lines[400:]):
        path.write_text("".join(part))
        with path.open() as file:
            monkeypatch.setattr(sys, "stdin", file)
            parts.append(cli("follow", "-", "--every", 10, "--checkpoint", tmp_path / "state")[0])
    path.write_text("".join(lines))
    assert_same(pd.concat([parts[0][:-1], parts[1]]), cli("run", path, "--every", 10)[0])


class Live:
    """The command in a process of its own."""

    def __init__(self, folder, *arguments):
        self.output, self.remarks = folder / "output", folder / "remarks"
        command = [sys.executable, "-m", "incrse", "follow", "--format", "jsonl", *map(str, arguments)]
        with self.output.open("ab") as output, self.remarks.open("ab") as remarks:
            self.process = subprocess.Popen(command, stdout=output, stderr=remarks)

    def rows(self):
        return [json.loads(line) for line in self.output.read_text().split("\n")[:-1]]

    def wait_for(self, holds):
        deadline = time.monotonic() + 180
        while not holds():
            assert self.process.poll() is None and time.monotonic() < deadline, self.remarks.read_text()
            time.sleep(0.01)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def test_a_growing_file_with_half_a_line_a_truncation_and_a_replacement(path, tmp_path):
    path.write_text(HEADER + "a,b,1\nb,c,2\nc,d,1")
    with Live(tmp_path, path) as live:
        live.wait_for(live.rows)
        append(path, "0\nd,e,11\n")
        live.wait_for(lambda: len(live.rows()) == 3)
        path.write_text("e,f,12\n")
        live.wait_for(lambda: len(live.rows()) == 4)
        append(path, "f,g,12\n")
        (tmp_path / "next").write_text("time,from,to\n13,g,h\n14,h,i\n")
        (tmp_path / "next").replace(path)
        live.wait_for(lambda: len(live.rows()) == 6)
    assert [(row["label"], row["edges"]) for row in live.rows()] == [
        ("1", 1), ("2", 2), ("10", 3), ("11", 4), ("12", 6), ("13", 7)
    ]  # fmt: skip
    assert live.remarks.read_text().count("truncated or replaced") == 2


def test_a_file_that_is_written_again_counts_no_row_twice(cli, path, tmp_path):
    options = [path, "--once", "--weights", "count", "--checkpoint", tmp_path / "state"]
    path.write_text(HEADER + "a,b,1\nb,c,2\nc,d,2\n")
    cli("follow", *options)
    path.write_text("from,to,time\na,b,1\nb,c,2\nc,d,2\nd,a,2\n")
    followed, remarks = cli("follow", *options)
    assert followed["entropy_1d"].tolist() == [2] and "truncated or replaced" in remarks


def test_being_killed_loses_no_row_and_counts_none_twice(cli, path, tmp_path):
    lines = stream(4000, kind="weights")
    options = [path, "--every", 4, "--half-life", 9, "--strategy", "adaptive"]
    path.write_text("".join(lines[:700]))
    for count, more in ((80, lines[700:2200]), (200, lines[2200:])):
        with Live(tmp_path, *options, "--checkpoint", tmp_path / "state") as live:
            live.wait_for(live.rows)
            append(path, "".join(more))
            live.wait_for(lambda: len(live.rows()) > count)  # noqa: B023
    last, remarks = cli("follow", *options, "--once", "--checkpoint", tmp_path / "state")
    rows = pd.concat([pd.DataFrame(live.rows()), last])
    assert rows["snapshot"].duplicated().sum() <= 2  # a kill may fall between printing a row and noting that
    assert_same(rows.drop_duplicates("snapshot").fillna(np.nan).infer_objects(), cli("run", *options)[0])
    assert "Read 4,000 rows" in remarks


@pytest.mark.parametrize("cutting", [Cutting(every=1, window=3), Cutting(every=1, half_life=0.5)])
def test_nodes_and_groups_that_have_gone_are_forgotten(cutting):
    rows = [(f"a{at}", f"b{at}", at // 20) for at in range(4000)]
    follower = Follower(Reading(), cutting, Settings(height=3), print)
    text = HEADER + "".join(f"{u},{v},{at}\n" for u, v, at in rows)
    lines = text.encode().splitlines(keepends=True)
    blocks = (streams.Lines(b"".join(lines[at : at + 40]), at + 1) for at in range(0, len(lines), 40))
    followed = pd.DataFrame([*(row for block in blocks for row in follower.take("rows", block)), *follower.finish()])
    graph = incrse.load(io.StringIO(text), every=1, window=cutting.window, half_life=cutting.half_life)
    assert followed["entropy"].tolist() == pytest.approx(incrse.track(graph, height=3).to_frame()["entropy"].tolist())
    assert len(follower.graph.keys) <= 300 and follower.graph.stepper.store.next_id < 2500
    assert len(follower.graph.ledger.rows.pair) + len(follower.graph.ledger.faded.pair) <= 100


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
