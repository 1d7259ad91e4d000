import io
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import incrse
from incrse.cli import main

SAMPLES = Path(__file__).parents[2] / "sample_data"
COLUMNS = (
    "snapshot,nodes,edges,communities,entropy,entropy_1d,global_invariant,local_difference,lower_bound,upper_bound,"
    "shift_gain,shifts,iterations,status,seconds"
)


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return call


def table(output):
    return pd.read_csv(io.StringIO(output))


def test_run_prints_what_the_library_computes(cli):
    code, output, remarks = cli(
        "run", SAMPLES / "events.tsv", "--strategy", "sequential", "--groups", SAMPLES / "groups.csv"
    )
    expected = incrse.track(incrse.load(SAMPLES / "events.tsv"), strategy="sequential").to_frame()
    assert code == 0 and output.startswith(COLUMNS)
    assert table(output)["entropy"].tolist() == pytest.approx(expected["entropy"].tolist())
    assert table(output)["nmi"][0] == pytest.approx(1)
    assert list(table(output))[-5:] == ["label", "nmi", "ari", "general_lower", "general_upper"]
    assert "Read 211 rows" in remarks and "no bounds" in remarks


def test_generate_run_save_and_diagnose(cli, tmp_path):
    graph, case = tmp_path / "noise.csv", tmp_path / "case.json"
    graph.write_text(cli("generate", "noise")[1])
    saves = [f"--save={tmp_path / name}" for name in ("a.html", "a.png", "a.svg", "a.gexf", "a.xlsx")]
    statuses = table(cli("run", graph, "--threshold", "25%", *saves)[1])["status"]
    assert "held" in set(statuses) and len(list(tmp_path.iterdir())) == 6

    code, words, _ = cli("diagnose", graph, "--snapshot", 12, "--save", case)
    assert code == 0 and str(incrse.diagnose(incrse.track(incrse.generate("noise")), 12)) in words
    assert cli("diagnose", case)[1] == words
    assert "Converged" in cli("diagnose", case, "--strategy", "sequential")[1]


def test_a_saved_run_opens_wherever_a_file_does(cli, tmp_path):
    path = tmp_path / "noise.incrse"
    first = cli("run", "--sample", "noise", "--height", 3, "--wake", "after", "--save", path)[1]
    assert cli("run", path)[1] == first  # the times too, so nothing was done again
    assert cli("diagnose", path)[1] == cli("diagnose", "--sample", "noise", "--height", 3, "--wake", "after")[1]
    expected = incrse.track(incrse.generate("noise"), strategy="sequential", height=3).to_frame()["entropy"]
    assert table(cli("run", path, "--strategy", "sequential")[1])["entropy"].tolist() == pytest.approx(
        expected.tolist()
    )
    assert len(table(cli("experiment", "iterations", path)[1])) == 4
    path.write_bytes(path.read_bytes()[:-40])
    assert cli("run", path) == (1, "", "incrse: noise.incrse: the file is damaged or cut off.\n")


def test_the_memberships_of_one_level(cli):
    rows = table(cli("run", "--sample", "merge", "--height", 3, "--table", "memberships", "--level", -1)[1])
    expected = incrse.track(incrse.generate("merge"), height=3).memberships()
    assert (
        list(rows) == ["snapshot", "node", "community"] and rows["community"].tolist() == expected["level_1"].tolist()
    )


def test_turning_points_are_a_table(cli):
    rows = table(cli("run", "--sample", "term", "--table", "turning-points")[1])
    expected = incrse.evolution.turning_points(incrse.track(incrse.generate("term")))
    assert (
        len(rows) and rows[["snapshot", "summary"]].values.tolist() == expected[["snapshot", "summary"]].values.tolist()
    )


def test_a_warning_is_printed_once(cli, tmp_path, recwarn):
    (tmp_path / "edges.csv").write_text("source,target\nAnn,Bo\nann,Cy\nBo,Cy\n")
    code, _, remarks = cli("run", tmp_path / "edges.csv")
    assert code == 0 and remarks.count("Warning:") == 1 and "--merge-names" in remarks and not recwarn


def test_experiments_print_csv(cli):
    assert table(cli("experiment", "iterations", SAMPLES / "arrivals.csv")[1])["updates"].tolist() == [5] * 4
    assert len(table(cli("experiment", "convergence")[1])) == 9


def test_directed(cli, public_data):
    _, output, remarks = cli("run", public_data / "formats/email-Eu-core-temporal.txt.gz", "--directed")
    assert table(output).iloc[-1][["nodes", "status"]].tolist() == [803, "settled"]  # the size that SNAP publishes
    assert "leaves out 183 of 986 nodes" in remarks


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "missing.csv"], "missing.csv: No such file"),
        (["run"], "Give a FILE"),
        (["run", "--sample", "drift", "--strategy", "best"], "invalid choice"),
        (["run", SAMPLES / "arrivals.csv", "--iterations", "0"], "at least 1"),
        (["run", "--sample", "drift", "--teleport", "0.1"], "does not apply"),
        (["run", SAMPLES / "arrivals.csv", "--time", "nope"], "no column 'nope'"),
        (["run", SAMPLES / "arrivals.csv", "--save", SAMPLES / "arrivals.csv"], "already an input"),
        (["run", "--sample", "drift", "--save", "no/such/a.html"], "no folder"),
        (["run", "--sample", "drift", "--height", "7"], "from 2 to 6"),
        (["run", "--sample", "drift", "--level", "0"], "does not apply"),
        (["diagnose", "--sample", "drift", "--snapshot", "99"], "no snapshot 99"),
        (["experiment", "noise", "x.csv"], "makes its own graphs"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, message):
    code, output, remarks = cli(*arguments)
    assert code != 0 and output == ""
    assert message in remarks and remarks.count("\n") == 1


def test_help_loads_nothing_heavy():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "incrse", "--help"], capture_output=True, text=True
    )
    assert "diagnose" in result.stdout and "numpy" not in result.stderr
