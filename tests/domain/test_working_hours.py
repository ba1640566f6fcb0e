"""In Berlin, the night after 2030-03-30 is short, and the one after 2030-10-26 is long."""

from datetime import date

import pytest

from tests.support.networks import DAY, cross, vehicle

SPRING, AUTUMN = date(2030, 3, 30), date(2030, 10, 26)


@pytest.mark.parametrize(
    ("shifts", "day", "worked"),
    [
        ([(14, 22), (6, 10), (10, 14)], DAY, [(6, 22)]),
        ([(6, 10), (11, 14)], DAY, [(6, 10), (11, 14)]),
        ([(6, 30)], DAY, [(6, 30)]),
        ([(6, 30)], SPRING, [(6, 29)]),
        ([(6, 30)], AUTUMN, [(6, 31)]),
        ([(0, 24)], SPRING, [(0, 23)]),
        ([(0, 24)], AUTUMN, [(0, 25)]),
        ([(0, 12), (23, 24)], SPRING, [(0, 12)]),
        ([(6, 28)], SPRING, [(6, 28)]),
        ([(6, 28)], AUTUMN, [(6, 28)]),
        ([(0, 24)], date.max, [(0, 24)]),
    ],
)
def test_duties_join_where_shifts_touch_and_never_overlap_the_next_day(shifts, day, worked):
    entries = [{"start": f"{start:02}:00", "end": f"{end:02}:00"} for start, end in shifts]
    network = cross(vehicles=[vehicle("e1", "east", shifts=entries)])
    assert [(duty.start / 3600, duty.end / 3600) for duty in network.duties(day)] == worked
