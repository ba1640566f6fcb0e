from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from app.domain.rules import Allowance, RideLimit
from app.domain.times import format_clock, localize, parse_clock, to_instant, to_seconds
from tests.support.networks import cross, vehicle
from tests.support.service import local

BERLIN = ZoneInfo("Europe/Berlin")


@pytest.mark.parametrize("day", [date(2030, 3, 31), date(2030, 10, 27), date(2030, 5, 6)])
def test_daytime_keeps_its_clock_reading_on_days_when_the_clocks_change(day):
    assert to_seconds(local("08:00", day), day, BERLIN) == 8 * 3600
    assert to_instant(8 * 3600, day, BERLIN) == local("08:00", day)


def test_clock_readings_pass_midnight():
    assert format_clock(parse_clock("25:10")) == "25:10:00"


@pytest.mark.parametrize(
    ("text", "cause"), [("2030-03-31T02:30", "does not exist"), ("2030-10-27T02:30", "twice")]
)
def test_a_local_time_must_name_one_instant(text, cause):
    with pytest.raises(ValueError, match=cause):
        localize(datetime.fromisoformat(text), BERLIN)


def test_the_small_hours_belong_to_the_day_whose_shift_covers_them():
    network = cross(vehicles=[vehicle("e1", "east", "06:00", "26:00")])
    assert network.service_day("a", local("01:00")) == date(2030, 5, 5)
    assert network.service_day("a", local("05:55")) == date(2030, 5, 6)


def test_the_three_ride_limits():
    assert RideLimit().longest(600) == 600 + 15 * 60
    assert RideLimit(Allowance.PROPORTIONAL, factor=0.5).longest(600) == 900
    assert RideLimit(Allowance.FIXED, seconds=60).longest(600) == 660
