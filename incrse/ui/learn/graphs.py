"""The small graphs of the lessons."""

from collections.abc import Iterable, Mapping

from incrse.debugging.case import Case, case_of
from incrse.ui.learn.board import Edge, edges_of

# A square with a diagonal, and two triangles.
VILLAGE = edges_of("0-1 0-2 1-2 1-3 2-3 3-4 4-5 4-6 5-6 6-7 7-8 7-9 8-9 2-7")
VILLAGE_PLACES = {
    0: (9, 26),
    1: (22, 10),
    2: (23, 40),
    3: (37, 22),
    4: (52, 7),
    5: (78, 10),
    6: (66, 27),
    7: (54, 44),
    8: (77, 42),
    9: (67, 54),
}
VILLAGE_GROUPS = dict(enumerate([0, 0, 0, 0, 1, 1, 1, 2, 2, 2]))
NEWCOMER_PLACES = {10: (92, 24), 11: (34, 55), 12: (7, 50)}

# A large community, a small one and a middling one, with node 12 between them.
TOWN = edges_of("0-1 0-2 0-3 0-4 0-5 1-2 1-3 1-4 2-3 2-4 2-5 3-4 3-5 4-5 6-7 6-8 7-8 9-10 9-11 10-11 4-9 8-10")
TOWN_PLACES = {
    0: (6, 31), 1: (14, 12), 2: (30, 11), 3: (38, 29), 4: (31, 49), 5: (14, 50), 6: (72, 7), 7: (93, 10), 8: (82, 24),
    9: (66, 54), 10: (83, 41), 11: (92, 55), 12: (57, 29),
}  # fmt: skip
TOWN_GROUPS = dict(enumerate([0] * 6 + [1] * 3 + [2] * 3))

# Four triangles in a chain. Two edges tie the first pair together, and two the second.
TRIANGLES = edges_of("0-1 0-2 1-2 3-4 3-5 4-5 6-7 6-8 7-8 9-10 9-11 10-11 2-3 1-4 5-6 8-9 7-10")
TRIANGLES_PLACES = {
    0: (14, 16), 1: (34, 10), 2: (34, 22), 3: (66, 22), 4: (66, 10), 5: (86, 16), 6: (86, 46), 7: (66, 52),
    8: (66, 40), 9: (34, 40), 10: (34, 52), 11: (14, 46),
}  # fmt: skip
TRIANGLES_GROUPS = {node: node // 3 for node in range(12)}


def small_case(
    edges: Iterable[Edge],
    partition: Mapping[int, int],
    add: Iterable[Edge],
    remove: Iterable[Edge] = (),
    strategy: str = "shift",
    **more: object,
) -> Case:
    return case_of(
        {
            "graph": list(edges),
            "partition": {str(node): community for node, community in partition.items()},
            "batch": {"add": list(add), "remove": list(remove)},
            "settings": {"strategy": strategy},
            **more,
        }
    )
