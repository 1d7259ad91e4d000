import csv
import inspect
import io
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.cli import main
from incrse.cli.options import READING, TRACKING
from incrse.cli.parser import build_parser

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


@pytest.mark.parametrize("name", ["switches", "nodes", "confidence"])
def test_tables_about_nodes(cli, name):
    run = incrse.track(incrse.generate("defect"))
    expected = incrse.evolution.confidence(run, 2) if name == "confidence" else getattr(incrse.evolution, name)(run)
    rows = table(cli("run", "--sample", "defect", "--table", name, "--snapshot", 2)[1])
    assert len(rows) and list(rows) == list(expected) and rows["node"].tolist() == list(map(int, expected["node"]))


def test_a_name_with_a_carriage_return_begins_no_row(cli, tmp_path):
    incrse.save(incrse.track(incrse.load(nx.path_graph(["a\r=1+1", "b", "c"]))), tmp_path / "run.incrse")
    output = cli("run", tmp_path / "run.incrse", "--table", "memberships")[1]
    assert sorted(row[1] for row in csv.reader(io.StringIO(output, newline=""))) == ["a\r=1+1", "b", "c", "node"]


def test_diagnose_reads_a_graph_in_json(cli, tmp_path):
    links = [{"source": u, "target": v, "time": at // 3} for at, (u, v) in enumerate(["ab", "bc", "ca", "cd", "de"])]
    (tmp_path / "graph.json").write_text(json.dumps({"nodes": [{"id": name} for name in "abcde"], "links": links}))
    code, words, _ = cli("diagnose", tmp_path / "graph.json")
    assert code == 0 and str(incrse.diagnose(incrse.track(incrse.load(tmp_path / "graph.json")), 1)) in words


@pytest.fixture
def contacts(tmp_path):
    """Four groups of ten on six days, with three kinds of relation."""
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(10, size=(900, 2)) + 10 * rng.integers(4, size=(900, 1)), columns=["from", "to"])
    rows.loc[::15, "to"] = rng.integers(40, size=60)
    rows = rows.assign(time=rows.index // 150, weight=rng.integers(1, 4, 900), tie=rng.choice(["a", "b", "c, d"], 900))
    rows[rows["from"] != rows["to"]].to_csv(tmp_path / "contacts.csv", index=False)
    return tmp_path / "contacts.csv"


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (["--half-life", 1, "--hindsight"], {"half_life": 1, "hindsight": True}),
        (["--where", 'tie=a,"c, d"', "--where", "weight=1"], {"where": {"tie": ["a", "c, d"], "weight": 1}}),
        (["--where", "tie=a", "--where", "tie=b"], {"where": {"tie": ["a", "b"]}}),
        (["--project", "target"], {"project": "target"}),
        (["--min-weight", 2, "--nearest", 2], {"min_weight": 2, "nearest": 2}),
    ],
)
def test_flags_are_the_options_of_load(cli, contacts, flags, options):
    expected = incrse.track(incrse.load(contacts, **options)).to_frame()
    assert table(cli("run", contacts, *flags)[1])["entropy"].tolist() == pytest.approx(expected["entropy"].tolist())


def test_every_option_of_load_and_track_has_a_flag_that_is_passed_on():
    load, track = (inspect.signature(function).parameters.keys() for function in (incrse.load, incrse.track))
    assert set(READING) == load - {"data", "directed"}
    assert set(TRACKING) == track - {"graph", "partition", "progress"}
    assert {*READING, *TRACKING} <= vars(build_parser().parse_args(["run"])).keys()


def test_k_says_which_coarseness_it_picked(cli, contacts, tmp_path):
    _, output, remarks = cli("run", contacts, "--strategy", "adaptive", "--k", 2, "--save", tmp_path / "run.incrse")
    picked = re.search(r"picked --coarseness (\S+)\.", remarks)[1]
    again = table(cli("run", contacts, "--strategy", "adaptive", "--coarseness", picked)[1])
    assert table(output)["communities"].median() == 2 and table(output)["entropy"].equals(again["entropy"])
    assert table(cli("run", tmp_path / "run.incrse", "--k", 4)[1])["communities"].median() == 4


@pytest.mark.parametrize(
    "text", ["0,team\n10,team\n1,y\n", "pupil,house\n0,x\n10,x\n1,y\n", "group,id\nx,0\nx,10\ny,1\n"]
)
def test_fixed_nodes_come_from_a_file(cli, contacts, tmp_path, text):
    (tmp_path / "fixed.csv").write_text(text)
    for data in ([contacts], ["--sample", "drift"]):
        rows = table(cli("run", *data, "--fixed", tmp_path / "fixed.csv", "--table", "memberships")[1])
        groups = rows.pivot(index="snapshot", columns="node", values="community")
        assert (groups[0] == groups[10]).all() and (groups[0] != groups[1]).all()


def test_auto_reads_fixed_nodes_and_names_their_file(cli, contacts, tmp_path):
    (fixed := tmp_path / "fixed.csv").write_text("pupil,house\n0,x\n10,x\n")
    _, output, remarks = cli("run", contacts, "--auto", "--fixed", fixed, "--window", 1, "--coarseness", 1)
    repeated = cli("run", contacts, *shlex.split(re.search(r"To repeat it: (.*)", remarks)[1]))[1]
    assert table(repeated)["entropy"].equals(table(output)["entropy"]) and "no node 'pupil'" in remarks


def test_what_a_saved_run_cannot_give_is_refused(cli, contacts, tmp_path):
    cli("run", contacts, "--every", 2, "--half-life", 2, "--hindsight", "--save", saved := tmp_path / "run.incrse")
    assert "saved with hindsight" in cli("run", saved, "--no-hindsight")[2]
    assert "Give --every" in cli("follow", contacts, "--once", "--like", saved)[2]
    assert len(table(cli("follow", contacts, "--once", "--like", saved, "--every", 2)[1])) == 3
    for flags in (["--min-weight", 0], ["--merge-names"]):
        cli("run", contacts, "--auto", "--window", 1, "--coarseness", 1, "--height", 2, *flags, "--save", saved)
        assert f"made with {flags[0]}, which cannot" in cli("follow", contacts, "--once", "--like", saved)[2]


def test_auto_keeps_what_is_given_and_follow_takes_its_choice(cli, contacts, tmp_path):
    assert cli("run", contacts)[2].count("--auto") == 1
    auto = [contacts, "--auto", "--half-life", 2, "--height", 2, "--weights", "none"]
    _, output, remarks = cli("run", *auto, "--save", tmp_path / "run.incrse")
    expected = incrse.discover(contacts, half_life=2, height=2, weights="none")
    assert table(output)["entropy"].tolist() == pytest.approx(expected.to_frame()["entropy"].tolist())
    assert "Chosen for this data" in remarks and "With --auto" not in remarks
    repeated = table(cli("run", contacts, *shlex.split(re.search(r"To repeat it: (.*)", remarks)[1]))[1])
    assert repeated["entropy"].equals(table(output)["entropy"])

    _, followed, remarks = cli("follow", contacts, "--once", "--like", tmp_path / "run.incrse")
    past = incrse.track(expected.graph.without_hindsight, **expected.choice.attrs["track"]).to_frame()
    assert table(followed)["entropy"].tolist() == pytest.approx(past["entropy"].tolist()) and "hindsight" in remarks
    cli("run", *auto, "--coarseness", 1, "--no-hindsight", "--save", tmp_path / "past.incrse")
    assert incrse.Run.load(tmp_path / "past.incrse").graph.without_hindsight is None


def test_follow_takes_the_tracking_of_any_run_and_flags_come_first(cli, contacts, tmp_path):
    (tmp_path / "fixed.csv").write_text("0,x\n10,x\n1,y\n")
    flags = ["--strategy", "adaptive", "--coarseness", 2, "--fixed", tmp_path / "fixed.csv"]
    cli("run", contacts, *flags, "--save", tmp_path / "run.incrse")
    more = ["--height", 3, "--window", 2, "--where", "tie=a,b"]
    followed = table(cli("follow", contacts, "--once", "--like", tmp_path / "run.incrse", *more)[1])
    assert followed["entropy"].tolist() == pytest.approx(
        table(cli("run", contacts, *flags, *more)[1])["entropy"].tolist()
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
        (["run", "--sample", "drift", "--directed", "--auto"], "does not apply"),
        (["run", SAMPLES / "arrivals.csv", "--where", "friend"], "needs COLUMN=VALUE"),
        (["run", "--sample", "drift", "--fixed", SAMPLES / "missing.csv"], "No such file"),
        (["follow", "--hindsight", SAMPLES / "arrivals.csv"], "yet to come"),
        (["follow", SAMPLES / "arrivals.csv", "--min-weight", "0"], "cannot be followed"),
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
