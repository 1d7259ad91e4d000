"""The choices for cutting time into snapshots. docs/formats.md explains each."""

from dataclasses import dataclass

from incrse.base.errors import InputError, whole_number

MAX_SNAPSHOTS = 10_000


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

    def __post_init__(self) -> None:
        if self.snapshots is not None:
            whole_number("The number of snapshots", self.snapshots, 1, MAX_SNAPSHOTS)
        if self.every is not None and (self.snapshots is not None or self.equal_events):
            raise InputError("--every sets the cuts by itself: leave out --snapshots and --equal-events.")
        if self.half_life is not None and self.window is not None:
            raise InputError("Edges either fade or expire: give --half-life or --window, not both.")

    @property
    def moves_cuts(self) -> bool:
        return self.equal_events or any(value is not None for value in (self.snapshots, self.every, self.start))
