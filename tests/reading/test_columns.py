"""Columns are chosen by evidence, and a rival is named with the options that select it."""

import csv
import json
import re
import warnings
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import incrse
from tests.reading.wide_tables import TABLES, Table
from tests.reference import snapshots_of

pytestmark = pytest.mark.filterwarnings("ignore::incrse.graph.import_report.ReadingWarning")

FOLDER = Path(__file__).with_name("tables")
with (FOLDER / "expected.tsv").open(encoding="utf-8") as table:
    EXPECTED = {row["file"]: row for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)}
WARNED = {
    "timed-and-second-network.paj": "network",
    "two-wide-series.csv": "'townflow'.*'town_orig'.*zoneflow",
}


def chosen(report):
    titles = (report.columns[role] for role in ("source", "target", "time") if role in report.columns)
    return " ".join(title.replace(" and ", "+").replace(" ", "_") for title in titles)


def places(report):
    return [at for role in ("source", "target", "time") for at in report.positions.get(role, [])]


def options_in(advice):
    return {flag: int(value) if value.isdecimal() else value for flag, value in re.findall(r"--(\w+) (\S+)", advice)}


@pytest.mark.parametrize("name", TABLES)
def test_wide_tables(load, name):
    table = TABLES[name]
    report = load(table.text()).report
    doubts = [text for text in report.warnings if "Left out" not in text]
    assert chosen(report) == table.meant
    assert table.rival in doubts[0] if table.rival else doubts == []


@pytest.mark.parametrize("name", [name for name, table in TABLES.items() if table.rival and " " not in table.rival])
def test_the_options_of_a_warning_select_the_rival_or_keep_the_reading(load, name):
    table = TABLES[name]
    first = load(table.text()).report
    other, same = re.search("Use (.*) for that, or (.*) to keep", first.warnings[0]).groups()
    selected, kept = (load(table.text(), **options_in(advice)).report for advice in (other, same))
    assert table.rival.strip("'") in chosen(selected)
    assert chosen(kept) == table.meant
    assert first.warnings[0] not in selected.warnings + kept.warnings


@pytest.mark.parametrize("name", EXPECTED)
def test_small_tables_in_the_shapes_of_real_ones(name):
    row = EXPECTED[name]
    options = json.loads(row["options"] or "{}")
    graph = incrse.load(
        FOLDER / name, **options | ({"groups": FOLDER / options["groups"]} if "groups" in options else {})
    )
    snapshots = snapshots_of(graph)
    edges = snapshots[-1] if "window" in options else set().union(*snapshots)
    found = {"nodes": len(graph.nodes), "edges": len(edges), "snapshots": len(snapshots)}
    assert {key: int(row[key] or count) for key, count in found.items()} == found
    assert re.search(WARNED[name], graph.report.warnings[0]) if name in WARNED else graph.report.warnings == []


def test_negative_weights_name_the_option_that_keeps_the_groups():
    with pytest.raises(incrse.InputError, match="--min-weight 0"):
        incrse.load(FOLDER / "correlation.csv")
    groups = incrse.track(incrse.load(FOLDER / "correlation.csv", min_weight=0)).communities(0).values()
    assert sorted(map(len, groups)) == [6, 6, 6]


@pytest.mark.parametrize(
    "options",
    [{}, {"source": "town_orig", "target": "town_dest", "weights": "townflow"}, {"layout": "wide", "weights": 9}],
)
def test_weights_select_a_series_of_periods(options):
    graph = incrse.load(FOLDER / "two-wide-series.csv", **options)
    assert (len(graph.nodes), list(map(len, snapshots_of(graph)))) == (12, [20, 20, 20])
    assert any("zoneflow" in text for text in graph.report.warnings) == (not options)
    assert graph.report.positions == {"source": [2], "target": [3], "time": [7, 8, 9]}


def test_the_series_goes_with_the_ends_and_one_column_is_no_series():
    zones = incrse.load(FOLDER / "two-wide-series.csv", source="zone_orig", target="zone_dest")
    assert zones.report.columns["time"] == "zoneflow_2000 to zoneflow_2010"
    assert len(incrse.load(FOLDER / "two-wide-series.csv", weights="townflow_2005", time="none").labels) == 1


def test_a_running_time_beats_a_day_of_the_month():
    graph = incrse.load(FOLDER / "day-of-month.csv", every="1d")
    assert (list(map(len, snapshots_of(graph))), graph.report.warnings) == ([4, 8, 12, 16, 20], [])


@pytest.mark.parametrize(
    ("text", "meant", "doubted"),
    [
        ("A,2020-01-01,B~B,2020-01-02,C", [0, 2, 1], False),
        ("A,2020,B~B,2020,C~C,2021,A", [0, 2, 1], False),
        ("1,Ana,2,Ben~2,Ben,3,Cy~1,Ana,3,Cy", [0, 2], False),
        ("1 x 100~2 x 100~2 y 200", [0, 1, 2], False),
        ("10 + 1 2~11 + 2 3~12 + 1 3", [2, 3, 0], False),
        ("1 2 1~2 3 2~3 1 3", [0, 1, 2], True),
        ("4 1 0~9 3 1~3 0 2~5 4 3~4 1 4~5 1 5~10 7 6~9 1 7", [0, 1, 2], True),
        ("38 1 3~1 3 0~21 0 0~21 3 1~25 0 0~28 3 2~12 2 1~3 0 3", [1, 2, 0], True),
        ("1 9 1 1609310976~3 11 2 1604099985~2 7 5 1603612029~0 4 5 1607676093~1 5 2 1606582706", [0, 1, 3], False),
        ("1 2 0.25~2 3 0.5~3 1 1", [0, 1, 2], True),
    ],
)
def test_tables_without_a_header(load, text, meant, doubted):
    report = load(text.replace("~", "\n")).report
    assert places(report) == meant
    assert bool(report.warnings) == doubted


@pytest.mark.parametrize("rows", [20, 200])
@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        ("{a.name} {c.name} class{a[3]} class{c[3]}", [0, 1]),
        ("{a} {c} class{a[8]} class{c[8]}", [0, 1]),
        ("{unix} {a} {c} class{a[3]} class{c[3]}", [1, 2, 0]),
        ("{a.name} {c} <likes|owns|sells>", [0, 1]),
        ("{a.name} <1-5> {c.name}", [0, 2, 1]),
        ("{a} {c.name} {date} <likes|owns|sells>", [0, 1, 2]),
        ("{date} {a} {c.name} <likes|owns|sells>", [1, 2, 0]),
        ("{unix} {a.name} <likes|owns|sells> {c.name}", [1, 3, 0]),
    ],
)
def test_two_kinds_of_node_without_a_header_are_told_from_their_labels(load, cells, meant, rows):
    text = Table(", ".join(f"={cell}" for cell in cells.split()), "").text(rows)
    assert places(load(text.partition("\n")[2]).report) == meant


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("50 270 kin~50 270 friend~50 270 kin", [0, 1]),
        ("2 3 knows~2 4 likes~2 4 likes~2 3 likes", [0, 1]),
        ("1 129 636~1 780 603~1 603 636~2 780 603", [1, 2, 0]),
        ("2 4 0 meets~1 4 1 meets~1 4 2 calls", [0, 1, 2]),
        ("60 Ana Ned~20 Oz Ned~20 Oz Ned~20 Oz Ned", [1, 2, 0]),
        ("6 Tom Gus 372~15 Tom Hal 77~28 Xia Yan 470~30 Tom Ray 205", [1, 2, 0]),
        ("1992 Lou Tom F F~1994 Lou Cy F F~1992 Lou Kim F M", [1, 2, 0]),
        ("0 1 1 kin~1 2 2 pal", [0, 1, 2]),  # the second and third would leave only self-loops
        ("20 1 2~60 1 3~80 1 4~100 3 5~120 1 6~120 2 7~160 5 8~180 3 9", [1, 2, 0]),  # a tree: each row adds a node
    ],
)
def test_a_few_rows_without_a_header(load, text, meant):
    assert places(load(text.replace("~", "\n")).report) == meant


def test_ends_with_some_self_loops_behind_a_date_and_a_label(load):
    random = np.random.default_rng(0)
    u, v = random.integers(1, 7, (2, 60))
    rows = zip(np.arange(60) // 7 + 1, random.choice(["call", "sms", "mail"], 60), u, v, strict=True)
    assert places(load("".join("2020-01-0{},{},{},{}\n".format(*row) for row in rows)).report) == [2, 3, 0]


@pytest.mark.parametrize(
    ("text", "advice", "meant"),
    [
        ("1 281 146~1 557 343~1 630 920~4 209 814~5 209 716", "--source 2 --target 3", [1, 2, 0]),
        ("3 1500398255 1~1 1506276795 3~2 1508556034 1", "column 2 was taken for nodes", [0, 2, 1]),
    ],
)
def test_a_time_that_may_have_been_taken_for_nodes_gets_a_warning(load, text, advice, meant):
    text = text.replace("~", "\n")
    assert advice in load(text).report.warnings[0]
    settled = load(text, source=meant[0] + 1, target=meant[1] + 1).report
    assert (places(settled), settled.warnings) == (meant, [])


@pytest.mark.parametrize(
    ("column", "doubted"),
    [
        ("booked=<44000-45000>", True),  # a spreadsheet's days
        ("ym=2021<10-12>", True),
        ("dt={t:%Y%m%d%H%M%S}", True),
        ("block_number={block}", True),
        ("air_time=<30-400>", True),  # taken, but it may be a duration
        ("survey_wave=<1-4>", False),
        ("layer={block}", False),
        ("line={row}", False),
        ("bytes=<100-90000>", False),
    ],
)
def test_numbers_that_may_or_may_not_be_times_get_a_warning(load, column, doubted):
    title = column.partition("=")[0]
    text = Table(f"payer={{a.name}}, payee={{b.name}}, {column}", "").text(60)
    assert [f"--time {title}," in warning for warning in load(text).report.warnings] == [True] * doubted
    assert len(load(text, time=title).labels) > 1


@pytest.mark.parametrize(
    ("columns", "meant", "doubted"),
    [
        ("joined=<1990-2000>, left=<2000-2010>, player={a.name}, club={c.name}", "player club", True),
        ("duration=<10-900>, cell=<1-50>, msisdn={a.id}, dialled={b.id}", "msisdn dialled", False),
        ("source={a}.5, target={b}.5, one={c.name}, other={d.name}", "source target", True),
    ],
)
def test_years_long_ids_and_fractions_as_ends(load, columns, meant, doubted):
    report = load(Table(columns, meant, nodes=20).text(30)).report
    assert (chosen(report), any("for the ends" in text for text in report.warnings)) == (meant, doubted)


def test_names_in_a_workbook_that_look_like_its_escapes(tmp_path):
    stored = {"tile_x1024_y2": "tile_x1024_y2", "_x005F_x0041_": "_x0041_", "a_x000D_b": "a\rb", "_x0042_": "_x0042_"}
    pd.DataFrame({"source": list(stored), "target": "hub"}).to_excel(tmp_path / "edges.xlsx", index=False)
    assert set(incrse.load(tmp_path / "edges.xlsx").nodes) == {"hub", *stored.values()}


def test_huge_numbers_in_an_unused_column_do_not_overflow(load):
    with warnings.catch_warnings(action="error"):
        load(Table("from={a.name}, to={b.name}, odds=<1e308|-1e308|inf>", "").text(30))


def test_zeros_get_a_warning_only_where_nearly_all_pairs_are_listed(load):
    def warned(pairs, years):
        rows = [f"{a},{b},{year},{at % 3 * 7}" for at, ((a, b), year) in enumerate(zip(pairs, years, strict=False))]
        return any("zeros" in text for text in load("\n".join(["from,to,year,trade", *rows])).report.warnings)

    assert warned(2 * [*permutations("ABCDEF", 2)], [2001] * 30 + [2002] * 30)
    assert warned(combinations("ABCDEF", 2), [2001] * 15)
    assert not warned(permutations("ABCDEFGH", 2), [2001, 2002, 2003, 2004, 2005] * 12)


def test_ends_that_share_no_value_suggest_a_projection():
    report = incrse.load(FOLDER / "attendance.csv").report
    assert "--project" in report.account()
    assert report.warnings == []


@pytest.mark.parametrize(
    ("text", "example"),
    [
        ("from,to,date~Ana,Ben,31.1.2024", "Ana – Ben, 31 January 2024"),
        ("from,to,date,weight~Ana,Ben,2024-01-31 09:05,2.5", "Ana – Ben, 31 January 2024, 09:05, weight 2.5"),
        ("from,to,start,end~Ana,Ben,2001,2003", "Ana – Ben, from 2001 to 2003"),
        ("from,to,start,end~Ana,Ben,2001,", "Ana – Ben, from 2001"),
        ("from,to,2010,2011~Ana,Ben,0,3", "Ana – Ben, 2011, weight 3"),
        ("from,to,t~Ana,Ben,7", "Ana – Ben, time 7"),
        ("from,to~Ana,Ben", "Ana – Ben"),
    ],
)
def test_the_report_puts_rows_into_words(load, text, example):
    assert load(text.replace("~", "\n")).report.examples == [example]


def test_a_frame_is_read_as_its_file_is():
    with warnings.catch_warnings(action="error"):
        report = incrse.load(pd.read_csv(FOLDER / "wallet-transfers.csv")).report
    assert report.positions == {"source": [2], "target": [3], "time": [4]}
