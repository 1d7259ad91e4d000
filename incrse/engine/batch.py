"""Kernels that apply a batch of edges: the paper's incremental sequence."""

from incrse.base.arrays import Edges
from incrse.base.jit import helper, int32, kernel, prefetch
from incrse.engine.adjacency import connect, disconnect, find_link, make_room
from incrse.engine.state import Changes, Fields, State
from incrse.engine.structural_expressions import count_edge, move, refresh, refresh_node
from incrse.static.encoding_tree import NONE

# An edge that is to go is first marked, by the sign of its weight at the end with the lower number. So a
# bad batch is found before anything changes, and an edge that goes and comes back is seen for what it is.


@helper
def _ends(edges: Edges, row: int) -> tuple[int, int]:
    return min(edges.u[row], edges.v[row]), max(edges.u[row], edges.v[row])


@helper
def _mark_removals(state: State, removals: Edges) -> int:
    """Mark the edges, and return −1. If one is absent, or listed again, mark none and return its row."""
    links = state.links
    for row in range(len(removals.u)):
        at = find_link(state, *_ends(removals, row))
        if at < 0 or links[at].weight < 0:
            for earlier in range(row):
                links[find_link(state, *_ends(removals, earlier))].weight *= -1
            return row
        links[at].weight *= -1
    return -1


@helper
def _add_edges(state: State, additions: Edges, first: int, changes: Changes, count: int) -> tuple[int, int]:
    """Apply the additions from row `first`, until the pool of links is full. Returns the rows done, and of changes."""
    nodes, links = state.nodes, state.links
    for row in range(first, len(additions.u)):
        # The time goes on waiting for memory, so later rows' nodes are sent for, and then their links.
        if row + 16 < len(additions.u):
            for ends in (additions.u, additions.v):
                prefetch(nodes, ends[row + 16])
                soon = nodes[ends[row + 8]]
                prefetch(state.ends, soon.start)
                prefetch(state.ends, soon.start + soon.count)
                if len(links):
                    prefetch(links, soon.start + soon.count)
        u, v = _ends(additions, row)
        at, old, new = find_link(state, u, v), 0.0, additions.weight[row]
        if at >= 0 and not len(links):
            continue
        if at >= 0:
            old = abs(links[at].weight)
            links[at].weight = links[nodes[v].start + links[at].twin].weight = new
            state.totals[0].weighted_edges += (new != 1.0) - (old != 1.0)
        elif make_room(state, u) and make_room(state, v):
            connect(state, u, v, new)
        else:
            return row, count
        changes.u[count], changes.v[count], changes.old[count], changes.new[count] = u, v, old, new
        count += new != old
    return len(additions.u), count


@helper
def _remove_marked(state: State, removals: Edges, changes: Changes, count: int) -> int:
    for row in range(len(removals.u)):
        u, v = _ends(removals, row)
        at = find_link(state, u, v)
        if state.links[at].weight < 0:
            state.links[at].weight *= -1
            changes.u[count], changes.v[count], changes.old[count], changes.new[count] = u, v, state.links[at].weight, 0
            disconnect(state, u, v, at)
            count += 1
    return count


@helper
def _count_changes(state: State, changes: Changes, count: int) -> tuple[int, int, int]:
    """Bring the sums up to date.

    Returns how many involved nodes begin `state.queue`, how many of those are new, and how many nodes follow
    them there that lost their last edge.
    """
    touched = 0
    for row in range(count):
        for weight in (-changes.old[row], changes.new[row]):
            if weight != 0:
                count_edge(state, changes.u[row], changes.v[row], weight)
        for number in (changes.u[row], changes.v[row]):
            state.queue[touched] = number
            touched += 1 - state.marks[number]
            state.marks[number] = 1
    involved = new = 0
    for position in range(touched):
        number = state.queue[position]
        state.marks[number] = 0
        refresh_node(state, number)
        if state.nodes[number].count:
            state.queue[position], state.queue[involved] = state.queue[involved], number
            involved += 1
            new += state.membership[number] == NONE
        else:
            move(state, number, int32(NONE))
    refresh(state)
    return involved, new, touched - involved


@kernel
def apply(fields: Fields, added: Fields, removed: Fields, room: Fields, done: int, count: int) -> tuple[int, ...]:
    """Apply a batch, and fill the `Changes` in `room`. Both counts begin as −1 and 0.

    Returns the row of a removal that is not there, or −1; the additions done; the changes made; how many of those are
    removals, and how many have weights; and the counts of `_count_changes`. If additions are left, the pool of links
    is full: call again with the counts when it is not.
    """
    state, additions, removals, changes = State(*fields), Edges(*added), Edges(*removed), Changes(*room)
    absent = _mark_removals(state, removals) if done < 0 else -1
    if absent < 0:
        done, count = _add_edges(state, additions, max(done, 0), changes, count)
    if absent >= 0 or done < len(additions.u):
        return absent, done, count, 0, 0, 0, 0, 0
    weighted = 0
    for row in range(count):
        weighted += (changes.old[row] != 0) | (changes.new[row] != 1)
    total = _remove_marked(state, removals, changes, count)
    return (absent, done, total, total - count, weighted, *_count_changes(state, changes, total))
