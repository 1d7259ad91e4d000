"""Tables: from cells to a grid, its header, its columns and its times, and so to events."""
