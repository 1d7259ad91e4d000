"""From the text in a column's cells to values: numbers, times and the names of nodes."""
