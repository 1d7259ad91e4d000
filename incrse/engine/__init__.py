"""The incremental engine, Incre-2dSE. It knows nothing of files or pictures.

`tracker.py` is the public way in, and `engine.py` makes one step. The paper's algorithms are `naive_adjustment.py`
(NAGA), `node_shifting.py` with `optimal_preference.py` (NSGA), and `structural_expressions.py` (AIUA). Our strategy
`adaptive` adds `reoptimisation.py` and `dynamic_connectivity.py`.
"""
