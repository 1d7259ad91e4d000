"""One-dimensional entropy of directed weighted graphs: that of a random walk's stationary distribution."""
