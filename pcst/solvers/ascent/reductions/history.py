"""What the reductions joined, and the way from a reduced tree back to the first graph's arcs.

An arc's origin is an arc of the graph that the reductions began with or, counting on from those, a
link of the history. A link is a merge of two nodes, with the arcs `forward` from `kept` to
`absorbed` and `backward`; or, where `kept` is -1, two arcs through `absorbed` that became one.
Deletions need no record, since a tree of what is left is still a tree.

Pseudo-elimination makes several arcs through one node. A tree that uses two of them unfolds to a
graph that enters the node twice, which `Reducer.lift` then spans anew.
"""

from dataclasses import dataclass

import numpy as np

from pcst.kernels.jit import kernel
from pcst.model.arrays import Fates, Indices, Records

LINK = np.dtype([(name, np.int32) for name in ("kept", "absorbed", "forward", "backward")])

DELETED, PRESENT, BYPASSED, MERGED = range(4)  # what `mark_fates` says of a node or an arc


@dataclass(frozen=True, eq=False, slots=True)
class History:
    """Subproblems share all the links that they have in common."""

    next_id: int
    links: bytes = b""
    earlier: "History | None" = None

    def extended(self, links: Records) -> "History":
        return History(self.next_id + len(links), links.tobytes(), self) if len(links) else self

    def all_links(self) -> Records:
        return self.links_since(0)

    def links_since(self, next_id: int) -> Records:
        """Those made after the earlier history that had this `next_id`."""
        chunks = []
        history: History | None = self
        while history is not None and history.next_id > next_id:
            chunks.append(history.links)
            history = history.earlier
        return np.frombuffer(bytearray().join(reversed(chunks)), LINK)


@kernel
def unfold(links: Records, heads: Indices, node_count: int, start: int, chosen: Indices) -> Indices:
    """The first graph's arcs behind a tree that starts at `start` and has the arcs `chosen`.

    Merges are undone from the last to the first. The tree enters a merged node on one side, and
    the arc that leads from there to the other side joins it.
    """
    absorber = np.empty(node_count, np.int32)
    entered = np.empty(node_count, np.int32)
    for node in range(node_count):
        absorber[node], entered[node] = -1, 0
    for index in range(len(links)):
        if links[index].kept >= 0:
            absorber[links[index].absorbed] = links[index].kept
    found = np.empty(len(heads), np.int32)
    pending = np.empty(len(chosen) + len(links) + 1, np.int32)
    is_new = np.empty(len(heads) + len(links), np.bool_)
    for arc in range(len(is_new)):
        is_new[arc] = True
    for index in range(len(chosen)):
        pending[index] = chosen[index]
    count, waiting, undone, node = 0, len(chosen), len(links), start
    while True:
        while node >= 0 and not entered[node]:
            entered[node] = 1
            node = absorber[node]
        if waiting > 0:
            waiting -= 1
            arc = pending[waiting]
            if is_new[arc] and arc < len(heads):
                found[count], node = arc, heads[arc]
                count += 1
            elif is_new[arc]:
                link = links[arc - len(heads)]
                pending[waiting], pending[waiting + 1] = link.forward, link.backward
                waiting += 2
            is_new[arc] = False
        elif undone > 0:
            undone -= 1
            link = links[undone]
            if link.kept >= 0 and entered[link.kept]:
                pending[0] = link.backward if entered[link.absorbed] else link.forward
                waiting = 1
        else:
            return found[:count].copy()


@kernel
def mark_fates(links: Records, node_fates: Fates, arc_fates: Fates) -> None:
    """Given the origins still present, mark all that lives on inside them."""
    first_id = len(arc_fates) - len(links)
    for index in range(len(links) - 1, -1, -1):
        link, fate = links[index], arc_fates[first_id + index]
        if link.kept >= 0 and node_fates[link.kept] != DELETED:
            node_fates[link.absorbed] = arc_fates[link.forward] = MERGED
        elif link.kept < 0 and fate != DELETED:
            node_fates[link.absorbed] = max(node_fates[link.absorbed], fate, BYPASSED)
            arc_fates[link.forward] = max(arc_fates[link.forward], fate)
            arc_fates[link.backward] = max(arc_fates[link.backward], fate)
