"""A module for each command, whose `main` runs it. Each is imported only when its command is given."""
