"""The choices for cutting time into snapshots. docs/formats.md explains each."""

import math
from dataclasses import dataclass
from numbers import Real

from incrse.base.choices import check_choice
from incrse.base.errors import InputError, whole_number

MAX_SNAPSHOTS = 10_000
EACH_TIME = "time"  # as `every`: one snapshot for each distinct time
SIDES = ("source", "target")


@dataclass(frozen=True)
class Cutting:
    snapshots: int | None = None
    every: str | float | None = None
    equal_events: bool = False
    start: object = None
    window: str | float | None = None
    largest_component: bool = False
    directed: bool = False
    half_life: str | float | None = None
    skip_empty: bool = False
    hindsight: bool = False
    project: str | None = None
    min_weight: float | None = None
    nearest: int | None = None

    def __post_init__(self) -> None:
        if self.snapshots is not None:
            whole_number("The number of snapshots", self.snapshots, 1, MAX_SNAPSHOTS)
        if self.every is not None and (self.snapshots is not None or self.equal_events):
            raise InputError("--every sets the cuts by itself: leave out --snapshots and --equal-events.")
        if self.half_life is not None and self.window is not None:
            raise InputError("Edges either fade or expire: give --half-life or --window, not both.")
        if self.hindsight and self.half_life is None:
            raise InputError("--hindsight lets later spans fade as earlier ones do, so it needs --half-life.")
        if self.project is not None:
            check_choice("side to project on", self.project, SIDES)
            if self.directed:
                raise InputError("--project makes links that have no direction: leave out --directed.")
        least = self.min_weight
        if least is not None and not (isinstance(least, Real) and 0 <= float(least) < math.inf):
            raise InputError(f"--min-weight must be a number of 0 or more, not {least!r}.")
        if self.nearest is not None:
            whole_number("--nearest", self.nearest, 1)

    @property
    def span(self) -> str | float | None:
        """`every`, if that is a length of time."""
        return None if self.every == EACH_TIME else self.every

    @property
    def accumulates(self) -> bool:
        """Whether a row without an end stays for good, since it neither leaves a window nor fades."""
        return self.window is None and self.half_life is None

    @property
    def moves_cuts(self) -> bool:
        """Whether a file's own snapshots give way to others."""
        return self.equal_events or any(value is not None for value in (self.span, self.snapshots, self.start))

    @property
    def recuts(self) -> bool:
        """Whether a graph that was stored whole must be taken apart into rows again."""
        return self.moves_cuts or not self.accumulates or self.min_weight is not None
