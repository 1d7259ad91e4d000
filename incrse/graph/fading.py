"""Fading: each snapshot has the weights of the last, halved for each half-life, plus those of its own span."""

import numpy as np

from incrse.base import limits
from incrse.base.arrays import Floats, Ints, ranges
from incrse.base.errors import InputError
from incrse.base.jit import kernel

LIFE = 7 - 1e-6
"""A pair goes when it has not been renewed for seven half-lives, give or take the rounding of times."""

MOST_AGE = 1e12


def half_lives(elapsed: Floats, half_life: float) -> Floats:
    if elapsed.max() > MOST_AGE * half_life:
        raise InputError(f"--half-life is too short: these times span more than {MOST_AGE:g} of them.")
    return elapsed / half_life


def check_ages(ages: Floats, name: str) -> Floats:
    """For ages that come from a file."""
    if not (ages[0] == 0 and (np.diff(ages) >= 0).all() and ages[-1] <= MOST_AGE):
        raise InputError(f"{name}: the ages of its snapshots must begin at 0 and never fall.")
    return ages


def expiry_ages(renewed: Floats) -> Floats:
    """The age from which a pair is gone, given the age at which it was last renewed."""
    return renewed + LIFE


def share_left(renewed: Floats, age: Floats | float) -> Floats:
    """The share of a weight that is left at an age, given the age at which it was renewed."""
    return np.exp2(renewed - age)


def expiries(ages: Floats) -> Ints:
    """For each snapshot, the first in which a pair that it renewed is gone again."""
    return np.searchsorted(ages, expiry_ages(ages)).astype(np.int32)


def renewals(name: str, pair: Ints, snapshot: Ints, weight: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    """From the changes of a graph that holds each span alone, a row for each pair and span that it is in.

    Both are in order of pair and snapshot.
    """
    lasts = (next_of_pair(pair, snapshot, count) - snapshot) * (weight > 0)
    limits.check_rows(name, lasts.sum(), "renewals of edges")
    return np.repeat(pair, lasts), ranges(snapshot, lasts).astype(np.int32), np.repeat(weight, lasts)


def fade(pair: Ints, snapshot: Ints, weight: Floats, ages: Floats) -> tuple[Ints, Ints, Floats]:
    """From renewals, the changes of the graph that fades. Both are in order of pair and snapshot."""
    count, weight = len(ages), weight.copy()
    expiry = expiries(ages)[snapshot]
    renewal = next_of_pair(pair, snapshot, count)
    carried = np.flatnonzero((renewal <= expiry) & (renewal < count))
    shares = np.zeros(len(pair))
    shares[carried] = share_left(ages[snapshot[carried]], ages[renewal[carried]])
    _carry(weight, shares)
    gone = np.flatnonzero(expiry < renewal)
    return (
        np.insert(pair, gone + 1, pair[gone]),
        np.insert(snapshot, gone + 1, expiry[gone]),
        np.insert(weight, gone + 1, 0.0),
    )


def next_of_pair(pair: Ints, snapshot: Ints, count: int) -> Ints:
    """The snapshot of the next row of the same pair, or `count` if there is none."""
    return np.where(np.diff(pair, append=-1) == 0, np.roll(snapshot, -1), count)


@kernel
def _carry(weight: Floats, shares: Floats) -> None:
    """Let each row hand a share of its weight on to the next."""
    for row in range(1, len(weight)):
        weight[row] += weight[row - 1] * shares[row - 1]
