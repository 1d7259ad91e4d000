"""Charts, each a function that returns a Plotly figure. The player draws its own three, without Plotly."""

from incrse.charts.of_choice import choice
from incrse.charts.of_communities import agreement, alluvial, history, turning_points, turnover
from incrse.charts.of_directed import directed_entropy, spread
from incrse.charts.of_experiments import baselines, convergence, iterations, noise, propagation, threshold
from incrse.charts.of_runs import activity, entropy, local_difference, statuses, timing
from incrse.charts.of_steps import gains, membership
from incrse.charts.of_trees import tree
from incrse.charts.of_two_runs import comparison

__all__ = [
    "activity", "agreement", "alluvial", "baselines", "choice", "comparison", "convergence", "directed_entropy",
    "entropy", "gains", "history", "iterations", "local_difference", "membership", "noise", "propagation", "spread",
    "statuses", "threshold", "timing", "tree", "turning_points", "turnover",
]  # fmt: skip
