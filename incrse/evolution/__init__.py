"""How the communities of a run change, as tables. They work for every strategy."""

from incrse.evolution.change_points.detection import turning_points
from incrse.evolution.null_model import significance
from incrse.evolution.tables import agreement, communities, events, flows, history, turnover

__all__ = ["agreement", "communities", "events", "flows", "history", "significance", "turning_points", "turnover"]
