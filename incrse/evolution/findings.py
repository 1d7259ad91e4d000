"""What a run shows, in plain sentences. They hold users' names, so show them as text and never as markup."""

import re

import numpy as np
import pandas as pd

from incrse.base.progress import Progress, part, reporting
from incrse.base.words import count_of, listing, shortened
from incrse.discovery.explanation import explain
from incrse.evolution import tables
from incrse.evolution.caching import once
from incrse.evolution.change_points.detection import turning_points
from incrse.evolution.naming import titled
from incrse.evolution.null_model import Significance, significance
from incrse.evolution.switching import switches
from incrse.graph.span_names import span_names
from incrse.runs.recording import fixed_labels, membership_at, settings_of
from incrse.runs.run import Run
from incrse.static.connecting import groups_apart

_VERBS = {"birth": "is born", "split": "splits from", "merge": "merges into", "ending": "ends"}
_TOLD = 3  # groups, or turning points
_LARGEST, _LATEST = 2, 5  # parties of nodes that switched together
_LISTED = 8  # names or times in one sentence
_LOOKS = 8  # snapshots in which to look for groups in pieces


def sentences(run: Run, *, progress: Progress = False) -> list[str]:
    """The groups and whether they beat chance, who moved, when the structure changed, and why these settings."""
    if (snapshot := last_full_snapshot(run)) is None:
        return ["No snapshot has an edge."]
    if has_no_groups(run):
        return explain(run)
    with reporting(progress) as report:
        turns = turning_points(run, progress=part(report, 0, 3, "turning points"))
        switches(run, progress=part(report, 1, 3, "switches"))
        chance = significance(run, snapshot, progress=part(report, 2, 3, "chance"))
    strongest = turns[turns["lasting"]].nlargest(_TOLD, "score").sort_values("snapshot")
    found = [of_groups(run, snapshot), of_chance(chance), of_pieces(run, snapshot), of_agreement(run)]
    found += [*of_switches(run), of_turns(run)]
    found += [f"{_opening(when(run, at))}: {summary}" for at, summary in strongest[["snapshot", "summary"]].to_numpy()]
    found += [of_events(run), of_steadiness(run), *explain(run)]
    return [sentence for sentence in found if sentence]


def has_no_groups(run: Run) -> bool:
    """Whether `discover` found none that predict anything. What such groups do is no news."""
    return run.choice is not None and bool(run.choice.attrs["no_groups"])


def last_full_snapshot(run: Run) -> int | None:
    """The last one that is no mere sliver, as the end of a file often is. None if none has an edge."""
    edges = np.array([step.edges for step in run.steps])
    return int(np.flatnonzero(edges >= np.median(edges[edges > 0]) / 2)[-1]) if edges.any() else None


def moment(run: Run, snapshot: int) -> str:
    """Such as "snapshot 4 (5 Sep 2025)"."""
    name = _span_name(run, snapshot)
    return f"snapshot {snapshot}" + f" ({name})" * (name != str(snapshot))


def when(run: Run, snapshot: int) -> str:
    """Such as "in 2024", "on 5 Sep 2025" and "at snapshot 4"."""
    return " ".join(_when(run, snapshot))


def of_groups(run: Run, snapshot: int, level: int = 0) -> str:
    sizes = np.bincount(membership_at(run, snapshot, level) + 1)[1:]
    count, nodes = int(np.count_nonzero(sizes)), int(sizes.sum())
    largest = [
        f"{titled(run, group)} with {count_of(int(sizes[group]), 'node')}"
        for group in np.argsort(-sizes, kind="stable")[:count][:_TOLD]
    ]
    told = f"{count_of(nodes, 'node')} form {count_of(count, 'group')}."
    told = f"{_opening(when(run, snapshot))}, {told}" if len(run) > 1 else told
    return f"{told} {'The largest' if count > _TOLD else 'They'} are {_and(largest)}." if count > 1 else told


def of_chance(found: Significance) -> str:
    figures = (
        f"they save {found.saving:.1%} of the entropy, against {found.chance:.1%} (± {found.spread:.1%}) "
        "in random graphs with the same weighted degrees"
    )
    if found.better_than_chance:
        return f"The groups are better than chance: {figures}."
    missed = f", though groups found afresh save {found.from_scratch:.1%}" if found.from_scratch > found.bar else ""
    return f"The groups are no better than chance: {figures}{missed}."


def of_pieces(run: Run, snapshot: int) -> str:
    """The groups that have come apart, at this snapshot or else at one of a few before. Empty if there is none."""
    if settings_of(run).strategy == "adaptive":
        return ""
    fixed = fixed_labels(run)  # such a group would stay in pieces under every strategy
    for at in dict.fromkeys(np.linspace(snapshot, 0, _LOOKS).astype(int).tolist()):
        membership = membership_at(run, at)
        apart = np.setdiff1d(groups_apart(run.graph.edges(at), membership), list(fixed[at]))
        if len(apart):
            largest = titled(run, int(apart[np.bincount(membership + 1)[apart + 1].argmax()]))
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
    ari = tables.agreement(run, level=level, grouping=grouping)["ari"].mean()
    if np.isnan(ari):
        return ""
    scale = "1 is a perfect match and 0 is chance"
    return f"The groups match the known ones at {ari:.2f} on average (adjusted Rand index: {scale})."


def of_switches(run: Run) -> list[str]:
    """How many nodes moved, and then the largest and the latest parties that moved together, in order of time."""
    table = switches(run)
    if table.empty:
        return ["No node really moved to another group."] * (len(run) > 1)
    parties = table.groupby(["snapshot", "target"], as_index=False).agg(
        size=("name", "size"), confidence=("confidence", "mean"), group=("target_name", "first"), names=("name", list)
    )
    largest = parties.nlargest(_LARGEST, ["size", "confidence"]).index
    latest = parties.drop(largest).nlargest(_LATEST, ["snapshot", "size", "confidence"]).index
    told = [
        f"{_nodes(party.names)} moved to {party.group} {when(run, party.snapshot)}."
        for party in parties.loc[largest.union(latest)].itertuples()
    ]
    return told if len(told) == len(parties) else [_of_all_switches(run, table), *told]


def _of_all_switches(run: Run, table: pd.DataFrame) -> str:
    movers, counts = table["node"].nunique(), table["snapshot"].value_counts(sort=False)
    again = f", {len(table):,} times in all" * (len(table) > movers)
    told = f"{count_of(movers, 'node')} moved to another group{again}."
    if 1 < counts.max() < len(table):
        told += f" The most at once were {counts.max():,}, {when(run, counts.idxmax())}."
    return told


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
    events = tables.events(run, level=level)
    if events.empty:
        return ""
    event = events.loc[events["nodes"].idxmax()]
    other = f" {titled(run, event['other'])}" if event["event"] in ("split", "merge") else ""
    told = f"{titled(run, event['community'])} {_VERBS[event['event']]}{other} {when(run, event['snapshot'])}"
    return (
        f"{told}."
        if len(events) == 1
        else f"{told}: the largest of {len(events):,} births, splits, merges and endings."
    )


def of_steadiness(run: Run, level: int = 0) -> str:
    """Empty where no node is ever shown in another group than in the snapshot before."""
    has_edges = np.array([step.edges > 0 for step in run.steps])
    shares = tables.turnover(run, level=level)["share"][1:][has_edges[1:] & has_edges[:-1]]
    if not shares.any():
        return ""
    return f"Counting flicker, merges and splits too, {shares.mean():.1%} of the nodes change group in an average step."


def _span_name(run: Run, snapshot: int) -> str:
    return once(run, "span names", lambda: span_names(run.graph))[snapshot]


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
        return _and([when(run, snapshot) for snapshot in snapshots])
    return f"{leads[0]}{'s' * (len(names) > 1 and leads[0] in ('at snapshot', 'at time'))} {_and(list(names))}"


def _nodes(names: list[str]) -> str:
    """Such as "Texas and Oklahoma". Bare numbers would read as counts, so they are "Nodes 4 and 7"."""
    names = [shortened(name, 40) for name in names]
    return listing(names, "Node", _LISTED) if names[0].isdigit() else _and(names)


def _opening(words: str) -> str:
    return words[0].upper() + words[1:]


def _and(items: list[str]) -> str:
    return listing(items, "item", _LISTED).partition(" ")[2]
