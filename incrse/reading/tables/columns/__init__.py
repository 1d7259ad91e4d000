"""Which column is which: the two ends of an edge, its time, its weight; and why that may be wrong."""
