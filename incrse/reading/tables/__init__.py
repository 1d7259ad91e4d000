"""From a table to events, in this order:

1. `parsers/` make a `Grid` of text from a file or a frame.
2. `shapes/` tell an edge list from a matrix, an adjacency list or a column for each period.
3. `header_row.py` splits off the header, and `columns/` chooses the ends, the time and the weight.
4. `edge_table.py` reads those columns with `cells/`, and `node_data/` adds what is said of the nodes.
"""
