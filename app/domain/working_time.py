"""The German rules on working time (Arbeitszeitgesetz, sections 3 and 4), for one shift."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from app.domain.times import HOUR

MAX_WORK = 10 * HOUR
MAX_STRETCH = 6 * HOUR
MIN_BREAK = 15 * 60  # a shorter one does not count as a break
BREAK_NEEDED_ABOVE = ((9 * HOUR, 45 * 60), (6 * HOUR, 30 * 60))


class WorkRule(StrEnum):
    BREAK_TOO_SHORT = "break_too_short"
    TOO_LONG_WITHOUT_BREAK = "too_long_without_break"
    SHIFT_TOO_LONG = "shift_too_long"


class Breach(NamedTuple):
    rule: WorkRule
    seconds: int
    limit: int


def breaches(start: int, end: int, breaks: Iterable[tuple[int, int]]) -> list[Breach]:
    """The rules that a shift breaks if one person drives it. Breaks are not working time."""
    stretches, resumed = [], start
    for begin, finish in sorted(breaks):
        begin, finish = max(begin, resumed), min(finish, end)
        if finish - begin >= MIN_BREAK:
            stretches.append(begin - resumed)
            resumed = finish
    stretches.append(end - resumed)
    work = sum(stretches)
    rest = end - start - work
    needed = next((needed for above, needed in BREAK_NEEDED_ABOVE if work > above), 0)
    found = []
    if rest < needed:
        found.append(Breach(WorkRule.BREAK_TOO_SHORT, rest, needed))
    elif max(stretches) > MAX_STRETCH:
        found.append(Breach(WorkRule.TOO_LONG_WITHOUT_BREAK, max(stretches), MAX_STRETCH))
    if work > MAX_WORK:
        found.append(Breach(WorkRule.SHIFT_TOO_LONG, work, MAX_WORK))
    return found
