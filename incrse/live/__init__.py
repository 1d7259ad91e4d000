"""`incrse follow`: tracking a table as it grows, with the results that `incrse run` would give.

`streams` yields whole lines. `follower` takes them through the other stages:

    table_reader    lines to rows
    time_outliers   holds back rows that lie far ahead of the rest
    cutting         rows to closed snapshots
    pair_weights    a snapshot to its batch of changes
    graph           a batch to a step of the engine

The rules for reading, cutting and fading come from `reading/` and `graph/`. Only the loops are here.
"""
