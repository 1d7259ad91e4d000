"""Times as people write them, in cells and in the names of files."""

import io

import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.graph.import_report import ReadingWarning
from incrse.reading.unpacking import File
from tests.reference import snapshots_of


def table(times):
    """A path whose edges arrive at some times, with its rows in reverse."""
    return "from,to,time\n" + "".join(f'n{at},n{at + 1},"{time}"\n' for at, time in list(enumerate(times))[::-1])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2019-Q4|2020Q1|Q2 2020|3Q20", "2019-10-01|2020-01-01|2020-04-01|2020-07-01"),
        ("2020-W01|2020-W53|Week 2, 2021", "2019-12-30|2020-12-28|2021-01-11"),
        ("Sep-69|Dec-23|Jan-24|Sep-68", "1969-09-01|2023-12-01|2024-01-01|2068-09-01"),
        ("5-Jan-69|Jan 5, 70|05JAN71|5 Jan 68", "1969-01-05|1970-01-05|1971-01-05|2068-01-05"),
        ("1/13/69|1/13/68", "1969-01-13|2068-01-13"),
        ("12/2023|2024M1|2024/02", "2023-12-01|2024-01-01|2024-02-01"),
        ("Fall 2020|Spring 2021", "2020-10-01|2021-04-01"),
        ("2010-11|2011-12|2012-13", "2010-01-01|2011-01-01|2012-01-01"),
        (
            "Mon Jan 01 2024 10:00:00 GMT+0200 (Eastern European Time)|2024-01-01 10:00 UTC+1|2024-01-01 10:00"
            "|2024-01-01 10:00:00 EST|2024-01-01 10:00:00 GMT-05:30",
            "2024-01-01T08:00|2024-01-01T09:00|2024-01-01T10:00|2024-01-01T15:00|2024-01-01T15:30",
        ),
    ],
)
def test_dates_and_periods(load, written, meant):
    graph = load(table(written.split("|")))
    assert graph.dates.tolist() == np.array(meant.split("|"), "datetime64[ms]").tolist()
    assert snapshots_of(graph)[0] == {("n0", "n1"): 1}


@pytest.mark.parametrize(
    "names",
    ["wave 2|wave 10", "T1|T2", "pre|post|follow-up", "Nov|Dec|Jan", "Wave II|Wave IV|Wave IX", "S01E10|S02E01",
     "Term 2 2019|Term 1 2020", "Monday|Tuesday|Friday"],
)  # fmt: skip
def test_named_waves_keep_their_names_and_find_their_order(load, names):
    assert load(table(names.split("|"))).labels == names.split("|")


@pytest.mark.parametrize(
    ("names", "message"), [("alpha|beta", "'alpha' is not a time"), ("23-Dec|24-Jan", "--date-order")]
)
def test_names_that_show_no_order_are_refused(load, names, message):
    with pytest.raises(incrse.InputError, match=message):
        load(table(names.split("|")))


@pytest.mark.parametrize(
    ("parts", "labels"), [("month", ["2020-04-01", "2021-01-01"]), ("quarter", ["2020-Q4", "2021-Q1"])]
)
def test_a_year_and_a_part_of_it(load, parts, labels):
    assert load(f"from,to,year,{parts}\na,b,2021,1\nb,c,2020,4\n").labels == labels


@pytest.mark.parametrize(
    ("times", "labels"),
    [
        (pd.period_range("2020Q4", periods=2, freq="Q"), ["2020Q4", "2021Q1"]),
        (pd.period_range("2020-12", periods=2, freq="M"), ["2020-12-01", "2021-01-01"]),
        (pd.period_range("2020-01-06", periods=2, freq="W"), ["2020-01-06/2020-01-12", "2020-01-13/2020-01-19"]),
        (pd.to_timedelta([2, 30], unit="h"), ["7200", "108000"]),
        (pd.date_range("2020-01-02", periods=2, tz="Etc/GMT-1"), ["2020-01-01 23:00", "2020-01-02 23:00"]),
    ],
)
def test_the_times_of_pandas_in_a_frame_and_in_its_files(times, labels):
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "time": times})
    for data in (frame, io.BytesIO(frame.to_parquet()), io.StringIO(frame.to_csv())):
        assert incrse.load(data).labels == labels


def test_ordered_categories_give_the_order():
    waves = pd.Categorical(["young", "old"], ["young", "old"], ordered=True)
    assert incrse.load(pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "wave": waves})).labels == ["young", "old"]


@pytest.mark.parametrize(
    ("header", "never"),
    [("from,to,StartYear,EndYear", "9999"), ("from,to,first_year,last_year", "present"), ("p,q,from,to", "")],
)
def test_spells(load, header, never):
    graph = load(f"{header}\nA,B,2001,{never}\nB,C,2002,2002\nC,A,2003,2003\n")
    assert (graph.labels, list(map(len, snapshots_of(graph)))) == (["2001", "2002", "2003"], [1, 2, 2])


def named(names):
    return [File(f"{name}.csv", b"from,to\na,b\n") for name in names.split("|")]


@pytest.mark.parametrize(
    "names",
    ["net_dec2023|net_jan2024|net_feb2024", "15-12-2023|03-01-2024", "e_12_31_2023|e_01_15_2024", "Q4_2019|Q1_2020",
     "pre|mid|post", "s2_January_2020|s2_February_2020", "12-2023|01-2024", "31122023|15012024", "book2|book10",
     "5 Jan 2020|20 Jan 2020|1 Feb 2020", "netJan|netFeb|netMar", "edges-Dec-23|edges-Jan-24"],
)  # fmt: skip
def test_files_come_in_the_order_of_their_names_times(names):
    assert incrse.load(named(names)[::-1]).labels == [file.name for file in named(names)]


def test_names_of_files_that_allow_two_orders():
    files = named("02-01-2024|01-02-2024")
    with pytest.warns(ReadingWarning, match="--date-order"):
        incrse.load(files)
    assert incrse.load(files, date_order="dmy").labels == ["02-01-2024.csv", "01-02-2024.csv"]
