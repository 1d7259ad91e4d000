"""Change points: the snapshots at which a graph's structure changed. The public name is `turning_points`."""
