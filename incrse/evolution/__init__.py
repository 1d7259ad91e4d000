"""How the communities of a run change, as tables. They work for every strategy."""

from incrse.evolution.change_points.detection import turning_points
from incrse.evolution.node_tables import nodes
from incrse.evolution.null_model import significance
from incrse.evolution.switching import switches
from incrse.evolution.tables import agreement, communities, confidence, events, flows, history, turnover

__all__ = [
    "agreement",
    "communities",
    "confidence",
    "events",
    "flows",
    "history",
    "nodes",
    "significance",
    "switches",
    "turning_points",
    "turnover",
]
