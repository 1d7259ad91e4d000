"""The player as one HTML document that needs no network: a file to hand out, or a notebook cell."""

import html
import json
import re
from collections.abc import Sequence
from typing import Any

from incrse.evolution.sentences import summary
from incrse.runs.baseline import Timings, time_from_scratch
from incrse.runs.run import Run
from incrse.view.annotations import MOST_EDGES, annotations_of
from incrse.view.assets import player_script, player_style, web_file
from incrse.view.chart_data import chart_data
from incrse.view.page_tables import tables_of
from incrse.view.scene import scene_of

_BASELINE_SECONDS = 1.0
_MOST_EDGES_AT_ONCE = 500_000  # of all snapshots. With more, a notebook would wait for switches and confidence


def player_data(run: Run, baseline: Timings | None = None, most_edges: int = _MOST_EDGES_AT_ONCE) -> dict[str, Any]:
    """All that the player's `load` takes."""
    return {
        "scene": scene_of(run),
        "charts": chart_data(run, baseline or time_from_scratch(run, _BASELINE_SECONDS)),
        "annotations": annotations_of(run, most_edges=most_edges),
    }


def document(run: Run, baseline: Timings | None = None) -> str:
    """The player, and under it the findings and the tables of who moved and of the nodes."""
    data = player_data(run, baseline, MOST_EDGES) | {"tables": tables_of(run)}
    return page(title_of(run), data, summary(run), "exported")


def title_of(run: Run) -> str:
    return f"{run.graph.name} ({run.title})"


def iframe(page: str, title: str, height: str) -> str:
    """An iframe of its own keeps each player apart from the notebook and from other players."""
    style = f"width: 100%; height: {height}; border: 0"
    return f'<iframe title="{html.escape(title)}" srcdoc="{html.escape(page)}" style="{style}"></iframe>'


def page(title: str, data: dict[str, Any], findings: Sequence[str] = (), around: str | None = None) -> str:
    """`around` names markup with a place for the player, a style and a script in web/, to build more around it."""
    markup, style, script = (web_file(f"{around}.{kind}") if around else "" for kind in ("html", "css", "js"))
    items = "".join(f"<li>{html.escape(sentence)}</li>" for sentence in findings)
    parts = {
        "title": html.escape(title),
        "style": player_style() + web_file("document.css") + style,
        "body": (markup or "{{player}}")
        .replace("{{player}}", web_file("player/player.html"))
        .replace("{{findings}}", items),
        "data": json.dumps(data).replace("<", "\\u003c"),
        "script": player_script() + web_file("document.js") + script,
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], web_file("document.html"))
