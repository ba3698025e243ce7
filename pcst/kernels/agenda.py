"""A 4-ary min-heap of (time, item) in which an item's time can be changed."""

from typing import Any, NamedTuple

import numpy as np

from pcst.kernels.jit import helper, loop

_ENTRY = np.dtype([("time", np.float64), ("item", np.int32)], align=True)


class Agenda(NamedTuple):
    entries: Any  # unused ones have an infinite time, so that sifting needs no size check
    places: Any  # by item; -1 when absent
    size: Any  # one number


def new_agenda(items: int, capacity: int) -> Agenda:
    entries = np.empty(capacity + 5, _ENTRY)
    entries["time"] = np.inf
    return Agenda(entries, np.full(items, -1, np.int32), np.zeros(1, np.int64))


@helper
def first_time(agenda: Agenda) -> float:
    return agenda.entries[0].time


@helper
def first_item(agenda: Agenda) -> int:
    return agenda.entries[0].item


@helper
def _put(agenda: Agenda, place: int, time: float, item: int) -> None:
    agenda.entries[place].time = time
    agenda.entries[place].item = item
    agenda.places[item] = place


@loop
def _settle(entries: Any, places: Any, size: Any, place: int, time: float, item: int) -> None:
    agenda = Agenda(entries, places, size)
    start = place
    while place > 0 and time < entries[(place - 1) >> 2].time:
        above = (place - 1) >> 2
        _put(agenda, place, entries[above].time, entries[above].item)
        place = above
    while place >= start and 4 * place + 1 < size[0]:
        below = 4 * place + 1
        left = below + (entries[below + 1].time < entries[below].time)
        right = below + 2 + (entries[below + 3].time < entries[below + 2].time)
        below = left + (right - left) * (entries[right].time < entries[left].time)
        if time <= entries[below].time:
            break
        _put(agenda, place, entries[below].time, entries[below].item)
        place = below
    _put(agenda, place, time, item)


@helper
def schedule(agenda: Agenda, item: int, time: float) -> None:
    """Add an item, or move it to another time."""
    place = np.int64(agenda.places[item])
    if place < 0:
        place = agenda.size[0]
        agenda.size[0] += 1
    _settle(agenda.entries, agenda.places, agenda.size, int(place), time, np.int64(item))


@helper
def cancel(agenda: Agenda, item: int) -> None:
    """Take an item out, if it is in."""
    place = np.int64(agenda.places[item])
    if place < 0:
        return
    agenda.places[item] = -1
    agenda.size[0] -= 1
    last = agenda.entries[agenda.size[0]]
    time, moved = last.time, np.int64(last.item)
    last.time = np.inf
    if moved != item:
        _settle(agenda.entries, agenda.places, agenda.size, int(place), time, moved)


@helper
def rename(agenda: Agenda, item: int, successor: int) -> None:
    """Give an item's entry to another item, which has none."""
    place = agenda.places[item]
    agenda.places[item] = -1
    agenda.places[successor] = place
    agenda.entries[place].item = successor
