"""The memories on offer. A memory says how much the rows of other spans count in a snapshot."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from incrse.base.arrays import Floats
from incrse.graph.clock import Clock, read_span
from incrse.graph.events import Events
from incrse.graph.fading import HALF_LIVES_KEPT
from incrse.graph.options import Cutting

HALF_LIVES = (0.5, 1, 2, 4, 10)  # in spans
ALONE = "each snapshot alone"

_UNITS = (("y", 365.25 * 86_400), ("mo", 30.4375 * 86_400), ("d", 86_400), ("h", 3600), ("min", 60), ("s", 1))
_NOUNS = {"y": "year", "mo": "month", "w": "week", "d": "day", "h": "hour", "min": "minute", "s": "second"}


def in_words(span: str) -> str:
    """Such as "4 hours" for "4h". What is written otherwise stays."""
    match = re.fullmatch(rf"([\d.]+)({'|'.join(_NOUNS)})", span)
    return f"{match[1]} {_NOUNS[match[2]]}{'s' * (match[1] != '1')}" if match else span


@dataclass(frozen=True)
class Memory:
    """A half-life or a window, in spans. Without either, a snapshot holds its own span alone."""

    name: str
    options: dict[str, Any] = field(default_factory=dict)  # of `load`
    half_life: float | None = None
    window: float = 0.0

    @property
    def hindsight(self) -> bool:
        return bool(self.options.get("hindsight"))

    def shares(self, ago: Floats) -> Floats:
        """How much spans count that lie so many spans before a snapshot, or after it if below 0."""
        if self.half_life is None:
            return ((ago == 0) | ((ago > 0) & (ago < self.window - 1e-6))).astype(float)
        ages = np.abs(ago) / self.half_life
        return np.exp2(-ages, where=(ages < HALF_LIVES_KEPT) & ((ago >= 0) | self.hindsight), out=np.zeros(len(ago)))


AS_GIVEN = Memory("as given")


@dataclass(frozen=True)
class Timescale:
    """The length of a cut's typical span, and how to write a length of time as an option of `load`."""

    span: float
    clock: Clock
    has_units: bool

    def option(self, length: float) -> str | float:
        """A round way to write about this length."""
        if not self.has_units:
            amount = float(f"{length:.3g}")
            return int(amount) if amount.is_integer() else amount
        for unit, seconds in _UNITS[0 if self.clock.dates else 2 :]:
            count = round(length / seconds)
            if count and abs(length / seconds / count - 1) < 0.03 and not (unit == "y" and count > 1000):
                return f"{count}{unit}"
        return f"{length:.3g}s"

    def in_spans(self, option: str | float, flag: str) -> float:
        return read_span(option, self.clock, flag).length / self.span

    def words(self, option: str | float) -> str:
        """A length as people say it. Plain numbers have no unit, so they are counted in snapshots."""
        if isinstance(option, str) and option.strip()[-1].isalpha():
            return in_words(option)
        length = read_span(option, self.clock, "--half-life").length
        count, unit = (length, "year") if self.clock.years else (float(f"{length / self.span:.2g}"), "snapshot")
        return f"{count:g} {unit}{'s' * (count != 1)}"

    def within(self, length: float) -> str | float:
        """A round length that is no longer than this one. Times with fractions need room for their rounding."""
        options = (self.option(length * share) for share in ((1, 0.5) if float(length).is_integer() else (0.5,)))
        return next(option for option in options if self.in_spans(option, "--window") * self.span <= length * 1.000001)


def memories_for(
    events: Events, cutting: Cutting, scale: Timescale, spans: float, own_window: str | float | None
) -> list[Memory]:
    """From short to long, and without hindsight, for data that lasts so many `spans`. One that was given is alone.

    `own_window` is the window that holds just a snapshot's own span, if one does.
    """
    if cutting.half_life is not None:
        return [_fading(cutting.half_life, scale)]
    if cutting.window is not None:
        length = scale.in_spans(cutting.window, "--window")
        return [Memory(f"a window of {scale.words(cutting.window)}", {"window": cutting.window}, window=length)]
    lengths = [length for length in HALF_LIVES if length <= spans]
    fading = [_fading(scale.option(length * scale.span), scale) for length in lengths]
    if events.end is not None:  # rows end by themselves, as those of a snapshot's file do
        return [Memory(ALONE), *fading]
    alone = [] if own_window is None else [Memory(ALONE, {"window": own_window})]
    return [*alone, *fading, Memory("all the past", window=np.inf)]


def _fading(half_life: str | float, scale: Timescale) -> Memory:
    length = scale.in_spans(half_life, "--half-life")
    return Memory(f"a half-life of {scale.words(half_life)}", {"half_life": half_life}, length)
