"""The steps of a run in an archive. Each figure is one array, and the records lie end to end."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, get_args

import numpy as np

from incrse.base import limits
from incrse.base.arrays import Ints
from incrse.engine.state import Changes, Moves
from incrse.engine.statistics import Expressions
from incrse.engine.step import Outcome, Record, Round, RoundKind, Step
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import record_of
from incrse.static.encoding_tree import NONE, EncodingTree, Parents
from incrse.storage.archive import Archive, require, require_texts

_FIGURES = ("entropy", "entropy_1d", "global_invariant", "local_difference", "shift_gain", "seconds")
_COUNTS = ("nodes", "edges", "communities")
_STATUSES = {"initial", "held", *get_args(Outcome)}
_ROUND_KINDS = set(get_args(RoundKind))
_OPERATIONS = ["split", "merge", "trade", "alone"]
_RECORD_BYTES = 3000

_NODES = {"node": "<i4"}
_MOVES = {"node": "<i4", "source": "<i4", "target": "<i4", "gain": "<f8"}
_PARENTS = {"group": "<i4", "parent": "<i4"}
_TABLES = {
    "steps.changes": {"u": "<i4", "v": "<i4", "old": "<f8", "new": "<f8"},
    "steps.left": _NODES,
    "steps.founders": _MOVES,
    "steps.wear": {"group": "<i4", "wear": "<f8"},
    "steps.parents": _PARENTS,
    "rounds.involved": _NODES,
    "rounds.moves": _MOVES,
    "rounds.operations": {"kind": "<i4", "source": "<i4", "target": "<i4"},
    "rounds.parents": _PARENTS,
    "rounds.carried": _MOVES,
}


def put_steps(archive: Archive, steps: list[Step]) -> None:
    records = [record_of(step) for step in steps]
    rounds = [round_ for record in records for round_ in record.rounds]
    _note_memory(archive, len(records) + len(rounds), records[-1].next_id)
    archive.head["steps"] = {key: [getattr(step, key) for step in steps] for key in ("status", "why_no_bounds")}
    archive.head["rounds"] = {"kind": [round_.kind for round_ in rounds]}
    for key in _FIGURES + _COUNTS:
        archive.put(f"steps.{key}", "<f8" if key in _FIGURES else "<i8", [getattr(step, key) for step in steps])
    archive.put("steps.bounds", "<f8", [step.bounds or (np.nan, np.nan) for step in steps])
    archive.put("steps.expressions", "<f8", [step.expressions for step in steps])
    archive.put("steps.weights", "<f8", [record.weights for record in records])
    archive.put("steps.first_entropy", "<f8", [record.entropy for record in records])
    archive.put("steps.repeats", "<i8", [NONE if record.repeats is None else record.repeats for record in records])
    archive.put("steps.next_id", "<i8", [record.next_id for record in records])
    archive.put("steps.rounds", "<i8", [len(record.rounds) for record in records])
    archive.put("rounds.entropy", "<f8", [round_.entropy for round_ in rounds])
    for title, columns in _TABLES.items():
        owner, key = title.split(".")
        archive.put_parts(title, columns, [_columns(each, key) for each in (records if owner == "steps" else rounds)])


def _note_memory(archive: Archive, records: int, ids: int) -> None:
    """The many small arrays of steps and rounds, and the tables of group ids, take more room than in the file."""
    archive.needs_memory(max(_RECORD_BYTES * records, limits.ROW_BYTES * int(ids)))


def _columns(owner: Any, key: str) -> Iterable[Any]:
    table = getattr(owner, key)
    if key == "operations":
        return np.array([(_OPERATIONS.index(kind), *ids) for kind, *ids in table], np.int32).reshape(-1, 3).T
    return [table] if isinstance(table, np.ndarray) else table


def get_steps(archive: Archive, graph: DynamicGraph, height: int) -> list[Step]:
    """Checked, so that replaying them gives a tree of the graph's nodes at every snapshot."""
    count = len(graph)
    statuses, reasons = require_texts(archive.head["steps"]["status"], count), archive.head["steps"]["why_no_bounds"]
    require(set(statuses) <= _STATUSES, "a step has an unknown status")
    records = _get_records(archive, len(graph.nodes), count, height)
    _check_replay(records, graph, _levels(archive, records[-1].next_id, height))
    figures = {key: archive.get(f"steps.{key}", "<f8", count).tolist() for key in _FIGURES}
    figures |= {key: archive.get(f"steps.{key}", "<i8", count, (0, 2**31)).tolist() for key in _COUNTS}
    bounds, expressions = _rows(archive, "bounds", count, 2), _rows(archive, "expressions", count, 3)
    steps = [
        Step(
            **{key: values[at] for key, values in figures.items()},
            bounds=None if np.isnan(bounds[at][0]) else bounds[at],
            why_no_bounds=reasons[at] and str(reasons[at]),
            status=statuses[at],
            expressions=Expressions(*expressions[at]),
            _record=record,
            _names=graph.nodes,
        )
        for at, record in enumerate(records)
    ]
    require(all(record_of(step).weights[1] > 0 for step in steps if step.edges), "a step has edges but no weight")
    return steps


def _rows(archive: Archive, key: str, count: int, width: int, within: Any = None) -> list[Any]:
    return list(map(tuple, archive.get(f"steps.{key}", "<f8", count * width, within).reshape(count, width).tolist()))


def _get_records(archive: Archive, nodes: int, count: int, height: int) -> list[Record]:
    kinds, sizes = require_texts(archive.head["rounds"]["kind"]), archive.get("steps.rounds", "<i8", count, (0, 2**31))
    next_ids = archive.get("steps.next_id", "<i8", count, (0, 2**31))
    require(set(kinds) <= _ROUND_KINDS and sizes.sum() == len(kinds), "its rounds do not fit its steps")
    require((np.diff(next_ids) >= 0).all(), "its ids are out of order")
    _note_memory(archive, count + len(kinds), next_ids[-1])
    ranges = dict.fromkeys(("node", "u", "v"), (0, nodes - 1)) | dict.fromkeys(("old", "new", "wear"), (0, 1e308))
    ranges |= dict.fromkeys(("group", "parent", "target"), (0, next_ids[-1] - 1))
    ranges |= {"source": (NONE, next_ids[-1] - 1), "kind": (0, len(_OPERATIONS) - 1)}
    parts: dict[str, list[Any]] = {}
    for title, columns in _TABLES.items():
        for column, kind in columns.items():
            archive.get(f"{title}.{column}", kind, within=ranges.get(column))
        parts[title] = archive.get_parts(title, columns, count if title.startswith("steps") else len(kinds))

    rounds = (
        Round(
            kinds[at],
            parts["rounds.involved"][at][0],
            Moves(*parts["rounds.moves"][at]),
            entropy,
            [(_OPERATIONS[kind], *ids) for kind, *ids in np.transpose(parts["rounds.operations"][at]).tolist()],
            Parents(*parts["rounds.parents"][at]),
            Moves(*parts["rounds.carried"][at]),
        )
        for at, entropy in enumerate(archive.get("rounds.entropy", "<f8", len(kinds)).tolist())
    )
    repeats, entropies = archive.get("steps.repeats", "<i8", count), archive.get("steps.first_entropy", "<f8", count)
    require(((repeats >= NONE) & (repeats < sizes)).all(), "a cycle is longer than its step")
    return [
        Record(
            changes=Changes(*parts["steps.changes"][at]),
            left=parts["steps.left"][at][0],
            founders=Moves(*parts["steps.founders"][at]),
            entropy=float(entropies[at]),
            rounds=list(islice(rounds, sizes[at])),
            repeats=None if repeats[at] == NONE else int(repeats[at]),
            next_id=int(next_ids[at]),
            wear=tuple(parts["steps.wear"][at]),
            parents=Parents(*parts["steps.parents"][at]),
            weights=weights,
            height=height,
        )
        for at, weights in enumerate(_rows(archive, "weights", count, 2, (0, 1e308)))
    ]


def _levels(archive: Archive, ids: int, height: int) -> Ints:
    """The level of each id that ever has nodes under it, which must be one for all time."""

    def joined(*titles: str) -> Ints:
        return np.concatenate([archive.get(title, "<i4") for title in titles])

    groups, parents = (joined(f"steps.parents.{end}", f"rounds.parents.{end}") for end in _PARENTS)
    levels, members = np.full(ids, NONE), joined("steps.founders.target", "rounds.moves.target")
    for level in reversed(range(height - 1)):
        require((levels[members] == NONE).all(), "a group is on two levels")
        levels[members] = level
        members = parents[levels[groups] == level]
    require(not len(members), "a group of the top level has a parent")
    return levels


def _check_replay(records: list[Record], graph: DynamicGraph, levels: Ints) -> None:
    """After each step, just the nodes that have edges must have a group on every level. It costs what changes."""
    edges, start, end = graph.spells()
    by_end = np.argsort(end, kind="stable")
    begun, ended = (np.searchsorted(times, np.arange(len(graph) + 1)) for times in (start, end[by_end]))
    links, height = np.zeros(len(graph.nodes), int), records[0].height
    tree = EncodingTree(np.full(len(links), NONE, np.int32), np.full(len(levels) + 1, NONE, np.int32), height)
    for at, record in enumerate(records):
        came = np.concatenate(edges.take(slice(begun[at], begun[at + 1]))[:2])
        went = np.concatenate(edges.take(by_end[ended[at] : ended[at + 1]])[:2])
        np.add.at(links, came, 1)
        np.add.at(links, went, -1)
        for _ in record.play(tree):
            pass
        stages = [(record.founders, record.parents), *((round_.moves, round_.parents) for round_ in record.rounds)]
        nodes = np.concatenate([came, went, record.left, *(moves.node for moves, _ in stages)])
        require(((tree.membership[nodes] != NONE) == (links[nodes] > 0)).all(), "its groups do not fit its edges")
        groups = np.concatenate([ids for moves, parents in stages for ids in (moves.target, parents.parent)])
        require((np.r_[groups, record.wear[0]] < record.next_id).all(), "an id is used before it is given out")
        while len(groups := groups[levels[groups] > 0]):
            groups = tree.parent[groups]
            require((groups != NONE).all(), "a group has no parent")
