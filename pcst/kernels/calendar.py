"""A calendar queue: a priority queue for times that only move forward.

Entries wait unsorted in *days*, which are short stretches of time, and only today's are in a heap.
Every entry of a later day is later than all of today's, so the heap's top is the earliest of all.
That heap stays in cache, and when a day begins the caller sees all that is coming and can prefetch.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import either, helper
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.model.arrays import Index, Indices, Records

_PAGE_BITS = 4
_PAGE = 1 << _PAGE_BITS
# Days divide each doubling of time evenly, from 1/2 on. What lies outside shares the end days.
_DOUBLINGS = 48
_MOST_DAY_BITS = 13  # a doubling has up to 2 to this many days
_FIRST_TIME_BITS = int(np.float64(0.5).view(np.int64))
_FLOAT, _INDEX, _LONG = map(np.dtype, (np.float64, np.int32, np.int64))
_ENTRY = np.dtype([("time", np.float64), ("item", np.int32)])
_STATE = np.dtype(
    [("now", np.float64)]
    + [(name, np.int64) for name in ("today", "due", "urgent", "size", "shift", "free", "fresh")]
)


class Calendar(NamedTuple):
    heap: LazyHeap  # today's entries
    stack: Indices  # items for this very moment; the last one in is the first out
    entries: Records  # the others, in pages
    earlier: Indices  # by page: the day's page before it, or the next free page; 0 for none
    ends: Indices  # by day: where its last page ends; 0 while it is empty
    state: Records  # one record. `due` counts the heap, `urgent` the stack, `size` all entries


@either
def _days_and_pages(capacity: int, items: int) -> tuple[int, int]:
    days = _DOUBLINGS
    while days < _DOUBLINGS << _MOST_DAY_BITS and items * _DOUBLINGS >= days << 8:
        days *= 2
    return days, 2 + min(days, capacity) + capacity // _PAGE


def calendar_layout(capacity: int, items: int) -> list[tuple[int, np.dtype]]:
    """The arrays for `capacity` entries, with days that suit about `items` of them."""
    days, pages = _days_and_pages(capacity, items)
    return [
        *((capacity, kind) for kind in (_FLOAT, _INDEX, _INDEX)),
        (pages * _PAGE, _ENTRY),
        (pages, _INDEX),
        (days, _LONG),
        (1, _STATE),
    ]


def new_calendar(arrays: list[Records]) -> Calendar:
    """From uninitialised arrays as `calendar_layout` lists them. `clear` makes it ready."""
    keys, items, *rest = arrays
    return Calendar(LazyHeap(keys, items), *rest)


@either
def small_calendar(capacity: int, items: int) -> Calendar:
    """The same from arrays of its own, which compiled code can make."""
    days, pages = _days_and_pages(capacity, items)
    return Calendar(
        LazyHeap(np.empty(capacity), np.empty(capacity, np.int32)),
        np.empty(capacity, np.int32),
        np.empty(pages * _PAGE, _ENTRY),
        np.empty(pages, np.int32),
        np.empty(days, np.int64),
        np.empty(1, _STATE),
    )


@helper
def clear(calendar: Calendar) -> None:
    state = calendar.state[0]
    state.now, state.today, state.shift = -1.0, -1, 52
    state.due, state.urgent, state.size, state.free, state.fresh = 0, 0, 0, 0, 1
    while _DOUBLINGS << (52 - state.shift) < len(calendar.ends):
        state.shift -= 1
    for day in range(len(calendar.ends)):
        calendar.ends[day] = 0


@helper
def add(calendar: Calendar, time: float, item: Index) -> None:
    """The time must be 0 or more, and not before the last one taken."""
    state = calendar.state[0]
    state.size += 1
    if time == state.now:
        calendar.stack[state.urgent] = item
        state.urgent += 1
        return
    day = (np.float64(time).view(np.int64) - _FIRST_TIME_BITS) >> state.shift
    day = min(max(day, 0), len(calendar.ends) - 1)
    if day <= state.today:
        state.due = push(calendar.heap, state.due, time, item)
        return
    end = calendar.ends[day]
    if end & (_PAGE - 1) == 0:
        page = state.free
        if page:
            state.free = calendar.earlier[page]
        else:
            page = state.fresh
            state.fresh += 1
        calendar.earlier[page] = max(0, end - 1) >> _PAGE_BITS
        end = page << _PAGE_BITS
    calendar.entries[end].time, calendar.entries[end].item = time, item
    calendar.ends[day] = end + 1


@helper
def begin_next_day(calendar: Calendar) -> None:
    """Move on to the next day that has entries. There must be one."""
    state = calendar.state[0]
    state.today += 1
    while calendar.ends[state.today] == 0:
        state.today += 1
    end, due = calendar.ends[state.today], state.due
    page = (end - 1) >> _PAGE_BITS
    while page:
        for place in range(page << _PAGE_BITS, end):
            entry = calendar.entries[place]
            due = push(calendar.heap, due, entry.time, entry.item)
        earlier = calendar.earlier[page]
        calendar.earlier[page], state.free = state.free, page
        page, end = earlier, (earlier + 1) << _PAGE_BITS
    state.due = due


@helper
def is_day_over(calendar: Calendar) -> bool:
    return calendar.state[0].due + calendar.state[0].urgent == 0


@helper
def take(calendar: Calendar) -> tuple[float, int]:
    """Remove today's earliest entry."""
    state = calendar.state[0]
    state.size -= 1
    if state.urgent:
        state.urgent -= 1
        return state.now, calendar.stack[state.urgent]
    state.now, item = calendar.heap.keys[0], calendar.heap.items[0]
    state.due = pop(calendar.heap, state.due)
    return state.now, item
