"""What the player shows over time, as plain numbers: its three charts, and the marks on its slider."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from incrse.base.progress import Progress
from incrse.evolution.change_points.detection import turning_points
from incrse.graph.dynamic import DynamicGraph
from incrse.layout.colours import BLUE, GREEN, GREY, ORANGE, PINK
from incrse.runs.baseline import Timings
from incrse.runs.run import Run

Plot = dict[str, Any]

_DAY = np.timedelta64(1, "D")


def plots_of(run: Run, baseline: Timings | None) -> list[Plot]:
    """Each has a `title`, its `series`, and perhaps a `unit` and `notes` by snapshot."""
    table = run.to_frame()
    entropy = [
        _series("2D" if run.height == 2 else f"height {run.height}", table["entropy"], BLUE),
        _series("1D", table["entropy_1d"], GREY),
        _series("Global Invariant", table["global_invariant"], ORANGE, dotted=True),
    ]
    difference = [
        _series("ΔL", table["local_difference"], GREEN),
        *[_series("shift gain", table["shift_gain"], PINK)] * (run.title != "naive"),
        _series("general", table["general_lower"], GREY, bound=True, upper=_numbers(table["general_upper"])),
        _series("paper's lower", table["lower_bound"], GREY, bound=True, dotted=True),
        _series("upper", table["upper_bound"], GREY, bound=True, dotted=True),
    ]
    reasons = [
        f"The paper gives none: {step.why_no_bounds.partition(',')[0]}." if step.why_no_bounds else ""
        for step in run.steps
    ]
    times = [_series(run.title, table["seconds"].mask(table["status"].isin(["initial", "held"])) * 1000, BLUE)]
    if baseline is not None:
        times.append(_series(baseline.title, baseline.seconds * 1000, ORANGE, sparse=True))
    waiting = None if baseline else ["Timing the baseline…"] * len(run)
    return [
        {"title": "Entropy, in bits", "series": entropy},
        {"title": "Local Difference and its bounds, in bits", "series": difference, "notes": reasons},
        {"title": "Time for an update, in milliseconds", "series": times, "unit": "ms", "notes": waiting},
    ]


def marks_of(run: Run, progress: Progress = False) -> list[tuple[int, str]]:
    """Each turning point's snapshot and summary."""
    table = turning_points(run, progress=progress)
    return list(zip(table["snapshot"].tolist(), table["summary"].tolist(), strict=True))


def short_dates(graph: DynamicGraph) -> list[str] | None:
    """Each snapshot's date, with only the parts that an axis needs."""
    if graph.dates is None:
        return None
    days, whole = (graph.dates[-1] - graph.dates[0]) / _DAY, (graph.dates == graph.dates.astype("M8[D]")).all()
    parts = [(days > 3000, 0, 4), (days > 300, 0, 7), (days > 6 or whole, 0, 10), (0 < days < 0.01, 11, 19)]
    start, stop = next(((start, stop) for suits, start, stop in parts if suits), (5, 16))
    return [text[start:stop].replace("T", " ") for text in np.datetime_as_string(graph.dates, "s").tolist()]


def _series(name: str, values: Iterable[float], colour: str, **manner: Any) -> dict[str, Any]:
    """With `upper` it is a band. A `bound` may be squeezed to keep the rest readable; a `sparse` line bridges gaps."""
    return {"name": name, "values": _numbers(values), "colour": colour, **manner}


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]
