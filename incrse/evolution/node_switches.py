"""Who really changed group, and when: the changes on each node's Viterbi path whose odds are at least even."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Floats, Ints, pair_keys
from incrse.base.progress import Progress, Reporter, reporting
from incrse.evolution.caching import once_per_run
from incrse.evolution.emissions import Contacts, Likelihoods, contacts_of
from incrse.evolution.group_names import group_column
from incrse.evolution.lineage import Lineage
from incrse.evolution.membership_spells import GroupLookup, group_count, membership_spells
from incrse.evolution.node_names import name_column, node_column
from incrse.evolution.viterbi import ViterbiPath, decode_groups
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.span_names import span_names
from incrse.runs.recording import Recording
from incrse.static.encoding_tree import NONE

_LEAST_Z_SCORE = -2  # a node whose z-score in a group is lower than this on average was never really a member


class Switches(NamedTuple):
    node: Ints
    snapshot: Ints
    source: Ints
    target: Ints
    confidence: Floats

    def take(self, which: np.ndarray) -> "Switches":
        return Switches(*(column[which] for column in self))


class _Partners(NamedTuple):
    """For each change of group, the node's partners in its time in the old group, or in the new."""

    co_movers: Floats  # the share of its partners there that went the same way
    distinct: Floats  # how many of the group it met, over how often it met them
    confidence: Floats  # the probability that it preferred this group to the other, in the span next to the change


def switches(run: Recording, *, progress: Progress = False) -> pd.DataFrame:
    """A row for each real change of top-level group, in order of time.

    The `node` leaves `source` and joins `target` at `snapshot`. `confidence` is the probability that it preferred
    the one just before, and the other just after. `name` is the node's, and `when` that of the span. Flicker is
    left out, and so is being carried along by a merge or a split.

    >>> import incrse
    >>> switches(incrse.track(incrse.generate("defect")))[["node", "source_name", "target_name"]].to_numpy().tolist()
    [['16', 'C', 'D']]
    """
    found, graph, spans = switches_of(run, progress), run.graph, span_names(run.graph)
    columns = {
        "node": node_column(graph, found.node),
        "snapshot": found.snapshot,
        "label": pd.Series([graph.labels[at] for at in found.snapshot], dtype=str),
        "source": found.source,
        "source_name": group_column(run, found.source),
        "target": found.target,
        "target_name": group_column(run, found.target),
        "confidence": found.confidence,
        "name": name_column(graph, found.node),
        "when": pd.Series([spans[at] for at in found.snapshot], dtype=str),
    }
    return pd.DataFrame(columns)


def switches_of(run: Recording, progress: Progress = False) -> Switches:
    with reporting(progress) as report:
        return once_per_run(run, "switches", lambda: _find(run, report))


def _find(run: Recording, report: Reporter) -> Switches:
    all_rows = ((at, run.graph.span_rows(at)) for at in range(len(run)) if run.steps[at].edges)
    contacts = {at: contacts_of(rows) for at, rows in all_rows if len(rows.u)}
    if len(contacts) < 2:
        none = np.zeros(0, int)
        return Switches(none, none, none, none, np.zeros(0))
    lineage = Lineage(run)
    spans, path = decode_groups(run, contacts, lineage, report)
    changes = _changes_of_group(run, path)
    before, after = _partners_around(run, contacts, path, changes)
    source, target = path.group[changes - 1], path.group[changes]
    found = Switches(path.node[changes], path.snapshot[changes], source, target, before.confidence * after.confidence)
    carried = lineage.founded(found.node, source, target) | (before.co_movers + after.co_movers > 1)
    found = found.take((_log_odds(spans, path, changes, (before, after)) >= 0) & ~carried)
    if is_cumulative(run.graph):
        found = _as_shown(run, found)
    return found.take(np.argsort(found.snapshot, kind="stable"))


def _changes_of_group(run: Recording, path: ViterbiPath) -> Ints:
    """The rows at which a node goes from being a member of one group, which is still there, to being one of another."""
    is_member = (path.group != NONE) & (np.bincount(path.segment, path.z_score - _LEAST_Z_SCORE)[path.segment] >= 0)
    rows = np.flatnonzero((np.diff(path.node) == 0) & (np.diff(path.segment) > 0) & is_member[:-1] & is_member[1:]) + 1
    spells, ends = membership_spells(run), np.zeros(group_count(run), int)
    np.maximum.at(ends, spells.group, spells.end)
    return rows[path.snapshot[rows] <= ends[path.group[rows - 1]]]


def _partners_around(
    run: Recording, contacts: dict[int, Contacts], path: ViterbiPath, changes: Ints
) -> Iterator[_Partners]:
    """That before the changes, and that after them."""
    from scipy.special import betainc

    parts = [
        (own.nodes[own.node], np.full(len(own.node), at), own.nodes[own.partner], own.share * own.draws[own.node])
        for at, own in contacts.items()
    ]
    node, snapshot, partner, weight = map(np.concatenate, zip(*parts, strict=True))
    rows, lookup = path.rows(node, snapshot), GroupLookup(membership_spells(run))
    met = path.group[path.rows(partner, snapshot)]  # the partner's group
    total = partial(np.bincount, minlength=len(changes))
    for after in (False, True):
        near, change = path.beside(changes, rows, after=after)
        row, is_inside = changes[change], met[near] == path.group[rows[near]]
        was_there = lookup.last(partner[near], path.snapshot[row - 1]) == path.group[row - 1]
        is_here = lookup.next(partner[near], path.snapshot[row]) == path.group[row]
        co_movers = total(change, weight[near] * (was_there & is_here))
        company = total(change, weight[near] * (is_here if after else was_there))
        meetings = pair_keys(change, partner[near])[is_inside]
        nearest = weight[near] * (rows[near] == row - (not after))
        ours, theirs = (
            total(change, nearest * is_inside),
            total(change, nearest * (met[near] == path.group[row - after])),
        )
        yield _Partners(
            co_movers=np.divide(co_movers, company, out=np.ones(len(changes)), where=company > 0),
            distinct=total(np.unique(meetings) >> 32) / total(meetings >> 32).clip(1),
            confidence=betainc(theirs + 1, ours + 1, 0.5),
        )


def _log_odds(spans: list[Likelihoods], path: ViterbiPath, changes: Ints, sides: tuple[_Partners, _Partners]) -> Floats:
    """Of each change, against being in the new group already or staying in the old: the lower of the two.

    People linger together, so their rows are not independent evidence. A partner counts once, however many spans it is
    met in, and not at all if it went the same way: had neither gone, they would have met as well.
    """
    parts = [(span.nodes[span.node], np.full(len(span.node), span.snapshot), *span[-3:]) for span in spans]
    node, snapshot, group, log_likelihood, log_prior = map(np.concatenate, zip(*parts, strict=True))
    rows = path.rows(node, snapshot)
    on_path, leads = group == path.group[rows], []
    for after, side in zip((False, True), sides, strict=True):
        near, change = path.beside(changes, rows, after=after)
        worth = on_path[near] * (1 - side.co_movers[change]) - (group[near] == path.group[changes[change] - after])
        leads.append(np.bincount(change, worth * log_likelihood[near], len(changes)) * side.distinct)
    log_switch_rate = np.zeros(spans[-1].snapshot + 1)
    log_switch_rate[[span.snapshot for span in spans]] = [span.log_switch_rate for span in spans]
    of_target = np.bincount(rows, log_prior * on_path)[changes]
    odds: Floats = np.minimum(*leads) + log_switch_rate[path.snapshot[changes]] + of_target
    return odds


def is_cumulative(graph: DynamicGraph) -> bool:
    """Whether a snapshot holds several spans at their full weight."""
    return not graph.separate and graph.ages is None and graph.without_hindsight is None


def _as_shown(run: Recording, found: Switches) -> Switches:
    """Only the switches that the run goes on to show before the node's next, each at the snapshot where it does.

    Where edges pile up, a span's rows are the new pairs alone, and those lean towards strangers.
    """
    spells = membership_spells(run)
    until = np.where(np.diff(found.node, append=-1) == 0, np.roll(found.snapshot, -1), len(run))
    wanted = pd.DataFrame({"node": found.node, "group": found.target, "since": found.snapshot, "until": until})
    shown = wanted.reset_index().merge(pd.DataFrame(spells._asdict()), on=["node", "group"])
    shown = shown[(shown["since"] < shown["end"]) & (shown["start"] < shown["until"])].drop_duplicates("index")
    snapshot = np.maximum(shown["start"], shown["since"]).to_numpy()
    return found.take(shown["index"].to_numpy())._replace(snapshot=snapshot)
