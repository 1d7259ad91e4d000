"""Showing a run: the player, which runs in a browser, and static images. Nothing here knows of Streamlit.

scene.py makes the player's data, web/player/ is the player, and stills/ draws the same map in Python.
"""
