"""What `discover` chose, and why, in plain sentences."""

from typing import Any

import pandas as pd

from incrse.base.words import count_of
from incrse.discovery.edge_memory import ALONE, AS_GIVEN, in_words
from incrse.graph.options import EACH_TIME
from incrse.runs.run import Run

_FEW_PAIRS = 100  # with fewer, even clear groups may not show in a fifth of them
_MAY_HIDE_GROUPS = {"window", "half_life", "coarseness", "weights", "min_weight", "nearest"}


def explain(run: Run) -> list[str]:
    """Nothing for a run whose settings were given by hand. The sentences may hold users' text."""
    table = run.choice
    if table is None:
        return []
    chosen = table[table["chosen"]].iloc[0]
    if table.attrs["no_groups"]:
        why = _no_groups(table)
    else:
        why = [*_choice(table, chosen), _evidence(run, table, chosen), *_alternatives(table)]
    if table.attrs["past_hindsight"]:
        why.append("The graph is too large for hindsight, so each snapshot knows only its past.")
    reading = ", from the data that this graph was loaded from, read in the same way" * (table.attrs["data"] == "rows")
    return [*why, f"To repeat it{reading}: {as_python(table)}."]


def as_python(table: pd.DataFrame) -> str:
    """A partition and fixed nodes are too long to write out, so they stand as variables."""
    attrs = table.attrs

    def written(options: dict[str, Any], *variables: str) -> str:
        values = [f", {name}={value!r}" for name, value in options.items() if (name, value) != ("seed", 0)]
        return "".join([*values, *(f", {name}={name}" for name in variables if name in attrs["given"])])

    for_load, for_track = ([], ["partition", "fixed"]) if attrs["tree"] else (["partition"], ["fixed"])
    graph = "run.graph" if attrs["data"] == "graph" else f"load(data{written(attrs['load'], *for_load)})"
    return f"track({graph}{written(attrs['track'], *for_track)})"


def _no_groups(table: pd.DataFrame) -> list[str]:
    if table.attrs["pairs"] < _FEW_PAIRS:
        return [
            f"With only {count_of(table.attrs['pairs'], 'linked pair')}, no grouping could be shown to predict edges "
            "that it had not seen. So there are no groups to speak of yet, and those shown may be chance."
        ]
    given = [name.replace("half_life", "half-life") for name in table.attrs["given"] if name in _MAY_HIDE_GROUPS]
    return [
        "There are no groups to speak of: no setting gave groups that predict unseen edges clearly better than chance. "
        "Any graph can be cut into groups like those shown, a random one too."
        + f" That holds for the {' and '.join(given)} that you gave; others were not tried."
        * bool(given)
    ]


def _choice(table: pd.DataFrame, chosen: pd.Series) -> list[str]:
    load, given = table.attrs["load"], table.attrs["given"]
    parts = []
    if "every" in load and "every" not in given:
        start = f", with the first cut at {load['start']}" if "start" in load and "start" not in given else ""
        parts.append(_span(load["every"]) + start)
    if chosen["memory"] != AS_GIVEN.name and not {"window", "half_life"} & set(given):
        parts.append(_memory(chosen, load))
    elif chosen["hindsight"]:
        parts.append("edges fade ahead in time as well as back")
    if table["weighted"].nunique() > 1:
        ways = {"none": "weights ignored", "count": "repeated rows counted as weight"}
        parts.append(ways.get(load.get("weights"), "weights used" if chosen["weighted"] else "repeats not counted"))
    if not {"coarseness", "k"} & set(given):
        parts.append(f"a coarseness of {chosen['coarseness']:g} (about {count_of(chosen['groups'], 'group')})")
    if table["height"].nunique() > 1 and chosen["height"] > 2:
        parts.append("groups within groups")
    return [f"Chosen for this data: {'; '.join(parts)}."] if parts else []


def _span(every: str | float) -> str:
    if not isinstance(every, str):
        return f"a snapshot for each span of {every:g}"
    return f"a snapshot for each {'distinct time' if every == EACH_TIME else in_words(every).removeprefix('1 ')}"


def _memory(chosen: pd.Series, load: dict[str, Any]) -> str:
    if "half_life" not in load:
        return "each snapshot stands alone" if chosen["memory"] == ALONE else "edges pile up"
    return f"edges fade with {chosen['memory']}" + ", ahead in time as well as back" * bool(chosen["hindsight"])


def _evidence(run: Run, table: pd.DataFrame, chosen: pd.Series) -> str:
    rank = f" about as well as the best of {len(table)} settings" * (len(table) > 1)
    with_k = (
        f" That was with about {count_of(chosen['groups'], 'group')}; "
        f"the number that you asked for set the coarseness at {run.coarseness:g}."
    )
    return (
        f"With a fifth of the pairs hidden, groups found in this way predicted the hidden edges{rank}, "
        f"saving {_bits(chosen['bits'])} an edge against chance{_against(table, chosen)}."
    ) + with_k * ("k" in table.attrs["given"])


def _against(table: pd.DataFrame, chosen: pd.Series) -> str:
    """The paper's own way, which remembers all and has no coarseness, as a yardstick."""
    plain = table[(table["memory"] == table.attrs["memories"][-1]["name"]) & (table["coarseness"] == 0)].head(1)
    if plain.empty or len(table.attrs["memories"]) == 1 or plain["bits"].iloc[0] > 0.9 * chosen["bits"]:
        return ""
    return f" (the longest memory with no coarseness saves {_bits(plain['bits'].iloc[0])})"


def _alternatives(table: pd.DataFrame) -> list[str]:
    return [
        f"A {other['kind']} grouping, of about {count_of(other['groups'], 'group')}, predicts about as well "
        f"({_bits(other['bits'])}): ask for it with coarseness={other['coarseness']:g}."
        for other in table.attrs["alternatives"]
    ]


def _bits(bits: float) -> str:
    """On a complete graph even clear groups save only thousandths."""
    return f"{bits:.2f} bits" if bits >= 0.1 else f"{round(bits, 4):.2g} bits"
