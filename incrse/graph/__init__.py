"""The dynamic graph, and how it is made from rows with times.

A reader gives `events`. `cutting` makes a `dynamic.DynamicGraph` of them, which stores only its `changes`. A *span* is
the time between two cuts, and a *snapshot* is the graph at the end of one.
"""
