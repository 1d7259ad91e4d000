"""The names that settings take. Free of heavy imports, for the command line's sake."""

from collections.abc import Collection
from numbers import Real
from typing import Any

from incrse.base.errors import InputError

STRATEGIES = {
    "naive": "Existing nodes stay; a new node joins its first placed neighbour.",
    "shift": "Involved nodes all move at once to the community that each likes best.",
    "sequential": "As shift, but one move at a time, so it always converges.",
    "adaptive": "As sequential, and communities may also split, merge and trade groups.",
}
METHODS = {
    "entropy": "Entropy optimiser",
    "leiden": "Leiden",
    "louvain": "Louvain",
    "infomap": "Infomap",
    "sem": "2d-SEM",
}
MOST_HEIGHT = 6
MOST_COARSENESS = 256  # bits, either way
WAKE_RULES = ("before", "after")
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
STORIES = {
    "drift": "Members drift between groups",
    "defect": "A node defects",
    "migrate": "A group migrates",
    "merge": "Two groups merge",
    "split": "A group splits",
    "birth": "A group is born",
    "dissolve": "A group dissolves",
    "noise": "Noise rises",
    "term": "A school term with two reshuffles",
}
HAWKES = {"random": "Random-Hawkes", "gaussian": "Gaussian-Hawkes", "sbm": "SBM-Hawkes"}
GENERATORS = STORIES | HAWKES
SIZES = ("classroom", "paper")
SAMPLES = GENERATORS | {"collegemsg": "CollegeMsg (real)", "pubmed": "PubMed (real)"}
DIRECTED_METHODS = {"exact": "Exact", "aggregation": "Global Aggregation", "propagation": "Local Propagation"}
GRAPH_EXPERIMENTS = ("baselines", "iterations", "threshold")
GENERATED_EXPERIMENTS = ("noise", "convergence", "propagation")
PRESETS = ("quick", "paper")
TABLES = ("snapshots", "memberships", "moves", "turning-points", "switches", "nodes", "confidence")


def read_coarseness(value: Any, method: str = "entropy") -> float:
    """A coarseness as a float, if it is in range and the method that is to use it can."""
    if not isinstance(value, Real) or isinstance(value, bool) or not abs(float(value)) <= MOST_COARSENESS:
        raise InputError(
            f"The coarseness must be a number of bits from -{MOST_COARSENESS} to {MOST_COARSENESS}, not {value!r}."
        )
    if value and method not in ("entropy", "sem"):
        raise InputError(f'{METHODS[method]} has no coarseness, which is a term of the entropy: use method="entropy".')
    return float(value)


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {what} {value!r}: choose from {', '.join(choices)}.")
