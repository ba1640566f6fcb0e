"""Compiles the searches, or loads them from the cache, so that no passenger waits for that."""

from zoneinfo import ZoneInfo

from app.domain.shift import Calendar
from app.timetable.delays import DelayModel
from app.timetable.model import Line, Mode, Stop, Timetable, Trip
from app.timetable.options import Options
from app.timetable.planner import JourneyPlanner


def warm_up() -> None:
    trip = Trip("1", "1", "1", "1", ("a", "b"), (0, 60), (0, 60), (True, True), (True, True))
    timetable = Timetable(
        zone=ZoneInfo("UTC"),
        stops={stop: Stop(stop, stop, stop) for stop in trip.stops},
        lines={"1": Line("1", "1", Mode.BUS)},
        services={"1": Calendar()},
        trips={"1": trip},
    )
    JourneyPlanner(timetable).ask("a", "b", 0, Options()).minimum_expected_arrival(DelayModel())
