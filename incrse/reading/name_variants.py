"""Names that differ only in letter case, character width or a final full stop."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Edges
from incrse.base.words import count_of
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport


def check_name_variants(events: Events, merge: bool, report: ImportReport) -> Events:
    """Warns of such names, or merges each set of them under its commonest spelling."""
    texts: Any = events.nodes
    try:
        names = pa.array(texts, pa.string())
    except (pa.ArrowException, UnicodeError):  # other objects are alike to none
        texts = [node if isinstance(node, str) and node.isprintable() else None for node in events.nodes]
        names = pa.array(texts, pa.string())
    if pc.all(pc.ascii_is_decimal(names), min_count=0).as_py():
        return events
    folded = pc.utf8_lower(pc.utf8_upper(pc.utf8_normalize(names, "NFKC")))
    keys = pc.replace_substring_regex(folded, r"(.)[.。]$", r"\1").dictionary_encode()
    if len(keys.dictionary) == len(names) - names.null_count:
        return events
    codes = pc.coalesce(keys.indices, pa.array(-1 - np.arange(len(names), dtype=np.int32))).to_numpy()
    rows = np.bincount(events.edges.u, minlength=len(texts)) + np.bincount(events.edges.v, minlength=len(texts))
    # Within each set of variants, the one in most rows comes first, and then the first in the alphabet.
    order = np.lexsort((np.argsort(pc.sort_indices(names).to_numpy()), -rows, codes))
    chosen = order[np.searchsorted(codes[order], codes)].astype(np.int32)
    others = sorted(np.flatnonzero((chosen != np.arange(len(texts))) & (rows > 0)).tolist(), key=texts.__getitem__)
    if not others:
        return events
    examples = "; ".join(f"{texts[chosen[at]][:40]!r} and {texts[at][:40]!r}" for at in others[:3])
    if not merge:
        report.warn(
            f"Names that differ only in letter case, character width or a final full stop are different nodes: "
            f"{examples}{f'; {len(others) - 3:,} more' * (len(others) > 3)}. To merge them, use --merge-names."
        )
        return events
    report.remark(f"Merged {count_of(len(others), 'spelling')} of names with another, such as {examples}.")
    merged = replace(events, edges=Edges(chosen[events.edges.u], chosen[events.edges.v], events.edges.weight))
    for values in merged.attributes.values():
        for at in others:
            if texts[at] in values:
                values.setdefault(texts[chosen[at]], values[texts[at]])
    loops = (merged.edges.u == merged.edges.v) & (events.edges.u != events.edges.v)
    if loops.any():
        report.remark(f"Left out {count_of(int(loops.sum()), 'row')} between two spellings of one name.")
    return merged.take(~loops)
