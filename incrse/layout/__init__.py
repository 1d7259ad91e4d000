"""Where things are drawn and in which colours, for the charts and the player alike.

The drawing is a nested circle packing, called the map: each group is a disc that holds the discs of its subgroups, or
its nodes. Start at placement.py. Points are complex numbers.
"""
