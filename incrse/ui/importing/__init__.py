"""The Data page's form for an upload: a widget for each option of `incrse.load`, and a preview."""
