"""What the words of a header mean."""

import re
from collections.abc import Sequence
from functools import lru_cache

from incrse.reading.tables.cells.dates import looks_like_date
from incrse.reading.tables.cells.periods import is_name_of_a_period
from incrse.reading.tables.cells.times import looks_like_time


def _words(text: str) -> set[str]:
    return set(text.split())


_PAIRS = """
    source/target source/destination source/dest src/dst src/dest src/tgt src/trg src/target from/to sender/receiver
    sender/recipient sender/recipients origin/destination citing/cited caller/callee follower/followee ego/alter
    head/tail user/item actor/target u/v u/i i/j orig/dest origin/dest exporter/importer reporter/partner
    caller/called subject/object sources/targets source/targets
"""
_ENDS = [pair.split("/") for pair in _PAIRS.split()]
_FILLER = re.compile(r"^(node|vertex|id)(?=...)|(?<=.)(nodeid|node|vertex|id|name|label|user)$")
_SIDES = [*_ENDS, ["o", "d"]]

TIME_WORDS = (
    _words("timeset interval timeinterval"),
    _words("time timestamp timestamps ts t date datetime snapshot unixtime epoch"),
    _words("year month week day step timestep period wave round frame slice when"),
)
"""From the surest to the least sure."""
LOOSE_TIME_WORDS = (TIME_WORDS[1] | TIME_WORDS[2]) - {"t", "when"} | _words(
    "yr quarter qtr season semester term phase timepoint hour tick decade jahr datum zeit fecha année año anno"
)
"""Words that suggest a time wherever they stand in a title."""
START_WORDS = _words("start begin onset since starttime startdate timestart tstart validfrom")
END_WORDS = _words("end stop terminus until finish endtime enddate timeend tend validto")
WEIGHT_WORDS = _words("weight weights edgeweight w wt")
AMOUNT_WORDS = WEIGHT_WORDS | _words(
    "value count amount flow flows strength score rating frequency freq volume trade total n tie ties link edge"
)
RELATION_WORDS = _words("relation relationship interaction predicate type kind rel edgetype verb")
NODE_WORDS = _words(
    "node nodes id name vertex person people friend friends actor member user student author employee respondent "
    "neighbor neighbors neighbour neighbours contact partner colleague character country nominee nominator who whom "
    "coauthor collaborator advisor supervisor mentor manager player company firm"
)
ROLE_WORDS = set().union(*TIME_WORDS, START_WORDS, END_WORDS, WEIGHT_WORDS)
_HOLDERS = _words("user customer person author student actor member reviewer")
_THINGS = _words("item movie product book paper event page song artist course film business subreddit")
_LONGEST = 200


def word(title: str) -> str:
    """A header in lower case, without spaces, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=\w)\s*[(\[].*[)\]]$", "", title[:_LONGEST].casefold()))


def parts_of(title: str) -> list[str]:
    """The words and numbers of a title such as "startYear_2", in lower case."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:_LONGEST]).casefold())


def find_ends(header: Sequence[str], numbered: bool = True) -> tuple[int, int] | None:
    """The columns that a header names as the two ends of an edge. `numbered` ones such as node1 and node2 count too."""
    words = [word(title) for title in header[:256]]
    for names in (words, [_FILLER.sub("", name) for name in words]):
        for source, target in _ENDS:
            if source in names and target in names:
                ends = names.index(source), names.index(target)
                # In a triple the head comes first; in networkDynamic an arc runs from its tail to its head.
                return ends[::-1] if source == "head" and (ends[1] < ends[0] or "onset" in words) else ends
    for at, name in enumerate(words if numbered else ()):
        twin = name[:-1] + {"1": "2", "a": "b"}.get(name[-1:], "?")
        if len(name) > 2 and not name.isdecimal() and twin in words and name[:-1] not in ROLE_WORDS:
            return at, words.index(twin)
    return None


@lru_cache(20_000)
def pairing(first: str, second: str) -> int:
    """How surely two titles say the same thing of a source and of its target, from 0 to 3.

    They get 1 if they differ by any one word or letter, as winner_id and loser_id do; 2 if by 1 and 2, or a and b; and
    3 if by words for the ends, as from_address and to_address do.
    """
    one, other = parts_of(first), parts_of(second)
    left, right = [part for part in one if part not in other], [part for part in other if part not in one]
    shared = len(one) > len(left)
    if shared and left + right in _SIDES:
        return 3
    one_word, other_word = word(first), word(second)
    letters = [a + b for a, b in zip(one_word, other_word, strict=False) if a != b]
    by_a_letter = len(one_word) == len(other_word) > 1 and len(letters) == 1
    if by_a_letter and letters[0] in ("12", "ab") and not one_word.isdecimal():
        return 2
    glued = len(one_word) > 4 and one_word[-4:] == other_word[-4:]  # as hometeam and awayteam
    return int(by_a_letter or glued or (shared and max(len(left), len(right)) <= 1))


def names_an_edge(row: Sequence[str]) -> bool:
    return find_ends(row) is not None and not any(map(looks_like_time, row))


def are_two_kinds(source: str, target: str) -> bool:
    """Whether two titles name things of different kinds, such as user_id and item_id."""
    first, second = (word(title).removesuffix("id") for title in (source, target))
    return (first in _HOLDERS and second in _THINGS) or (second in _HOLDERS and first in _THINGS)


def bound_of(title: str) -> str | None:
    """Whether a title such as start_year or "Date to" names a "start" or an "end"."""
    parts = parts_of(title)
    timely = len(parts) == 2 and bool({*parts} & (LOOSE_TIME_WORDS | {"t", "at", "on", "valid"}))
    for bound, words, more in (("start", START_WORDS, "first from started"), ("end", END_WORDS, "last to ended")):
        glued = any(word(title) in (one + unit, unit + one) for one in words for unit in ("year", "day", "month"))
        if word(title) in words or glued or (timely and {*parts} & (words | _words(more))):
            return bound
    return None


def periods_in(header: Sequence[str]) -> dict[int, str]:
    """The longest of `series_in` a header."""
    return max(series_in(header).values(), key=len, default={})


def series_in(header: Sequence[str]) -> dict[str, dict[int, str]]:
    """The columns whose titles name periods, as 2010, flow_2010, 2020Q1 and wave2 do, and those periods; by name."""
    series: dict[str, dict[int, str]] = {}
    for at, title in enumerate(header):
        dated = re.fullmatch(r"(\D{0,40}?)((?:1[5-9]|20)\d\d(?:\.0)?)(\D{0,40})|X()(\d[\d.]{5,9})()", title)
        numbered = re.fullmatch(r"(\D{1,40})\d{1,4}", title)
        if looks_like_date(title) or looks_like_time(title):
            series.setdefault("", {})[at] = title
        elif dated:
            series.setdefault(f"{dated[1] or 'X' * bool(dated[5])} {dated[3] or ''}", {})[at] = dated[2] or dated[5]
        elif numbered and {*parts_of(numbered[1])[-1:]} & (LOOSE_TIME_WORDS | {"t", "w", "q", "y"}):
            series.setdefault(numbered[1], {})[at] = title
        elif is_name_of_a_period(title):
            series.setdefault("names", {})[at] = title
    return {name: found for name, found in series.items() if len(set(found.values())) == len(found) > 1}
