"""Every stored format that has a version. `event_file` and `case_file` describe their own.

A saved run or tracker (`run_file`) and a `checkpoint` are each an `archive`: a zip of "incrse.json" and flat arrays.
The `archived_*` modules put one part in and take it out again, checked. The JSON has:

    format, version, kind   "incrse"; 1 or 2; "run", "tracker" or "checkpoint"
    settings                strategy, initial, max_iterations, wake, seed, height; in version 2 also coarseness, and
                            fixed as pairs of node and label
    nodes                   of a tracker. A tuple is {"tuple": [...]}, and a frozen set {"frozenset": [...]}
    title, graph, choice    of a run: its graph's nodes, labels, names to `display`, attributes, known groups and import
                            report, and the table of `discover`
    steps, rounds           of a run: status and why_no_bounds for each step, and kind for each round of moves

Arrays give a node by its position in `nodes`, and −1 for none. A table such as rounds.moves has an array for each
column, with all rounds end to end; its .count has the rows of each.

    graph.u, .v, .weight, .snapshot
        Changes: the edge has that weight from that snapshot on, and 0 removes it.
    graph.ages, .dates
        If there are any: half-lives since snapshot 0, and milliseconds since 1970.
    without_hindsight.u and so on
        For a graph with hindsight, the changes and ages of the same graph without it.
    graph.groups.N
        Known groups, a row of nodes after another, as positions in the names of entry N of the graph's groups.
    steps.entropy and the other figures of `Step`
        One value for each step; two for bounds and three for expressions.
    steps.rounds, .next_id, .repeats, .first_entropy, .weights
        The number of rounds, the next unused id, where a cycle begins, the entropy before any round, and W before and
        after.
    steps.changes, .left, .founders, .parents, .wear
        The batch, the nodes that left, those that founded groups, the parents of those, and what `adaptive` has put
        off.
    rounds.entropy, .involved, .moves, .parents, .carried, .operations
        Each round: the entropy after it, who chose, moves between lowest groups, new parents, moves on upper levels,
        and each split, merge, trade or node left alone (0 to 3).
    standing.u, .v, .weight, .membership, .parent, .wear
        A tracker's edges, each node's lowest group, and each id's parent and wear.

A checkpoint has the `standing` arrays too. It adds the `options`, the `table`'s columns, the `place` in the input, the
`position` in time, the rows that are `waiting`, `held` (version 2) or still count (`rows`, `faded`), and the
change-point detector's recent rows and scores (`watcher`). The zip's comment counts the snapshots printed, with a
checksum.
"""
