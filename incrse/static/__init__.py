"""Partitions from scratch."""
