"""What a run shows, in plain sentences. They hold users' names, so show them as text and never as markup."""

import re

import numpy as np
import pandas as pd

from incrse.base.progress import Progress, part, reporting
from incrse.base.words import count_of, joined
from incrse.discovery.explanation import explain
from incrse.evolution.agreement_scores import agreement
from incrse.evolution.caching import once_per_run
from incrse.evolution.change_points.detection import turning_points
from incrse.evolution.group_names import name_in_sentence
from incrse.evolution.life_cycle import events, turnover
from incrse.evolution.node_names import some_nodes
from incrse.evolution.node_switches import is_cumulative, switches
from incrse.evolution.null_model import Significance, significance
from incrse.graph.span_names import span_names
from incrse.runs.recording import fixed_labels, membership_at, settings_of
from incrse.runs.run import Run
from incrse.static.connectivity import disconnected_groups

_VERBS = {"birth": "was born", "split": "split from", "merge": "merged into", "ending": "ended"}
_TOLD = 3  # groups
_LARGEST, _LATEST = 2, 5  # parties of nodes that switched together
_LISTED = 8  # names or times in one sentence
_LOOKS = 8  # snapshots in which to look for groups in pieces


def summary(run: Run, *, progress: Progress = False) -> list[str]:
    """The groups, who moved, when the structure changed, how far to trust that, and why these settings.

    Where the groups are no better than chance, that comes first, and nothing is said of what they do.
    """
    if (snapshot := last_full_snapshot(run)) is None:
        return ["No snapshot has an edge."]
    if has_no_groups(run):
        return explain(run)
    with reporting(progress) as report:
        turns = turning_points(run, progress=part(report, 0, 3, "turning points"))
        switches(run, progress=part(report, 1, 3, "switches"))
        chance = significance(run, snapshot, progress=part(report, 2, 3, "chance"))
    groups, changes = [of_groups(run, snapshot), of_pieces(run, snapshot)], [of_turns(run)]
    for turn in turns[turns["lasting"]].nlargest(1, "score").itertuples():
        changes.append(f"{_opening(when(run, turn.snapshot))}: {turn.summary}")
    if chance.better_than_chance:
        found = [*groups, *of_switches(run), *changes, of_events(run), of_chance(chance), of_steadiness(run)]
    else:
        found = [of_chance(chance), *groups, *changes]
    found += [of_agreement(run), *explain(run)]
    return [sentence for sentence in found if sentence]


def has_no_groups(run: Run) -> bool:
    """Whether `discover` found none that predict anything. What such groups do is no news."""
    return run.choice is not None and bool(run.choice.attrs["no_groups"])


def last_full_snapshot(run: Run) -> int | None:
    """The last one that is no mere sliver, as the end of a file often is. None if none has an edge."""
    edges = np.array([step.edges for step in run.steps])
    return int(np.flatnonzero(edges >= np.median(edges[edges > 0]) / 2)[-1]) if edges.any() else None


def when(run: Run, snapshot: int) -> str:
    """Such as "in 2024", "on 5 Sep 2025" and "at snapshot 4"."""
    return " ".join(_when(run, snapshot))


def of_groups(run: Run, snapshot: int, level: int = 0) -> str:
    sizes = np.bincount(membership_at(run, snapshot, level) + 1)[1:]
    count, nodes = int(np.count_nonzero(sizes)), int(sizes.sum())
    largest = [
        f"{name_in_sentence(run, group)} ({count_of(int(sizes[group]), 'node')})"
        for group in np.argsort(-sizes, kind="stable")[:count][:_TOLD]
    ]
    told = f"{count_of(nodes, 'node')} form {count_of(count, 'group')}"
    told = f"{_opening(when(run, snapshot))}, {told}" if len(run) > 1 else told
    if count > 1:
        told += f"{'. The largest are' if count > _TOLD else ':'} {joined(largest, _LISTED)}"
    return f"{told}.{_of_idle(run, snapshot, nodes)}"


def _of_idle(run: Run, snapshot: int, nodes: int) -> str:
    """Where edges fade, a snapshot still holds the nodes that have gone, as a senate does its former members."""
    if is_cumulative(run.graph):
        return ""
    rows = run.graph.span_rows(snapshot)
    idle = nodes - len(np.union1d(rows.u, rows.v))
    return f" Of the {nodes:,}, {idle:,} are there only by their edges at other times." * (idle > nodes / 4)


def of_chance(found: Significance) -> str:
    chance = f"{found.chance:.1%} in random graphs with the same weighted degrees"
    figures = f"they save {found.saving:.1%} of the entropy, against {chance}"
    if found.better_than_chance:
        return f"The groups are better than chance: {figures}."
    if found.from_scratch > found.bar:
        return (
            "The graph has real groups, which this run missed or lumped together. "
            f"Groups found afresh save {found.from_scratch:.1%} of the entropy, against {chance}, "
            f"but this run's save {found.saving:.1%}. "
            "To get the real ones, let discover choose the settings, or use the strategy adaptive."
        )
    if found.saving > found.bar:
        figures += f", but groups found afresh, as those were, save only {found.from_scratch:.1%}"
    elif found.saving > found.chance:
        figures += f", and would need {found.bar:.1%}"
    return f"The groups are no better than chance: {figures}."


def of_pieces(run: Run, snapshot: int) -> str:
    """The groups that have come apart, at this snapshot or else at one of a few before. Empty if there is none."""
    if settings_of(run).strategy == "adaptive":
        return ""
    fixed = fixed_labels(run)  # such a group would stay in pieces under every strategy
    for at in dict.fromkeys(np.linspace(snapshot, 0, _LOOKS).astype(int).tolist()):
        membership = membership_at(run, at)
        apart = np.setdiff1d(disconnected_groups(run.graph.edges(at), membership), list(fixed[at]))
        if len(apart):
            largest = name_in_sentence(run, int(apart[np.bincount(membership + 1)[apart + 1].argmax()]))
            which = f"the group {largest} has" if len(apart) == 1 else f"{len(apart):,} groups, such as {largest}, have"
            return (
                f"{_opening(when(run, at))}, {which} come apart into pieces with no edge between them. "
                "The strategy adaptive mends that, since it can split a group."
            )
    return ""


def of_agreement(run: Run, level: int = 0, grouping: str | None = None) -> str:
    """Empty without known groups."""
    if grouping is None and run.graph.groups is None:
        return ""
    ari = agreement(run, level=level, grouping=grouping)["ari"].mean()
    if np.isnan(ari):
        return ""
    scale = "1 is a perfect match and 0 is chance"
    return f"The groups match the known ones at {ari:.2f} on average (adjusted Rand index: {scale})."


def of_switches(run: Run) -> list[str]:
    """How many nodes moved, and then the largest and the latest parties that moved together, in order of time."""
    table = switches(run)
    if table.empty:
        return ["No node can be shown to have moved to another group."] * (len(run) > 1)
    parties = table.groupby(["snapshot", "target"], as_index=False).agg(
        size=("name", "size"), confidence=("confidence", "mean"), names=("name", list)
    )
    largest = parties.nlargest(_LARGEST, ["size", "confidence"]).index
    latest = parties.drop(largest).nlargest(_LATEST, ["snapshot", "size", "confidence"]).index
    told = [
        f"{some_nodes(party.names, _LISTED)} moved to {name_in_sentence(run, party.target)} "
        f"{when(run, party.snapshot)}."
        for party in parties.loc[largest.union(latest)].itertuples()
    ]
    return told if len(told) == len(parties) else [_of_all_switches(run, table), *told]


def _of_all_switches(run: Run, table: pd.DataFrame) -> str:
    movers, counts = table["node"].nunique(), table["snapshot"].value_counts(sort=False)
    again = f", {len(table):,} times in all" * (len(table) > movers)
    told = f"{count_of(movers, 'node')} moved to another group{again}."
    if 1 < counts.max() < len(table):
        told += f" The most at once were {counts.max():,}, {when(run, counts.idxmax())}."
    return f"{told} Only the largest and the latest moves follow."


def of_turns(run: Run) -> str:
    """The lasting turning points, and the passing ones summed up. Empty for a single snapshot."""
    turns = turning_points(run)
    if turns.empty:
        return "There is no turning point: nothing changes the structure all at once." * (len(run) > 1)
    lasting, passing = turns["snapshot"][turns["lasting"]].tolist(), turns["snapshot"][~turns["lasting"]].tolist()
    told = "There is no lasting turning point."
    if lasting:
        verb = "is" if len(lasting) == 1 else "are"
        told = f"There {verb} {count_of(len(lasting), 'lasting turning point')}, {_times(run, lasting)}."
    if passing:
        first = f"{'the first ' * (len(passing) > 1)}{when(run, passing[0])}"
        told += f" After {count_of(len(passing), 'passing change')}, {first}, the groups come back."
    return told


def of_events(run: Run, level: int = 0) -> str:
    """The largest birth, split, merge or ending. Empty if there is none."""
    table = events(run, level=level)
    if table.empty:
        return ""
    event = table.loc[table["nodes"].idxmax()]
    other = f" {name_in_sentence(run, event['other'])}" if event["event"] in ("split", "merge") else ""
    what = f"{name_in_sentence(run, event['community'])} {_VERBS[event['event']]}{other} {when(run, event['snapshot'])}"
    among = f", the largest of {len(table):,} births, splits, merges and endings" * (len(table) > 1)
    return f"The group {what}{among}."


def of_steadiness(run: Run, level: int = 0) -> str:
    """Empty where no node is ever shown in another group than in the snapshot before."""
    has_edges = np.array([step.edges > 0 for step in run.steps])
    shares = turnover(run, level=level)["share"][1:][has_edges[1:] & has_edges[:-1]]
    if not shares.any():
        return ""
    return f"In an average step, {shares.mean():.1%} of the nodes are regrouped, counting merges, splits and noise."


def _span_name(run: Run, snapshot: int) -> str:
    return once_per_run(run, "span names", lambda: span_names(run.graph))[snapshot]


def _when(run: Run, snapshot: int) -> tuple[str, str]:
    """The words that lead up to a span's name, and that name."""
    name = _span_name(run, snapshot)
    if name == str(snapshot):
        return "at snapshot", name
    if found := re.fullmatch(r"(before|up to) (.*)", name):
        return f"in the span {found[1]}", found[2]
    if re.fullmatch(r"\d\d? [A-Z][a-z]{2}( \d{4})?(, .*)?", name):
        return "on", name
    is_years = re.fullmatch(r"(1[5-9]|20)\d\d(–\d{4})?", name)
    return "at time" if re.fullmatch(r"[-–\d.]+", name) and not is_years else "in", name


def _times(run: Run, snapshots: list[int]) -> str:
    """Such as "in 2005, 2013 and 2024"."""
    leads, names = zip(*(_when(run, snapshot) for snapshot in snapshots), strict=True)
    if len(set(leads)) > 1 or any("," in name for name in names):
        return joined([when(run, snapshot) for snapshot in snapshots], _LISTED)
    return f"{leads[0]}{'s' * (len(names) > 1 and leads[0] in ('at snapshot', 'at time'))} {joined(names, _LISTED)}"


def _opening(words: str) -> str:
    return words[0].upper() + words[1:]
