"""A reading that looks wrong gets a warning, in any order of the rows, and the option that it names settles it."""

import random
import re
import warnings
from itertools import permutations
from pathlib import Path

import pytest

import incrse
from incrse.graph.import_report import ReadingWarning
from incrse.ui.importing.labels import in_page_terms
from tests.reference import snapshots_of

SAMPLES = Path(__file__).parents[2] / "sample_data"
DOUBTFUL = {
    "dates": ("", "A,2020-01-01~B,2020-01-02", "dates.*--target", {"source": 1, "target": 2}),
    "relations": ("", "A likes Jazz~B likes Rock~C hates Pop~D likes Folk", "--target 3", {"source": 1, "target": 3}),
    "own label": ("id,name~", "1,Ana~2,Ben", "label.*--target", {"source": 1, "target": 2}),
    "groups of nodes": ("from,to,player1,player2~", "A,B,a,b~B,A,c,d~A,B,d,b~B,A,c,a", "--source player1",
                        {"source": 3, "target": 4}),
    "two times": ("u,v,time,timestamp~", "a,b,1,5~b,c,2,6~c,d,3,2", "--time timestamp", {"time": "Timestamp"}),
    "three alike": ("", "1 2 1~2 3 2~3 1 3", "--source 2 --target 3", {"source": 2, "target": 3}),
    "fractions": ("", "a b 0.5~b c 0.25", "--weights 3", {"weights": 3}),
    "unused time sets": ("from,to,spells~", 'A,B,"<[1, 2]>"~B,C,"<[2, 3]>"', "--time spells", {"time": "spells"}),
    "same names": ("from,to,cc~", "A,B,C~B,C,A", "'cc'.*same names", {"source": "from", "target": "to"}),
    "nominations": ("id,friend1,friend2~", "1,2,3~2,3,4~3,1,4~4,1,2", "adjacency-list", {"layout": "adjacency-list"}),
    "counts of two kinds": (",E1,E2,E3~", "A,2,0,1~B,0,5,1~C,1,1,0~D,3,1,1", "--layout matrix", {"layout": "matrix"}),
    "lists": ("from,to~", 'A,"B, C"~B,C', "--split ','", {"split": ","}),
    "unused years": ("from,to,obs~", "A,B,2010~B,C,2011", "--time obs", {"time": "obs"}),
    "unused waves": ("", "A,B,wave1~B,C,wave2", "--time 3", {"time": 3}),
    "unused end": ("from,to,date,left~", "A,B,2020-01,2021-01~B,C,2020-01,2020-05", "--end left", {"end": "left"}),
    "two numbers": ("", "A B 1 5~B C 2 3~C A 3 4", "column 4.*column 3.*--time", {"time": 3}),
    "weights or times": ("", "a b 1~b c 1~c d 1~a c 2~a d 2~b d 3~d e 7", "--weights 3", {"weights": 3}),
    "zeros": ("from,to,trade~", "A,B,0~B,C,7~A,C,0", "zeros.*--weights trade", {"weights": "trade"}),
    "spellings": ("from,to~", "Ana,ben~Ben,Ｃｙ~Cy,Ana.~Ben,Ana", "'Ana.'.*--merge-names", {"merge_names": True}),
    "title": ("Zed,Yan~", "A,B,1~B,C,2~C,A,2", "line 1.*title.*--no-header", {"header": False}),
}  # fmt: skip
SETTLED = {
    "dates": ([2], 2), "relations": ([4], 4), "own label": ([2], 2), "groups of nodes": ([4], 4),
    "two times": ([1, 2, 3], 3), "three alike": ([1, 2, 3], 3), "fractions": ([2], 0.75),
    "unused time sets": ([1, 2, 1], 1), "same names": ([2], 2), "nominations": ([6], 6),
    "counts of two kinds": ([9], 16), "lists": ([3], 3), "unused years": ([1, 2], 2), "unused waves": ([1, 2], 2),
    "unused end": ([2, 2, 1], 1), "two numbers": ([1, 2, 3], 3), "weights or times": ([7], 17), "zeros": ([1], 7),
    "spellings": ([3], 3), "title": ([1, 3], 3),
}  # fmt: skip
"""Once the advice is followed: the edges of each snapshot, and the last one's weight."""


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_doubt_is_raised_and_settled(load, kind):
    top, rows, warning, options = DOUBTFUL[kind]
    for order in (rows.split("~"), rows.split("~")[::-1]):
        text = (top + "~".join(order)).replace("~", "\n")
        with pytest.warns(ReadingWarning) as raised:
            report = load(text).report
        assert [str(item.message) for item in raised if item.category is ReadingWarning] == report.warnings
        assert any(re.search(warning, message) for message in report.warnings), report.warnings
        assert f"Warning: {report.warnings[0]}" in str(report)
        assert "--" not in in_page_terms(" ".join(report.warnings))
        settled = load(text, **options)
        snapshots = snapshots_of(settled)
        assert (list(map(len, snapshots)), sum(snapshots[-1].values())) == SETTLED[kind]
        assert settled.report.warnings == []


@pytest.mark.parametrize(
    "path",
    [path for path in SAMPLES.iterdir() if path.stem not in ("README", "make", "groups", "__pycache__")],
    ids=lambda path: path.name,
)
def test_the_sample_files_get_none(path):
    groups = None if path.stem == "league" else SAMPLES / "groups.csv"
    assert incrse.load(path, groups=groups).report.warnings == []


@pytest.mark.parametrize("columns", ["uvt", "tuv", "uvwt", "uvtw"])
@pytest.mark.parametrize("times", [5, 30, 400])
def test_the_order_of_rows_never_changes_the_verdict(load, columns, times):
    rng = random.Random(times)
    ends = (rng.sample(range(30), 2) for _ in range(500))
    rows = [{"u": u, "v": v, "t": rng.randrange(times), "w": rng.randint(1, 9)} for u, v in ends]

    def verdict(key):
        with warnings.catch_warnings(action="ignore"):
            text = "\n".join(" ".join(str(row[name]) for name in columns) for row in sorted(rows, key=key))
            report = load(text).report
        return report.columns, report.warnings

    found, doubts = verdict(lambda row: row["t"])
    assert verdict(lambda row: row["u"]) == verdict(lambda _: rng.random()) == (found, doubts)
    assert doubts or found["time"] == f"column {columns.index('t') + 1}"
    assert not doubts or columns != "uvt"


def test_merged_names_take_the_commonest_spelling(load):
    graph = load(
        "from,to,weight\nana,Ben,1\nAna.,Ben,2\nAna,Cy,4\nAna,ANA,8\nAna,Ｃｙ,16\nBen,Cy,1\n", merge_names=True
    )
    assert snapshots_of(graph) == [{("Ana", "Ben"): 3, ("Ana", "Cy"): 20, ("Ben", "Cy"): 1}]


def test_known_groups_that_cover_few_nodes(load):
    with pytest.warns(ReadingWarning, match="only 1 of the 3 nodes.*--groups"):
        load("from,to\na,b\nb,c\n", groups={"a": 1, "B": 1, "C": 2})


def test_a_failed_formula_is_no_node_and_no_comment(load):
    report = load("from,to\n#N/A,b\nb,#REF!\nb,c\n").report
    assert (report.pairs, str(report.left_out["a node is missing"])) == (1, "edges.csv line 2, 3")


def test_two_words_that_never_come_again_may_be_a_header(load):
    games = "".join(f"{one},{other}\n" for one, other in permutations(["Ana", "Ben", "Cy", "Dee", "Eli"], 2))
    with pytest.warns(ReadingWarning, match="line 1.*--header"):
        load("winner,loser\n" + games)
    assert load("winner,loser\n" + games, header=True).nodes == load(games).nodes
    assert load(games).report.warnings == []
