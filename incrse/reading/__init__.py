"""From files and Python objects to a dynamic graph. `load.py` is the way in."""
