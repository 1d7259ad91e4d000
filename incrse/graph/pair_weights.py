"""The weight of each pair in each snapshot, as the sum of the rows that are in it."""

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import kernel
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.graph.lifetimes import pairs_of


def starts_and_stops(
    events: Events, directed: bool, first: Ints, last: Ints, count: int, report: ImportReport
) -> tuple[Ints, Ints, np.ndarray, Floats | None]:
    """For each row that is in a snapshot: the points at which it starts and stops, if it does, and its weight."""
    pairs = pairs_of(events, directed)
    adds = np.ones(len(pairs), bool) if events.removes is None else ~events.removes
    if events.owner is None and (unseen := int(np.count_nonzero(adds & (first >= last)))):
        cure = "To see them, cut more often" + (" or widen the window." if events.removes is None else ".")
        report.lose(unseen, f"{unseen:,} rows are in no snapshot: they come and go between two cuts. {cure}")
    rows = adds & (first < last)
    pairs = pairs[rows] * (count + 1)
    weight = events.edges.weight[rows] if events.weighted else None
    return pairs + first[rows], pairs + last[rows], last[rows] < count, weight


def weights_over_time(starts: Ints, stops: Ints, expires: np.ndarray, weight: Floats | None) -> tuple[Ints, Floats]:
    """Each point at which a row starts or expires, and the weight from there on. A point is a pair and a snapshot."""
    points = np.concatenate([starts, stops[expires]])
    points.sort()
    points = points[np.r_[True, points[1:] != points[:-1]][: len(points)]]
    if weight is None:
        if not expires.any():
            return points, np.ones(len(points))
        begun, ended = (np.searchsorted(np.sort(keys), points, "right") for keys in (starts, stops))
        return points, (begun > ended).astype(float)
    order = np.lexsort((weight, starts))  # so that row order cannot change a sum
    for column in (starts, stops, weight):
        column[:] = column[order]
    totals = np.empty(len(points))
    _add_up(starts, stops, weight, points, totals)
    return points, totals


@kernel
def _add_up(starts: Ints, stops: Ints, weight: Floats, points: Ints, totals: Floats) -> None:
    """At each point, the sum of the weights with start ≤ point < stop; `starts` and `points` are in order.

    When a row stops, the rest are added up again: subtracting would leave rounding behind.
    """
    oldest, newest, total, first_stop = 0, 0, 0.0, -1
    for at in range(len(points)):
        point, begin = points[at], newest
        while newest < len(starts) and starts[newest] <= point:
            newest += 1
        if first_stop <= point:
            while oldest < newest and stops[oldest] <= point:
                oldest += 1
            begin, total, first_stop = oldest, 0.0, 2**62
        for row in range(begin, newest):
            if stops[row] > point:
                total += weight[row]
                first_stop = stops[row] if stops[row] < first_stop else first_stop
        totals[at] = total
