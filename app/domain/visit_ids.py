"""What lets a driver's phone name a visit while the plan around it changes."""

from collections.abc import Sequence
from typing import NamedTuple

from app.domain.plan import Visit, Visits


class VisitId(NamedTuple):
    id: str
    delay: int = 0  # how far disruptions have pushed the visit back
    first_planned: int | None = None  # its first departure time, once that has changed

    @property
    def version(self) -> int:
        """That of the day with which the visit first appeared."""
        return int(self.id.partition("-")[0])

    def first_departure(self, visit: Visit) -> int:
        """When the visit was to leave as it first appeared."""
        return visit.depart - self.delay if self.first_planned is None else self.first_planned


def carry_visit_ids(
    before: Visits, visit_ids: Sequence[VisitId], after: Visits, version: int, *, disturbed: bool
) -> list[VisitId]:
    """A visit keeps its id while it serves one of the same rides at the same stop.

    So does one that stays in its place at the start of the schedule, even if it serves nobody.
    Otherwise a report about it would pass to the new visit of a rider who was left behind.
    """
    same = 0
    for old, new in zip(before, after, strict=False):
        had, has = old.board + old.alight, new.board + new.alight
        if old != new and (old.stop != new.stop or (had and has and set(had).isdisjoint(has))):
            break
        same += 1
    by_ride = {
        (visit.stop, rider): index
        for index, visit in enumerate(before[same:], same)
        for rider in visit.alight + visit.board
    }
    carried: list[VisitId] = []
    taken: set[int | None] = {None}
    for index, visit in enumerate(after):
        known = (by_ride.get((visit.stop, rider)) for rider in visit.alight + visit.board)
        match = index if index < same else next((i for i in known if i not in taken), None)
        if match is None or match >= len(visit_ids):
            carried.append(VisitId(f"{version}-{index}"))
            continue
        if index >= same:
            taken.add(match)
        known_as = visit_ids[match]
        if moved := visit.depart - before[match].depart:
            delay = max(0, known_as.delay + moved) if disturbed else known_as.delay
            known_as = VisitId(known_as.id, delay, known_as.first_departure(before[match]))
        carried.append(known_as)
    return carried
