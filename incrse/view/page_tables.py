"""The tables that an exported page has under the player: who moved, and the nodes."""

import re
from typing import Any

import pandas as pd

from incrse import evolution
from incrse.base.words import count_of
from incrse.evolution.sentences import last_full_snapshot
from incrse.graph.span_names import span_names
from incrse.runs.run import Run


def tables_of(run: Run) -> list[dict[str, Any]]:
    """Each has its `rows` as text, and for each row the node's number and the snapshot that it leads to."""
    return [_switches(run), _nodes(run)]


def _switches(run: Run) -> dict[str, Any]:
    table = evolution.switches(run)
    columns = {"Node": table["name"], "When": table["when"], "From": table["source_name"], "To": table["target_name"]}
    about = f"{count_of(len(table), 'real change')} of group, without flicker, merges and splits. Click one to see it."
    return _table(
        run,
        "Who moved",
        about if len(table) else "No node really changed group. Flicker, merges and splits do not count.",
        [*columns.items(), ("Confidence", _percent(table["confidence"]))],
        table["node"],
        table["snapshot"],
    )


def _nodes(run: Run) -> dict[str, Any]:
    table, spans, latest = evolution.nodes(run), span_names(run.graph), last_full_snapshot(run) or 0
    table = table.sort_values("name", key=_alphabetical, kind="stable")
    now = table[["node"]].merge(evolution.confidence(run, latest), "left", "node")
    columns = [
        ("Node", table["name"]),
        ("Main group", table["community_name"]),
        ("Time there", _percent(table["share"])),
        ("Switches", table["switches"]),
        ("Flexibility", table["flexibility"].map("{:.2f}".format, na_action="ignore")),
        ("First", table["first"].map(spans.__getitem__)),
        ("Last", table["last"].map(spans.__getitem__)),
        ("Group now", now["community_name"]),
        ("Confidence", _percent(now["confidence"])),
        ("Else", now["second_name"]),
        *table.iloc[:, list(table.columns).index("last") + 1 :].items(),  # the attributes from its file
    ]
    span = f" ({spans[latest]})" * (spans[latest] != str(latest))
    about = f"{count_of(len(table), 'node')}. “Now” is snapshot {latest}{span}."
    return _table(run, "Nodes", about, columns, table["node"], table["last"])


def _table(
    run: Run, title: str, about: str, columns: list[tuple[Any, pd.Series]], nodes: pd.Series, snapshots: pd.Series
) -> dict[str, Any]:
    numbers = {node: number for number, node in enumerate(run.graph.nodes)}
    texts = [values.astype(str).mask(values.isna(), "").tolist() for _, values in columns]
    return {
        "title": title,
        "about": about,
        "headings": [str(heading) for heading, _ in columns],
        "rows": list(zip(*texts, strict=True)),
        "nodes": [numbers[node] for node in nodes],
        "snapshots": snapshots.tolist(),
    }


def _alphabetical(names: pd.Series) -> pd.Series:
    """A key that puts "b2" after "A" and before "b10"."""
    return names.map(lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()))


def _percent(shares: pd.Series) -> pd.Series:
    return shares.map("{:.0%}".format, na_action="ignore")
