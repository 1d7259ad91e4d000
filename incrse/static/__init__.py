"""One graph at a time: structural entropy by its definition, and partitions and encoding trees from scratch.

`from_scratch.py` is the way in. Our own method is `optimiser.py`, with its three phases in `local_moving.py`,
`refinement.py` and `aggregation.py`. The paper's 2d-SEM is `sem.py`.
"""
