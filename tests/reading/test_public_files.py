"""Files as their publishers saved them load with no option."""

import pytest

import incrse
from tests.reference import snapshots_of

COLLEGE = ["CollegeMsg.txt.gz", "out.opsahl-ucsocial", "ml_uci.csv", "collegemsg.csv.gz"]
CUMULATIVE = {
    **{f"formats/{name}": (59_835, 13_838) for name in COLLEGE},
    "formats/email-Eu-core-temporal.txt.gz": (332_334, 16_064),
    "formats/out.soc-sign-bitcoinalpha": (24_186, 14_124),
    "formats/ia-enron-employees.edges": (50_572, 1_526),
    "formats/reptilia-tortoise-network-pv.edges": (104, 66),
    "formats/soc-dolphins.mtx": (159, 159),
    "formats/DLT1 Edgelist.csv": (2_529, 1_724),
    "formats/hg_data_edges.xlsx": (662, 304),
    "contacts/workplace_InVS_tij.dat.zip": (9_827, 755),
    "contacts/primaryschool.csv.gz": (125_773, 8_317),
}


@pytest.mark.parametrize("name", CUMULATIVE)
def test_rows_and_pairs(public_data, name):
    graph = incrse.load(public_data / name)
    assert (graph.report.rows, graph.snapshot(-1).size()) == CUMULATIVE[name]
    assert graph.report.warnings == []


@pytest.mark.parametrize(
    ("name", "rows", "pairs"),
    [
        ("ht2009_15min.gexf.gz", 2_163, 2_163),
        ("edges_table_with_timeset_intervals.csv", 5, 2),
        ("edges_table_with_timeset_timestamps.csv", 5, 2),
    ],
)
def test_pairs_over_all_time(public_data, name, rows, pairs):
    graph = incrse.load(public_data / "formats" / name)
    assert (graph.report.rows, len(set().union(*snapshots_of(graph)))) == (rows, pairs)


def test_events_and_snapshot_files(public_data):
    report = incrse.load(public_data / "formats/sample_net_etiles.tsv").report
    assert (report.rows, report.left_out["self-loop"].count) == (45_820, 10_818)
    assert list(map(len, snapshots_of(incrse.load(public_data / "formats/asoiaf")))) == [684, 775, 1_008, 682, 760]


def test_the_four_college_files_are_one_graph(public_data):
    final = [incrse.track(incrse.load(public_data / "formats" / name)).steps[-1].entropy_1d for name in COLLEGE]
    assert final == pytest.approx([final[0]] * 4, abs=1e-12)


def test_the_classes_of_the_primary_school_are_found(public_data):
    folder = public_data / "contacts"
    graph = incrse.load(folder / "primaryschool.csv.gz", weights="count", groups=folder / "primaryschool_metadata.txt")
    assert len(graph.nodes) == 242
    assert incrse.evolution.agreement(incrse.track(graph, strategy="adaptive"))["nmi"].iloc[-1] > 0.8
