"""One-dimensional entropy of directed weighted graphs."""
