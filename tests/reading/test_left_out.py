"""Leaving out more than a few rows is a warning, unless nothing is lost by it."""

import networkx as nx
import numpy as np
import pytest

import incrse

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RING = "".join(f"n{at},n{(at + 1) % 20},1,1\n" for at in range(20))


@pytest.mark.parametrize(
    ("row", "reason"),
    [("n1,,1,1", "a node is missing"), ("n1,n5,,1", "no time"), ("n1,n1,1,1", "self-loop"), ("n1,n5,1,0", "weight 0")],
)
def test_a_few_rows_are_a_line_of_the_report_and_more_a_warning(load, row, reason):
    few, more = (load("source,target,time,weight\n" + RING + f"{row}\n" * count).report for count in (5, 6))
    assert (few.left_out[reason].count, few.warnings) == (5, [])
    assert [text.partition(":")[0] for text in more.warnings] == [f"Left out 6 of 26 rows ({reason})"]


def test_a_small_share_of_self_loops_is_usual(load):
    assert load("source,target,time,weight\n" + RING * 3 + "n1,n1,1,1\n" * 9).report.warnings == []


def test_the_diagonal_and_the_zeros_of_all_pairs_are_no_loss(load):
    matrix = nx.to_numpy_array(nx.cycle_graph(9)) + np.eye(9)
    assert incrse.load(matrix).report.warnings == []
    rows = "".join(f"n{u},n{v},{weight}\n" for (u, v), weight in np.ndenumerate(matrix))
    assert load("source,target,weight\n" + rows).report.warnings == []


def test_rows_that_fall_between_two_cuts_are_a_warning(load):
    graph = load("source,target,time\n" + "".join(f"a,b,{time}\n" for time in range(20)), every=10, window=2)
    assert graph.report.warnings[0].startswith("16 rows are in no snapshot")
