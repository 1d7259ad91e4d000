"""What the nodes of a network are called, and what else is known of them."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from numbers import Real

import numpy as np

from incrse.reading.formats.network import WIDEST, Network


def names_of(network: Network, ids: list[Hashable]) -> tuple[list[Hashable], str | None]:
    """What the nodes go by, and the attribute that it comes from: labels if all differ, or else ids."""
    everyone = list(dict.fromkeys([*network.nodes, *ids]))
    for title in network.label_titles:
        labels = {node: network.evened(network.text(values.get(title))) for node, values in network.nodes.items()}
        counts = Counter(labels.values())
        if 2 * len(counts.keys() - {""}) <= len(labels) - counts[""] or not (network.positional or all(counts)):
            continue  # there are none, or they are kinds of nodes rather than names
        if network.positional:
            labels = {n: f"{label} ({n})" if label and counts[label] > 1 else label for n, label in labels.items()}
        if len({labels.get(node) or node for node in everyone}) == len(everyone):
            return [labels.get(node) or node for node in ids], title
    return ids, None


def attributes_of(
    network: Network, names: dict[Hashable, Hashable], label: str | None
) -> dict[str, dict[Hashable, str]]:
    attributes = defaultdict[str, dict[Hashable, str]](dict)
    for node, name in names.items():
        for title, value in network.nodes.get(node, {}).items():
            plain = isinstance(value, str | Real | np.generic) and value == value and value != ""
            if plain and title != label and ((text := network.text(title)) in attributes or len(attributes) < WIDEST):
                attributes[text][name] = network.text(value)
    return dict(attributes)
