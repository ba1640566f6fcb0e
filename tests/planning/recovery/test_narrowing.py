"""A recovery that looks only at the vehicles with news gives the day that a full one gives."""

import random
from dataclasses import replace

import pytest

from app.domain.check import check_plan
from app.domain.times import HOUR
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import RecoveryInput, Response, recover
from app.planning.routes.router import Router
from tests.support.instances import random_instance
from tests.support.networks import DAY
from tests.support.reporting import next_reports

SEARCH = Effort(Method.SEARCH, iterations=10)
NO_TIME = Deadline(lambda: 0, 0)


@pytest.mark.parametrize("seed", range(15))
def test_narrow_and_full_recoveries_agree(seed):
    network, bookings = random_instance(seed, 25, span=2 * HOUR, most_vehicles=3)
    rng, router, duties = random.Random(seed), Router(network), network.duties(DAY)
    planner, reports = DayPlanner(router, duties, now=7 * HOUR), []
    for wanted in bookings:
        planner.decide(wanted, NO_TIME, SEARCH)
    day = Situation(network, duties, planner.plan(), planner.rides, planner.conditions)
    day, _ = recover(router, day, RecoveryInput(duties), 7 * HOUR, NO_TIME, SEARCH)
    for now in range(8 * HOUR, 10 * HOUR, 90):
        fresh = next_reports(day, now, rng)
        reports = [replace(report, fresh=False) for report in reports] + fresh
        seen = {rider for report in fresh for rider in report.riders}
        news_of = {report.vehicle for report in fresh}
        news_of |= {own for own, state in day.conditions.vehicles.items() if state.silent}
        news_of |= {own for own in day.plan if any(seen & {*v.board} for v in day.plan[own])}
        inputs = RecoveryInput(duties, (), reports)
        full, narrow = (
            recover(router, day, own, now, NO_TIME, SEARCH, Response.WAIT).situation
            for own in (inputs, replace(inputs, news_of=news_of))
        )
        assert narrow.plan == full.plan
        assert narrow.conditions == full.conditions
        assert check_plan(network, narrow.duties, narrow.plan, day.rides, narrow.conditions) == []
        day = narrow
