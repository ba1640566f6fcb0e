"""Compiles every kernel, or loads it from the cache, so that no booking has to wait for that."""

from itertools import count
from zoneinfo import ZoneInfo

import numpy as np

from app.domain.booking import Booking
from app.domain.network import Line, Network, Stop
from app.domain.rules import Rules
from app.domain.shift import Load, Shift, Vehicle
from app.domain.times import DAY, HOUR
from app.planning.budget import Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.replay import replay
from app.planning.routes.router import Router


def warm_up() -> None:
    stops, apart = ("a", "b"), 1 - np.eye(2)
    network = Network(
        name="",
        zone=ZoneInfo("UTC"),
        rules=Rules(),
        stops={stop: Stop(stop, stop, 120) for stop in stops},
        lines={"1": Line("1", "1", stops, stops, (600 * apart).astype(np.int32), apart)},
        vehicles={"1": Vehicle("1", "1", "a", Load(1), (Shift(0, DAY),))},
    )
    router, duties = Router(network), network.duties(network.busiest_day())
    bookings = [Booking("1", "a", "b", depart_after=HOUR)]
    ticks = count()  # a clock that compiling does not use up
    effort = Effort(Method.SEARCH, iterations=1)
    result = replay(router, duties, bookings, 100, effort, lambda: next(ticks))
    DayPlanner(router, duties, result.plan, result.rides, now=HOUR + 1)
