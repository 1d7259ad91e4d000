"""Stills: the player's map as a static image, drawn without a browser. Start at images.py."""
