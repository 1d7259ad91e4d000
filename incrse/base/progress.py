"""Progress reports from long calls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Reporter = Callable[[float, str], None]
"""Takes the share that is done, from 0 to 1, and what is going on. It may raise to stop the work."""

Progress = bool | Reporter
"""What a long call takes as `progress`: False for silence, True for a bar, or a `Reporter`."""


@contextmanager
def reporting(progress: Progress) -> Iterator[Reporter]:
    """The function to report to, for as long as the work lasts."""
    if callable(progress):
        yield progress
    elif not progress:
        yield lambda done, doing: None
    else:
        from tqdm import tqdm

        # miniters=0 lets a report that only changes the words be drawn.
        shape = "{percentage:3.0f}%|{bar:24}| {elapsed} {desc}"
        with tqdm(total=1.0, leave=False, miniters=0, bar_format=shape) as bar:

            def show(done: float, doing: str) -> None:
                bar.set_description_str(doing, refresh=False)
                bar.update(min(done, 1.0) - bar.n)

            yield show


def part(report: Reporter, index: int, count: int, title: str) -> Reporter:
    """The report for part `index` of a piece of work that has `count` equal parts."""
    return lambda done, doing: report((index + done) / count, f"{title}: {doing}")
