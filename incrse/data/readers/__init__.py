"""From files and Python objects to events."""
