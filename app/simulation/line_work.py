"""Cuts the tours of a shared vehicle into what it did for each line."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from app.simulation.movements import Drive


def stretches_by_line(tour: Sequence[Drive], home: str) -> Iterator[tuple[str, list[Drive]]]:
    """An empty drive counts for the run that it leads to, and the way home for the last run.

    Like a tour, every stretch starts with an empty drive, which may have no length.
    """
    line = next((drive.line or home for drive in reversed(tour) if drive.people), home)
    labelled = []
    for drive in reversed(tour):
        line = (drive.line or home) if drive.people else line
        labelled.append((line, drive))
    for line, group in groupby(reversed(labelled), itemgetter(0)):
        drives = [drive for _, drive in group]
        if (first := drives[0]).people:
            drives.insert(0, Drive(first.origin, first.origin, first.depart, first.depart, 0, 0))
        yield line, drives
