"""Dynamic graphs: read, cut in time, generated and written."""
