import pytest

from app.domain.times import parse_clock
from app.domain.working_time import breaches


@pytest.mark.parametrize(
    ("end", "breaks", "rules"),
    [
        ("12:00", "", ""),
        ("12:01", "", "break_too_short"),
        ("15:30", "10:00-10:30", ""),
        ("15:31", "10:00-10:30", "break_too_short"),
        ("16:45", "09:00-09:15 12:00-12:30", ""),
        ("16:46", "09:00-09:15 12:00-12:30", "shift_too_long"),
        ("14:00", "08:00-08:10 10:00-10:10 12:00-12:10", "break_too_short"),
        ("14:00", "12:30-13:00", "too_long_without_break"),
        ("20:00", "", "break_too_short shift_too_long"),
    ],
)
def test_a_shift_from_six_in_the_morning(end, breaks, rules):
    pauses = [tuple(map(parse_clock, pause.split("-"))) for pause in breaks.split()]
    found = breaches(parse_clock("06:00"), parse_clock(end), pauses)
    assert [breach.rule for breach in found] == rules.split()
