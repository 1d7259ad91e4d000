"""What the cells of one row of an edge table mean. `load` and `incrse follow` both read by these rules."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Floats
from incrse.reading.tables import header_words
from incrse.reading.tables.grid import FAULTS, is_among, join_cells, matches

ADDS = ["+", "add", "added", "insert", "+1"]
REMOVES = ["-", "−", "–", "remove", "removed", "delete", "deleted", "del", "-1"]
NO_END = ["", "na", "nan", "nat", "null", "none", "n/a", "-", "present", "ongoing", "current", "now", "open"]


def is_missing(cells: Any) -> np.ndarray:
    return is_among(cells, ["", *FAULTS])


def second_side_names(targets: Any) -> Any:
    """The targets of a bipartite graph whose sides are numbered apart, under names that no source has."""
    return join_cells(pa.repeat(pa.scalar("R", targets.type), len(targets)), targets, "")


def read_signs(cells: Any) -> tuple[np.ndarray, np.ndarray]:
    """Which cells say that the edge is removed, and which say neither that nor that it is added."""
    signs = pc.utf8_lower(cells)
    removes = is_among(signs, REMOVES)
    return removes, ~removes & ~is_among(signs, [*ADDS, "1"])


def is_unending(starts: Any, ends: Any) -> np.ndarray:
    """Which `ends` say that the row goes on. The `starts` show what kind of times these are."""
    unending = is_among(pc.utf8_lower(ends), [*NO_END, "inf", "+inf", "infinity", "+infinity"])
    if matches(starts, r"^(1[5-9]|20)\d\d(\d{4})?(\.0)?$").all():  # years, or dates such as 20240131
        unending |= matches(ends, r"^9999(\d{4})?(\.0)?$")
    return unending


def is_exclusive_end(title: str) -> bool:
    """Whether a row is over at the time in this column, as it is at the terminus in networkDynamic."""
    return header_words.word(title) == "terminus"


def last_moments(starts: Floats, exclusive_ends: Floats) -> Floats:
    """The last time at which each row is there. One that ends when it starts is a single moment."""
    lasts = (exclusive_ends > starts) & np.isfinite(exclusive_ends)
    return np.where(lasts, np.nextafter(exclusive_ends, -np.inf), exclusive_ends)
