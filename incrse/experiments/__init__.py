"""The paper's experiments. Each returns a DataFrame, which the function of the same name in `incrse.charts` draws."""

from incrse.experiments.on_generated import convergence, noise, propagation
from incrse.experiments.on_graph import baselines, iterations, threshold

__all__ = ["baselines", "convergence", "iterations", "noise", "propagation", "threshold"]
