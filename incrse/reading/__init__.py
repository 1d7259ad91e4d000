"""From files and Python objects to a dynamic graph. `loading.load` is the way in."""
