"""The case file: one step as JSON. Its keys are:

format, version   "incrse case", and 1, 2 or 3
name              a title
graph             the edges before the step, as [u, v] or [u, v, weight]
partition         the community id of each node; in a tree, its lowest group
parents           from version 2: the parent of each group below the top level
batch             "remove" and "add", as lists of edges
settings          strategy, initial, max_iterations, wake, seed; from version 2 height; in 3 coarseness and fixed
next_id, wear     optional: the next unused id, and what `adaptive` has put off, by community
"""

import dataclasses
import json
from typing import Any

import numpy as np

from incrse.base.arrays import Edges
from incrse.base.errors import InputError, whole_number
from incrse.debugging.case import Case, case_of
from incrse.graph.node_order import distinct_names
from incrse.reading.unpacking import open_files
from incrse.static.encoding_tree import NONE
from incrse.storage.settings_json import needs_later_version, settings_from_json, settings_to_json

FORMAT, VERSION = "incrse case", 3  # 2 adds trees, and 3 coarseness and fixed nodes; each is written only for those


def load_case(source: Any) -> Case:
    name, content = open_files([source])[0]
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        place = f" line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{name}{place}: this is not JSON, or it is cut off.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name}: this is not an incrse case file.")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"{name} is a case file of version {version}; this incrse reads up to {VERSION}. Upgrade it.")
    try:
        whole_number("The version", version, 1)
        return case_of(document | {"settings": vars(settings_from_json(document["settings"]))})
    except KeyError as error:
        raise InputError(f"{name}: the case file is damaged. It has no {error.args[0]!r}.") from None
    except InputError as error:
        raise InputError(f"{name}: the case file is damaged. {error}") from None
    except (TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"{name}: the case file is damaged. One of its parts has the wrong form.") from None


def case_bytes(case: Case) -> bytes:
    graph, names = case._graph, distinct_names(case._graph.nodes)

    def rows(edges: Edges) -> list[list[Any]]:
        columns = (column.tolist() for column in edges)
        return [[names[u], names[v]] + [w] * (w not in (0, 1)) for u, v, w in zip(*columns, strict=True)]

    batch, tree = graph.batch(1), case._tree
    deep, below = tree.height > 2, np.setdiff1d(tree.paths()[1:], [NONE])
    name_of = dict(zip(graph.nodes, names, strict=True))
    fixed = {name_of[node]: label for node, label in (case._settings.fixed or {}).items() if node in name_of}
    settings = dataclasses.replace(case._settings, fixed=fixed)
    document = {
        "format": FORMAT,
        "version": 3 if needs_later_version(settings) else 2 if deep else 1,
        "name": graph.name,
        "settings": {key: value for key, value in settings_to_json(settings).items() if deep or key != "height"},
        "batch": {"remove": rows(batch.take(batch.weight == 0)), "add": rows(batch.take(batch.weight > 0))},
        "partition": {name: at for name, at in zip(names, tree.membership.tolist(), strict=True) if at != NONE},
        **({"parents": dict(zip(below.tolist(), tree.parent[below].tolist(), strict=True))} if deep else {}),
        "next_id": tree.ids,
        "wear": case._wear,
        "graph": rows(graph.batch(0)),
    }
    parts = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in document.items())
    return ("{\n" + ",\n".join(parts) + "\n}\n").encode()
