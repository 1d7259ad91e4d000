"""Four leagues of eight teams, which play all of their own league and one outsider in each year from 2000."""

from itertools import combinations

import numpy as np
import pandas as pd


def league(moves, seasons=9):
    """`moves[season]` gives teams their league from then on."""
    random, rows = np.random.default_rng(0), []
    home = {f"{name}{number}": name for name in ("Ash", "Birch", "Cedar", "Elm") for number in range(8)}
    for season in range(seasons):
        home |= moves.get(season, {})
        games = [pair for pair in combinations(home, 2) if home[pair[0]] == home[pair[1]]]
        games += [(a, b) for a, b in random.permutation(list(home)).reshape(-1, 2).tolist() if home[a] != home[b]]
        rows += [(*game, 2000 + season) for game in games]
    return pd.DataFrame(rows, columns=["source", "target", "time"])
