"""How the communities of a run change, as tables. They work for every strategy."""

from incrse.evolution.agreement_scores import agreement
from incrse.evolution.change_points.detection import turning_points
from incrse.evolution.community_tables import communities
from incrse.evolution.life_cycle import events, flows, turnover
from incrse.evolution.node_switches import switches
from incrse.evolution.node_tables import confidence, history, nodes
from incrse.evolution.null_model import significance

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
