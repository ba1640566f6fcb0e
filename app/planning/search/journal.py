"""The undo log: a kernel saves an event before it changes it."""

from app.jit import inline_kernel
from app.planning.search.arrays import Journal, Records


@inline_kernel
def save(events: Records, journal: Journal, index: int) -> None:
    counters = journal.counters[0]
    if journal.stamps[index] != counters.stamp:
        journal.stamps[index] = counters.stamp
        journal.saved[counters.logged] = events[index]
        journal.saved_ids[counters.logged] = index
        counters.logged += 1


@inline_kernel
def savepoint(journal: Journal) -> int:
    journal.counters[0].stamp += 1
    return journal.counters[0].logged


@inline_kernel
def forget(journal: Journal) -> None:
    """Keep all changes so far, and start an empty log."""
    journal.counters[0].logged = 0
    savepoint(journal)


@inline_kernel
def roll_back(events: Records, journal: Journal, point: int) -> None:
    counters = journal.counters[0]
    for entry in range(counters.logged - 1, point - 1, -1):
        events[journal.saved_ids[entry]] = journal.saved[entry]
    counters.logged = point
    savepoint(journal)


@inline_kernel
def has_room(events: Records, journal: Journal) -> bool:
    """Whether the log could take every event once more."""
    return journal.counters[0].logged + len(events) <= len(journal.saved)
