"""What the player shows over time, as plain numbers: its three charts, and the ticks of their axis."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from incrse.base.words import shortened
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.span_names import span_names, span_times
from incrse.layout.colours import BLUE, GREEN, GREY, ORANGE, PINK
from incrse.runs.baseline import Timings
from incrse.runs.run import Run

_DAY = np.timedelta64(1, "D")
_SHORT = 8  # letters in a name that can stand on an axis as it is


def chart_data(run: Run, baseline: Timings | None) -> list[dict[str, Any]]:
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
    if table["seconds"].isna().all():
        waiting = ["No times until the engine is compiled."] * len(run)
    return [
        {"title": "Entropy, in bits", "series": entropy},
        {"title": "Local Difference and its bounds, in bits", "series": difference, "notes": reasons},
        {"title": "Time for an update, in milliseconds", "series": times, "unit": "ms", "notes": waiting},
    ]


def ticks_of(graph: DynamicGraph) -> list[str]:
    """Each snapshot's time, with only the parts that an axis needs; or its name."""
    times, names = span_times(graph), span_names(graph)
    if times is None or max(map(len, names)) <= _SHORT:
        return [shortened(name, 12) for name in names]
    if times.dtype.kind != "M":
        return [f"{time:.10g}" for time in times.tolist()]
    days, whole = (times[-1] - times[0]) / _DAY, (times == times.astype("M8[D]")).all()
    forms = [(days > 3000, "%Y"), (days > 300, "%b %Y"), (days > 6 or whole, "%d %b"), (0 < days < 0.01, "%H:%M:%S")]
    form = next((form for suits, form in forms if suits), "%d %b, %H:%M")
    return [f"{time:{form}}".removeprefix("0" * form.startswith("%d")) for time in times.tolist()]


def _series(name: str, values: Iterable[float], colour: str, **style: Any) -> dict[str, Any]:
    """With `upper` it is a band. A `bound` may be squeezed to keep the rest readable; a `sparse` line bridges gaps."""
    return {"name": name, "values": _numbers(values), "colour": colour, **style}


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]
