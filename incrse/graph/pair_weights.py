"""The weight of each pair in each snapshot: the sum of the rows that are in it, and what is left of earlier ones.

The result is a list of changes, as columns `pair`, `snapshot` and `weight`, in order of pair and snapshot.
"""

import numpy as np

from incrse.base import limits
from incrse.base.arrays import Floats, Ints, ranges
from incrse.base.jit import kernel
from incrse.graph.events import Events
from incrse.graph.fading import expiries, share_left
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


def renewals(name: str, pair: Ints, snapshot: Ints, weight: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    """From the changes of a graph that holds each span alone, a row for each pair and span that it is in."""
    lasts = (next_of_pair(pair, snapshot, count) - snapshot) * (weight > 0)
    limits.check_rows(name, lasts.sum(), "renewals of edges")
    return np.repeat(pair, lasts), ranges(snapshot, lasts).astype(np.int32), np.repeat(weight, lasts)


def fade(pair: Ints, snapshot: Ints, weight: Floats, ages: Floats) -> tuple[Ints, Ints, Floats]:
    """From renewals, the changes of the graph that fades."""
    count, weight = len(ages), weight.copy()
    expiry = expiries(ages)[snapshot]
    renewal = next_of_pair(pair, snapshot, count)
    carried = np.flatnonzero((renewal <= expiry) & (renewal < count))
    shares = np.zeros(len(pair))
    shares[carried] = share_left(ages[renewal[carried]] - ages[snapshot[carried]])
    _carry(weight, shares)
    return with_removals(pair, snapshot, weight, expiry, count)


@kernel
def _carry(weight: Floats, shares: Floats) -> None:
    """Let each row hand a share of its weight on to the next."""
    for row in range(1, len(weight)):
        weight[row] += weight[row - 1] * shares[row - 1]


def with_removals(pair: Ints, snapshot: Ints, weight: Floats, expiry: Ints, count: int) -> tuple[Ints, Ints, Floats]:
    """The rows, each followed by a weight of 0 at its `expiry`, unless the pair's next row comes by then."""
    gone = np.flatnonzero(expiry < next_of_pair(pair, snapshot, count))
    return (
        np.insert(pair, gone + 1, pair[gone]),
        np.insert(snapshot, gone + 1, expiry[gone]),
        np.insert(weight, gone + 1, 0.0),
    )


def next_of_pair(pair: Ints, snapshot: Ints, count: int) -> Ints:
    """The snapshot of the next row of the same pair, or `count` if there is none."""
    return np.where(np.diff(pair, append=-1) == 0, np.roll(snapshot, -1), count)
