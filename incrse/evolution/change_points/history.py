"""Names that have moved."""

from incrse.evolution.change_points.online import keys_of
from incrse.evolution.change_points.score import LEAST_SCORE

__all__ = ["LEAST_SCORE", "keys_of"]
