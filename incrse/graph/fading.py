"""The rules of fading, which is exponential decay: a weight halves with each half-life, and new rows add to it.

A snapshot's *age* is the number of half-lives since snapshot 0. A pair is *renewed* in each span that has a row of it.
"""

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.errors import InputError

HALF_LIVES_KEPT = 7 - 1e-6
"""A pair goes when it has not been renewed for seven half-lives, give or take the rounding of times."""

ROUNDING = 1e-14  # by how much of itself a weight can differ, when it has faded in one go or in two
_MOST_AGE = 1e12
_TINIEST = 5e-324  # fading alone never removes an edge


def ages_at(times: Floats, half_life: float) -> Floats:
    """The ages of snapshots, from their times."""
    elapsed = times - times[0]
    if elapsed.max() > _MOST_AGE * half_life:
        raise InputError(f"--half-life is too short: these times span more than {_MOST_AGE:g} of them.")
    return elapsed / half_life


def check_ages(ages: Floats, name: str) -> Floats:
    """For ages that come from a file."""
    if not (ages[0] == 0 and (np.diff(ages) >= 0).all() and ages[-1] <= _MOST_AGE):
        raise InputError(f"{name}: the ages of its snapshots must begin at 0 and never fall.")
    return ages


def share_left(half_lives: Floats) -> Floats:
    """The share of a weight that is left after so many half-lives."""
    return np.exp2(-half_lives)


def faded(edges: Edges, ages: Floats | None, since: Ints | int, until: Ints | int) -> Edges:
    """Edges with the weights that they have at the snapshots `until`, given those at `since`."""
    if ages is None:
        return edges
    weight = edges.weight * share_left(np.subtract(ages[until], ages[since]))
    return edges._replace(weight=np.maximum(weight, _TINIEST * (edges.weight > 0)))


def expiry_ages(renewed: Floats) -> Floats:
    """The age from which a pair is gone, given the age at which it was last renewed."""
    return renewed + HALF_LIVES_KEPT


def expiries(ages: Floats) -> Ints:
    """For each snapshot, the first in which a pair that it renewed is gone again."""
    return np.searchsorted(ages, expiry_ages(ages)).astype(np.int32)
