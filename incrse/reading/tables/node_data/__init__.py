"""What tables say of the nodes: their names, their groups and when they exist."""
