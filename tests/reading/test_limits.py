"""Small files that would come to gigabytes, or take hours, are read lightly or refused."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import incrse
from incrse.reading.tables.parsers import delimited
from tests.reference import snapshots_of


def parquet(**columns):
    buffer = io.BytesIO()
    pq.write_table(pa.table(columns), buffer, store_schema=False)
    return buffer.getvalue()


def repeated(text, count):
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text])


def understated(content):
    """A bzip2 zip whose directory says that its member has ten bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.csv", content)
        archive.filelist[0].file_size = 10
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "options", "limit"),
    [
        (gzip.compress(b"a,b\n" * 30_000), {}, "20,000 rows"),
        (gzip.compress(b"a,b\r" * 30_000), {}, "20,000 rows"),
        (gzip.compress(b"a,b\n" * 500_000), {}, "1 MB"),
        (understated(b"a,b\n" * 500_000), {}, "1 MB"),
        ("a,b" + "," * 300_000, {}, "200,000 cells"),
        ("who\n" + ";".join(map(str, range(300))), {"members": "who"}, "20,000 pairs"),
        (f"from,to\n{';'.join(map(str, range(200)))},{';'.join(map(str, range(200)))}", {"split": ";"}, "20,000"),
        (parquet(source=np.zeros(30_000, int), target=np.ones(30_000, int)), {}, "20,000 rows"),
        (parquet(source=repeated("x" * 1000, 2000), target=np.ones(2000, int)), {}, "1 MB"),
    ],
    ids=range(9),
)
def test_one_setting_lowers_every_limit(load, monkeypatch, content, options, limit):
    monkeypatch.setenv("INCRSE_MAX_MB", "1")
    with pytest.raises(incrse.InputError, match=f"{limit}.*INCRSE_MAX_MB"):
        load(content, **options)


def test_a_long_column_without_a_role_is_never_decoded(load):
    rows = 100_000  # and so 10 GB of notes
    graph = load(parquet(note=repeated("x" * 100_000, rows), source=np.arange(rows) % 3, target=np.full(rows, 3)))
    assert graph.nodes == list("0123")
    assert "not looked at: note" in str(graph.report)


@pytest.mark.parametrize("filler", ["# note\r\n", "\r", "a(", " ", "[", "1,", "<", '""', "9"])
def test_long_runs_take_no_time_to_speak_of(load, filler):
    """With a pattern that backtracks, this test does not end."""
    run = filler * 100_000
    for text in (
        f"{run}\r\r\na,b\n",
        f'from,to,"{run[:100_000]}"\na,b,1\n',
        f'from,to,timeset\na,b,"{run[:100_000]}"\n',
    ):
        try:
            assert "b" in load(text).nodes
        except incrse.InputError as error:
            assert str(error).startswith("edges.csv")


def test_a_table_reads_the_same_wherever_its_blocks_end(load, monkeypatch):
    frame = pd.DataFrame({"from": ['a,"1"', "b\n\n# c", "d"] * 9, "to": [f"n{at}" for at in range(27)]})
    text = "# above\r\n" + frame.to_csv(index=False, lineterminator="\r\n") + "# among\r\nd,d\r\n"
    for size in (25, 31, 64, 1 << 20):
        monkeypatch.setattr(delimited, "_BLOCK", size)
        graph = load(text, split="¦")
        assert snapshots_of(graph) == [dict.fromkeys(frame.itertuples(index=False, name=None), 1)]
        assert str(graph.report.left_out["self-loop"]) == "edges.csv line 49"
