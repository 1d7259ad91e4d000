"""From graphs to events, whether a file in `formats/` or a Python object holds them. `to_events.py` is the way in."""
