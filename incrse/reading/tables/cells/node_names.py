"""From the cells that name nodes to numbers."""

import unicodedata
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Ints
from incrse.graph.import_report import ImportReport


def number_nodes(cells: Any, report: ImportReport) -> tuple[list[Any], Ints]:
    """The distinct names, and each cell's position among them.

    The names come in the order that a dynamic graph keeps, which makes its own sorting nearly free.
    """
    if (values := _as_small_numbers(cells)) is not None:
        used = np.zeros(values.max() + 1, bool)
        used[values] = True
        return list(map(str, np.flatnonzero(used).tolist())), (np.cumsum(used, dtype=np.int32) - 1)[values]
    encoded = cells.dictionary_encode()
    encoded = encoded.combine_chunks() if isinstance(encoded, pa.ChunkedArray) else encoded
    names, codes = encoded.dictionary, encoded.indices.to_numpy()
    if not pc.all(pc.string_is_ascii(names), min_count=0).as_py():
        plain = pa.array(map(plain_name, names.to_pylist()), pa.string()).dictionary_encode()
        names, codes = plain.dictionary, plain.indices.to_numpy()[codes]
    _remark_on_twins(names, report)
    keys = pa.table({"length": pc.utf8_length(names), "name": names})
    order = pc.sort_indices(keys, [("length", "ascending"), ("name", "ascending")]).to_numpy()
    return names.take(order).to_pylist(), np.argsort(order).astype(np.int32)[codes]


def _as_small_numbers(cells: Any) -> Ints | None:
    """The cells as numbers, if each is exactly how a modest whole number is written. This spares a hash table."""
    if not len(cells) or not pc.all(pc.ascii_is_decimal(cells)).as_py():
        return None
    lengths = pc.binary_length(cells)
    if pc.max(lengths).as_py() > 9 or pc.any(pc.and_(pc.starts_with(cells, "0"), pc.greater(lengths, 1))).as_py():
        return None
    values = pc.cast(cells, pa.int32()).to_numpy()
    return values if values.max() < 10 * len(values) else None


def plain_name(name: str) -> str:
    """One spelling for names that differ only in how accents are stored, or in a no-break space."""
    return unicodedata.normalize("NFC", name).replace("\u00a0", " ")


def _remark_on_twins(names: Any, report: ImportReport) -> None:
    """A column that was once held as floats spells node 7 as 7.0."""
    floats = names.filter(pc.match_substring_regex(names, r"^\d+[.,]0$"))
    twins = floats.filter(pc.is_in(pc.utf8_slice_codeunits(floats, 0, -2), names)) if len(floats) else floats
    if len(twins):
        twin = twins[0].as_py()
        report.remark(f"Node ids are text, so {twin} and {twin[:-2]} are two nodes; {len(twins):,} ids are like that.")
