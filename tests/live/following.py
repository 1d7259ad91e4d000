"""Tables to follow, and a comparison with `incrse run`."""

import random

import pandas as pd

HEADER = "source,target,time\n"


def stream(count=900, seed=0, kind="plain"):
    """Lines in order of time, with gaps, about groups whose nodes come and go."""
    rng, now, lines = random.Random(seed), 3, []
    for at in range(count):
        now += rng.choices([0, 1, 45], [800, 200, 3])[0]
        group = rng.randrange(4)
        u, v = (
            f"n{(at // 60 + rng.randrange(6)) * 4 + (group if rng.random() < 0.9 else rng.randrange(4))}" for _ in "uv"
        )
        weight = round(rng.random() + 0.1, 3)
        cells = {
            "plain": [now],
            "dates": [pd.Timestamp("2024-01-20 09:10") + pd.Timedelta(hours=7 * now)],
            "weights": [now, weight],
            "signs": [now, weight, rng.choice("+++-")],
            "intervals": [now, now + rng.randrange(25) if rng.random() < 0.99 else "", weight],
        }[kind]
        lines.append(",".join(map(str, [u, v, *cells])) + "\n")
    titles = {"weights": "time,weight", "signs": "time,weight,op", "intervals": "start,end,weight"}
    return [f"source,target,{titles.get(kind, 'time')}\n", *lines]


def assert_same(followed, expected):
    columns = expected.columns.drop("seconds")
    pd.testing.assert_frame_equal(
        followed.reset_index()[columns], expected[columns], check_dtype=False, atol=1e-9, rtol=0
    )


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def joined(parts):
    """The output of several starts on one checkpoint: what was closed, and the last start's open snapshots."""
    return pd.concat([*(part[part["closed"]] for part in parts[:-1] if not isinstance(part, int)), parts[-1]])
