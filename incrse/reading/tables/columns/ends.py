"""Which two columns are the ends of the edges: they draw on one set of values, and their titles make a pair."""

from itertools import combinations

import numpy as np

from incrse.reading.tables import header_words
from incrse.reading.tables.columns.candidates import ScoredColumns, doubt, ranked, rival_of
from incrse.reading.tables.columns.profiles import Profile, determine, overlap, shared

NAME_ENDS = "Name the ends with --source and --target."
_LOOKED_AT = 64  # columns
_ANYWHERE = 20  # of the first so many columns, any two of text may be the ends
_COMPARED = 8  # of the best pairs, to find those that only describe another
_THIN = 2.0  # points of evidence
_NARROW = 5  # columns
_FEW_ROWS = 12


class Ends:
    """The pairs of some `columns`, scored. `given` has the source and the target, where the user named them."""

    def __init__(self, columns: list[Profile], given: list[Profile | None], two_mode: bool) -> None:
        self.given, self.two_mode = given, two_mode
        self.titled = any(column.word for column in columns)
        named = self._named(columns)
        stems = [column.word.rstrip("0123456789") for column in columns[:_LOOKED_AT]]
        early = [column for at, column in enumerate(columns[:_LOOKED_AT]) if stems[:at].count(stems[at]) <= _NARROW]
        self.columns = [column for column in columns if column in (*early, *named, *given)]  # not all of f1 to f99
        self.wide = self.titled and len(self.columns) > _NARROW
        self.plausible = [column for column in self.columns if column not in given and not column.unlike_nodes]
        if len(self.plausible) > 2 and self.titled and _counts_rows(self.plausible[0]):
            del self.plausible[0]
        last_resort = [column for column in self.columns if column.unlike_nodes and column not in given]
        others = iter(self.plausible + [column for column in last_resort if column.word not in header_words.ROLE_WORDS])
        self.front = tuple(end or next(others, None) for end in given)  # where most tables have their ends
        self.named = named if all(end in (None, *named) for end in given) else ()
        self.evidence = {pair: self._evidence(pair) for pair in self._pairs()}
        self.candidates = ranked(map(self._scored, self.evidence))
        leaders = self.candidates[:_COMPARED]
        for at, pair in enumerate(leaders):
            if any(_describes(pair.columns, other.columns) for other in leaders if other.score > pair.score - 4):
                self.candidates[at] = pair._replace(score=pair.score - 4)
        self.best = self._best()

    def _named(self, columns: list[Profile]) -> tuple[Profile, ...]:
        """Those headed source and target, or the like. From and to may also say when an edge starts and ends."""
        named = tuple(columns[at] for at in header_words.find_ends([column.title for column in columns], False) or ())
        rest = [column for column in columns if column not in named]
        if named and named[0].word == "from" and sum(not column.unlike_nodes for column in rest) > 1:
            rising = named[0].is_time and not (named[0].is_numeric and (named[1].values < named[0].values).any())
            return self._named(rest) if rising else named
        return named

    def _pairs(self) -> list[tuple[Profile, ...]]:
        source, target = self.given
        if source or target:
            pairs = [(source or other, target or other) for other in self.plausible]
        else:
            pairs = [
                (second, first) if _is_turned(first, second) else (first, second)
                for first, second in combinations(self.plausible, 2)
                if self._is_in_place(first, second)
            ]
        found = {frozenset(pair): pair for pair in (self.front, *pairs, self.named)}
        whole = [tuple(filter(None, pair)) for members, pair in found.items() if len(members - {None}) == 2]
        return [pair[::-1] if pair[0] is target or pair[1] is source else pair for pair in whole]

    def _is_in_place(self, first: Profile, second: Profile) -> bool:
        """Whether two columns stand as ends do. Untitled numbers must be as in `u v`, `time u v` or `u name v`."""
        one, other = map(self.plausible.index, (first, second))
        if other < _ANYWHERE and not (first.is_numeric or second.is_numeric):
            return True
        if self.titled:
            ids = other < _ANYWHERE and (first.is_like_ids or second.is_like_ids)
            return ids or other - one <= 3 or header_words.pairing(first.title, second.title) > 0
        if (one, other) != (0, 2) or (between := self.plausible[1]).is_numeric:
            return (one, other) in ((0, 1), (1, 2))
        return determine((first,), (between,)) or _lack_of_loops(first, second) > 0.6

    def _scored(self, pair: tuple[Profile, ...]) -> ScoredColumns:
        """The evidence for a pair, less the points against it."""
        first, second = pair
        in_front = {*pair} == {*self.front}
        loops = 0 if self.two_mode else first.share_equal_to(second)
        bare_numbers = not self.titled and first.is_numeric and second.is_numeric
        telling = min(first.filled / _FEW_ROWS, 1) ** 2 if bare_numbers else 1  # a few rows have few nodes, too
        against = [
            6 * sum(bool(end.unlike_nodes) for end in pair if end not in self.given),  # dates, weights or relations
            3 * (first.is_time != second.is_time),  # a node and a time
            30 * telling * _fewness_of_values(first, second),  # sexes or grades
        ]
        if not in_front:
            against += [
                min(first.at, second.at, 20) / 20,  # of two pairs that are alike, the later
                2 * (2 - first.share_filled - second.share_filled),  # empty cells
            ]
        against += (self._against_titled if self.titled else self._against_untitled)(pair, in_front, loops)
        score = round(self.evidence[pair] - sum(against), 6)
        return ScoredColumns(pair, score, f"--source {first.as_option} --target {second.as_option}")

    def _against_titled(self, pair: tuple[Profile, ...], in_front: bool, loops: float) -> list[float]:
        first, second = pair
        rising = first.is_years and second.is_years and not (second.values < first.values).any()
        amounts = [end for end in pair if end.is_numeric and not end.is_like_ids and end not in self.named]
        measured = bool(amounts) and len(self.plausible) > 3 and (self.wide or not in_front)
        return [
            2 * (not in_front),  # most tables begin with their ends
            7 * np.sqrt(loops),  # the classes of two nodes are often equal, and the nodes seldom
            6 * (rising and len(self.columns) > 3),  # a first and a last year
            2 * measured * (1 - _lack_of_loops(first, second)),  # scores or counts
            3 * (self.wide and self.evidence[pair] < _THIN and _is_a_label(first, second)),  # an id and its name
        ]

    def _against_untitled(self, pair: tuple[Profile, ...], in_front: bool, loops: float) -> list[float]:
        first, second = pair
        timed = any(column.is_time for column in self.columns[second.at + 1 :]) and not self.columns[0].is_time
        between = [column for column in self.columns if first.at < column.at < second.at]
        apart = abs(second.at - first.at) > 1
        around_a_label = len(between) == 1 and 1 < between[0].variety < min(first.variety, second.variety)
        is_late = sum(column.at < second.at for column in self.plausible) > 2
        return [
            0.7 * (not in_front),  # `u v time` is more usual than `time u v`
            1.5 * (timed and not in_front),  # the time comes later, so the first column is not that
            7 * np.sqrt(loops) if is_late else 1.5 * loops,  # nodes seldom meet themselves; later classes do
            2.5 * (_is_a_counter(first, second) or _is_a_counter(second, first)),  # row numbers or running times
            3 * self._passes_over_text(first, second),  # a number, where two texts are at hand
            (3 if first.is_numeric else 0.5 * (not around_a_label)) * apart,  # ends mostly stand side by side
            6 * (loops == 1),  # no edge would be left
        ]

    def _passes_over_text(self, first: Profile, second: Profile) -> float:
        """From 0 to 1, how surely a number and a text are not the ends, as two of the first three columns are text."""
        texts = [column for column in self.plausible[:3] if not column.is_numeric]
        if self.titled or first.is_numeric == second.is_numeric or len(texts) < 2:
            return 0
        number = first if first.is_numeric else second
        timed = any(column.is_time for column in self.columns if column is not number)
        if (first, second) != self.front or (number is first and not timed):  # as in `time u v`
            return 1
        return max(1 - number.variety / max(texts[1].variety, 1), 0)  # `user rating item`, but not `user item label`

    def _evidence(self, pair: tuple[Profile, ...]) -> float:
        """The points that speak for a pair, from 0 to about 14: its titles, common values, and a lack of loops."""
        first, second = pair
        common = 0.0 if self.two_mode else overlap(first, second)
        pairing = max(header_words.pairing(first.title, second.title), header_words.pairing(second.title, first.title))
        if {*pair} == {*self.named}:  # source and target
            titles = 6.0
        elif pairing > 1 or header_words.are_two_kinds(first.title, second.title):  # home and away, or user and item
            titles = 1 + max(pairing, 1)
        else:  # titles that are merely alike count where the values agree
            titles = pairing * min(0.2 + 15 * common, 2)
        if not common and (self.titled or self.two_mode):
            return titles
        no_loops = _lack_of_loops(first, second)
        if not (first.is_numeric or second.is_numeric):  # even a few common names are no accident
            return titles + 5 * np.sqrt(common) + 3 * no_loops
        # Numbers are often the same by chance, but then they are also equal within some rows. So common numbers are
        # worth less than common names, unless they look like ids, lie in one range, or avoid loops.
        ranges = 0 if self.titled else _share_of_range(first, second)
        worth = (3 if first.is_like_ids and second.is_like_ids else 1.5) if self.titled else 1 + 2 * ranges
        return titles + (worth + (5 - worth) * no_loops) * common + ranges + 3 * no_loops

    def _best(self) -> ScoredColumns | None:
        """A header that names the ends is believed. Of pairs for the same nodes, as ids and names are, the first."""
        order = ranked(self.candidates)
        for pair in order:
            if {*pair.columns} == {*self.named}:
                return pair
        alike = [pair for pair in order[1:_COMPARED] if _are_same_nodes(pair.columns, order[0].columns)]
        alike = [pair for pair in alike if not self._passes_over_text(*pair.columns)]  # a few rows agree by chance
        first = min(order[:1] + alike, key=lambda pair: min(end.at for end in pair.columns), default=None)
        return first and first._replace(score=order[0].score)

    def doubts(self, unused: list[Profile]) -> list[str]:
        """Why the best pair may be wrong, given the columns that were left without a role."""
        assert self.best is not None
        best, ends = self.best, self.best.columns
        one_is_time = not self.titled and ends[0].is_time != ends[1].is_time and not overlap(*ends)
        for end in ends:
            kind = end.unlike_nodes or ("times" if one_is_time and end.is_time else None)
            if end not in self.given and kind and (end not in self.named or kind == "dates"):
                cell = "".join(end.sample[-1:])[:40]
                return [f"{end} was taken for nodes, but it looks like {kind}, such as {cell!r}. {NAME_ENDS}"]

        def differs(other: ScoredColumns) -> bool:
            new = [column for column in other.columns if column not in ends]
            same = all(any(_are_same_nodes((column,), (end,)) for end in ends) for column in new)
            return not (same or any(column.unlike_nodes for column in new) or _describes(other.columns, ends))

        by_place = not (self.titled or any(column.is_time for column in self.columns))  # `u v time` or `time u v`?

        def is_serious(pair: tuple[Profile, ...]) -> bool:
            lost_by_place = by_place and self.evidence[pair] > self.evidence[ends]
            return {*pair} == {*self.front} or self.evidence[pair] >= _THIN or lost_by_place

        serious = [candidate for candidate in self.candidates if is_serious(candidate.columns)]
        finer = (c for c in serious[:_COMPARED] if _is_finer(c.columns, ends))
        if rival := rival_of(best, serious, differs) or rival_of(best, finer, differs, np.inf):
            return [doubt("the ends", best, rival)]
        if not unused or (self.evidence[ends] >= _THIN and (best.score > 0 or self.named or not self.wide)):
            return []
        possible = [column for column in unused if self.titled or not column.is_numeric]
        if rival := rival_of(best, (c for c in self.candidates if {*c.columns} <= {*ends, *possible}), differs, np.inf):
            return [doubt("the ends", best, rival)]
        return [f"Took {best} for the ends, but nothing shows that they are. {NAME_ENDS}"] * self.wide


def _is_turned(first: Profile, second: Profile) -> bool:
    """Whether the titles say that the target comes first."""
    starts = not header_words.START_WORDS.isdisjoint(
        {*header_words.parts_of(second.title)} - {*header_words.parts_of(first.title)}
    )
    return header_words.pairing(second.title, first.title) + starts > 1


def _counts_rows(column: Profile) -> bool:
    return column.at == 0 and (
        column.word in ("", "index", "edgeid", "unnamed0") or (column.word == "id" and not column.repeats)
    )


def _fewness_of_values(first: Profile, second: Profile) -> float:
    """From 0 to 1, how far two columns repeat just a handful of values."""
    count = max(first.variety + second.variety - len(shared(first, second)[0]), 1)
    return (1 - count / max(first.filled + second.filled, 1)) / count**2


def _is_a_counter(column: Profile, other: Profile) -> bool:
    """Whether a column has a new number in each row. So do the nodes of a tree, but each links to an earlier one."""
    unbroken = column.is_numeric and len(column.numbers) > 5 and np.ptp(column.numbers) == column.filled - 1
    if unbroken and overlap(column, other) and (other.values < column.values).all():
        return False
    return column.is_numeric and not column.repeats and (unbroken or column.filled > 20)


def _is_a_label(first: Profile, second: Profile) -> bool:
    """Whether one column only says something of the other: of a row's key, or as a name does of the id beside it."""
    if first.filled < _FEW_ROWS:
        return False
    if any(not end.repeats or end.variety < 3 for end in (first, second)):
        return True
    return abs(first.at - second.at) == 1 and (determine((first,), (second,)) or determine((second,), (first,)))


def _lack_of_loops(first: Profile, second: Profile) -> float:
    """From 0 to 1, how surely two columns avoid the equal values in one row that chance would give them."""
    expected = np.dot(*shared(first, second)) / max(len(first.cells), 1)
    return max(expected - 3 * first.share_equal_to(second) * len(first.cells), 0) / (expected + 3)


def _share_of_range(one: Profile, other: Profile) -> float:
    if not len(one.numbers) or not len(other.numbers):
        return 0.0
    lows, highs = sorted(c.numbers.min() for c in (one, other)), sorted(c.numbers.max() for c in (one, other))
    return max(highs[0] / 2 - lows[1] / 2, 0) / (highs[1] / 2 - lows[0] / 2 or 1)


def _are_same_nodes(one: tuple[Profile, ...], other: tuple[Profile, ...]) -> bool:
    return any(determine(one, turned) and determine(turned, one) for turned in {other, other[::-1]})


def _describes(pair: tuple[Profile, ...], nodes: tuple[Profile, ...]) -> bool:
    """Whether a pair of columns sorts the nodes of another into groups, as the ages or the regions of the ends do."""
    # Teams also go with their players, but no team meets itself, and they come first.
    grouping = pair[0].at > nodes[0].at or pair[0].share_equal_to(pair[1]) > nodes[0].share_equal_to(nodes[1])
    return grouping and _is_finer(nodes, pair)


def _is_finer(pair: tuple[Profile, ...], other: tuple[Profile, ...]) -> bool:
    apart = not {*pair} & {*other} and (overlap(*pair) > 0 or not pair[0].word)  # untitled, they may be of two kinds
    return apart and determine(pair, other) and not determine(other, pair)
