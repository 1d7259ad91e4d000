"""Loading and cutting a CSV file of a million rows, and of ten million."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import incrse
from benchmarks.common import in_new_process, markdown, timed


def measure(path: Path) -> float:
    incrse.load(pd.DataFrame({"u": [0], "v": [1], "time": [0]}))  # compiling is not loading
    return timed(lambda: incrse.load(path))[1]


def main() -> None:
    random, results = np.random.default_rng(0), {}
    with tempfile.TemporaryDirectory() as folder:
        for rows in (1_000_000, 10_000_000):
            columns = {"source": rows // 10, "target": rows // 10, "time": 10**7}
            path = Path(folder) / "edges.csv"
            pd.DataFrame({name: random.integers(top, size=rows) for name, top in columns.items()}).to_csv(
                path, index=False
            )
            results[rows] = in_new_process(measure, path)
    markdown(
        [{"rows": f"{rows:,}", "seconds": f"{s:.2f}", "peak GB": f"{gb:.2f}"} for rows, (s, gb) in results.items()]
    )
    time, memory = np.divide(results[10_000_000], results[1_000_000])
    print(f"Ten times the rows take {time:.1f}× the time and {memory:.1f}× the memory.")
