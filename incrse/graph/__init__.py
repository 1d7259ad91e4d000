"""The dynamic graph: its rows, how their time is cut into snapshots, and fading."""
