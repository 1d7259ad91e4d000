"""What `discover` chose, and why, in plain sentences."""

from typing import Any

import pandas as pd

from incrse.base.words import count_of
from incrse.discovery.memories import ALONE, AS_GIVEN
from incrse.runs.run import Run

_FEW_PAIRS = 100  # with fewer, even clear groups may not show in a fifth of them


def explain(run: Run) -> list[str]:
    """Nothing for a run whose settings were given by hand. The sentences may hold users' text."""
    table = run.choice
    if table is None:
        return []
    chosen = table[table["chosen"]].iloc[0]
    why = (
        _no_groups(table) if table.attrs["no_groups"] else [*_choice(run, table, chosen), *_alternatives(table, chosen)]
    )
    if table.attrs["past_hindsight"]:
        why.append("The graph is too large for hindsight, so each snapshot knows only its past.")
    return [*why, f"To repeat it: {as_python(table)}."]


def as_python(table: pd.DataFrame) -> str:
    def written(options: dict[str, Any]) -> str:
        return "".join(f", {name}={value!r}" for name, value in options.items() if (name, value) != ("seed", 0))

    return f"track(load(data{written(table.attrs['load'])}){written(table.attrs['track'])})"


def _no_groups(table: pd.DataFrame) -> list[str]:
    if table.attrs["pairs"] < _FEW_PAIRS:
        return [
            f"With only {count_of(table.attrs['pairs'], 'linked pair')}, no grouping could be shown to predict edges "
            "that it had not seen. So there are no groups to speak of yet, and those shown are the default's."
        ]
    return [
        "There are no groups to speak of: no setting gave groups that predict unseen edges clearly better than chance. "
        "Those shown are what any graph would give, a random one too."
    ]


def _choice(run: Run, table: pd.DataFrame, chosen: pd.Series) -> list[str]:
    load, given = table.attrs["load"], table.attrs["given"]
    parts = []
    if "every" in load and "every" not in given:
        parts.append(f"a snapshot for each {'time' if load['every'] == 'time' else load['every']}")
    if chosen["memory"] != AS_GIVEN.name and not {"window", "half_life"} & set(given):
        parts.append(_memory(chosen, load))
    if table["weighted"].nunique() > 1:
        ways = {"none": "weights ignored", "count": "repeated rows counted as weight"}
        parts.append(ways.get(load.get("weights"), "weights used" if chosen["weighted"] else "each pair counted once"))
    if not {"coarseness", "k"} & set(given):
        parts.append(f"a coarseness of {chosen['coarseness']:g} (about {count_of(chosen['groups'], 'group')})")
    if run.height > 2 and "height" not in given:
        parts.append("groups within groups")
    bits = f"{chosen['bits']:.2f} bits an edge"
    if not parts:
        return [f"The settings were given. Their groups predict edges that were hidden from them by {bits}."]
    return [
        f"Chosen for this data: {'; '.join(parts)}.",
        f"With a fifth of the pairs hidden, these groups predicted the hidden edges about as well as the best of "
        f"{len(table)} settings, saving {bits} against chance{_against(table, chosen)}.",
    ]


def _memory(chosen: pd.Series, load: dict[str, Any]) -> str:
    if "half_life" not in load:
        return "each snapshot stands alone" if chosen["memory"] == ALONE else "edges pile up"
    return f"edges fade with {chosen['memory']}" + ", ahead in time as well as back" * bool(chosen["hindsight"])


def _against(table: pd.DataFrame, chosen: pd.Series) -> str:
    """The paper's own way, which remembers all and has no coarseness, as a yardstick."""
    plain = table[(table["memory"] == table.attrs["memories"][-1]["name"]) & (table["coarseness"] == 0)].head(1)
    if plain.empty or len(table.attrs["memories"]) == 1 or plain["bits"].iloc[0] > 0.9 * chosen["bits"]:
        return ""
    return f" (the longest memory with no coarseness saves {plain['bits'].iloc[0]:.2f} bits)"


def _alternatives(table: pd.DataFrame, chosen: pd.Series) -> list[str]:
    return [
        f"A {other['kind']} grouping, of about {count_of(other['groups'], 'group')}, predicts about as well "
        f"({other['bits']:.2f} bits): ask for it with coarseness={other['coarseness']:g}."
        for other in table.attrs["alternatives"]
    ]
