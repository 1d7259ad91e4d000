"""The event file: a whole dynamic graph as CSV, which loads back as it was.

docs/stored.md has an example. A row's event says what its other columns hold, from the version on the left:

       event               source      target                      weight
    1  snapshot            its label   its date, if any
    1  add, remove         a node      a node                      the new weight
    1  community, group    a node      its initial or known group
    2  snapshot            its label   its date, if any            its age in half-lives
    2  community           a node      its group on one level      that level of the initial tree, from 0
    2  grouping            a node      its group                   the title of another choice of known groups
    2  name                a node      the name to show
    2  directed
    3  without hindsight   a node      a node                      the new weight, or 0, in the graph without hindsight

With ages, weights fade, and an add alone renews one. In version 3 the ages belong to the graph without hindsight. The
first line ends in "; separate snapshots" if each holds only the rows of its own span.
"""

VERSION = 3  # a later version is written only for a graph that the earlier ones cannot hold

HEADER = ["event", "source", "target", "snapshot", "weight"]
WITHOUT_HINDSIGHT = "without hindsight"
SEPARATE = "; separate snapshots"  # ends the first line, where readers of any version pass over it
