"""From a file or a Python object to a `Grid` of text. Nothing here knows what the columns mean."""
