"""Choosing among the columns that could fill a role. Ends, times and series of periods are all chosen in this way.

Each sign in the titles or the values adds points to a candidate, or takes some away. The best one is taken, and a
rival that is about as plausible gets a warning, with the options that would select it.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from incrse.reading.tables.columns.profiles import Profile

MARGIN = 1.5
"""A candidate within so many points of the best is about as plausible."""


class ScoredColumns(NamedTuple):
    """Some columns that could fill a role, with their points."""

    columns: tuple[Profile, ...]
    score: float
    options: str  # those that select it
    name: str = ""  # if it has one besides its columns' titles

    def __str__(self) -> str:
        return repr(self.name[:60]) if self.name else " and ".join(map(str, self.columns))


def ranked(candidates: Iterable[ScoredColumns]) -> list[ScoredColumns]:
    """The best first. Of equals, the one further left."""
    return sorted(candidates, key=lambda candidate: (-candidate.score, [column.at for column in candidate.columns]))


def rival_of(
    best: ScoredColumns,
    candidates: Iterable[ScoredColumns],
    differs: Callable[[ScoredColumns], bool],
    margin: float = MARGIN,
) -> ScoredColumns | None:
    """The best of the others that is within the margin, and that `differs` in the graph that it gives."""
    close = (other for other in ranked(candidates) if other.score > best.score - margin)
    return next((other for other in close if other.columns != best.columns and differs(other)), None)


def doubt(role: str, best: ScoredColumns, rival: ScoredColumns) -> str:
    keeping = f", or {best.options} to keep this reading" if best.options else ""
    return f"Took {best} for {role}, but it could also be {rival}. Use {rival.options} for that{keeping}."
