"""Judges a report against the promises and the clock, before it counts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from app.domain.booking import Ride
from app.domain.conditions import Attention, Conditions
from app.domain.network import Network
from app.domain.pickup import call_time
from app.domain.plan import Plan, Visit
from app.domain.reports import PROGRESS, TELLING, Report, ReportKind, steps_reported
from app.domain.trips import printed_leg
from app.domain.visit_ids import VisitId

# No drive takes less than this share of its planned time, give or take the slack.
MIN_DRIVE_SHARE = 0.4
SLACK_SECONDS = 30
MAX_EARLY_SECONDS = 20 * 60  # for a vehicle that comes only to pick up
MAX_FIRST_LATE_SECONDS = 45 * 60
MAX_UNANNOUNCED_SECONDS = 2 * 3600  # after a visit, beyond all delay that is known
MAX_LATE_NO_SHOW_SECONDS = 120  # after the departure


class Doubt(StrEnum):
    """Why a report is held."""

    BEFORE_WINDOW = "before_window"
    TOO_FAR_AHEAD = "too_far_ahead"
    FEEDER_NOT_IN = "feeder_not_in"
    ALREADY_PASSED = "already_passed"
    SEEN_ABOARD = "seen_aboard"
    NOT_ON_SCHEDULE = "not_on_schedule"


EXPLANATIONS = {
    Doubt.BEFORE_WINDOW: "A rider does not have to be at the stop yet.",
    Doubt.TOO_FAR_AHEAD: "The vehicle cannot be at that stop yet.",
    Doubt.FEEDER_NOT_IN: "A rider's first vehicle cannot have reached this stop yet.",
    Doubt.ALREADY_PASSED: "The vehicle is already past that stop.",
    Doubt.SEEN_ABOARD: "The rider was reported on board.",
    Doubt.NOT_ON_SCHEDULE: "The vehicle's schedule has no such stop or rider.",
}


@dataclass
class Evidence:
    """What is known of a vehicle, and of those that share riders with it.

    `reports` are the ones that stand.
    """

    network: Network
    plan: Plan
    visit_ids: Mapping[str, Sequence[VisitId]]
    rides: Mapping[str, Ride]
    conditions: Conditions
    reports: Sequence[Report] = field(default_factory=list)

    def doubt_about(self, report: Report) -> Doubt | None:
        if report.kind is ReportKind.NO_SHOW:
            return self._about_no_show(report)
        if report.kind is ReportKind.DELAY:
            return Doubt.ALREADY_PASSED if self._is_old_news(report) else None
        if report.kind not in PROGRESS:
            return None
        if any(self._is_before_window(rider, report.at) for rider in report.riders):
            return Doubt.BEFORE_WINDOW
        if report.step is None:  # a phone without signal may well name a visit that is gone
            return Doubt.NOT_ON_SCHEDULE if report.stop and not report.riders else None
        return self._about_progress(report, report.step)

    def _about_progress(self, report: Report, step: int) -> Doubt | None:
        vehicle, at, visits = report.vehicle, report.at, self.plan[report.vehicle]
        done = steps_reported(r for r in self._of(vehicle) if r.at <= at)
        left = visits[done // 2 : (step + 1) // 2]
        if any(
            rider not in report.riders and not self._is_due(rider, vehicle, index, at)
            for index, visit in enumerate(left, done // 2)
            for rider in visit.board
        ):
            return Doubt.BEFORE_WINDOW
        if at + SLACK_SECONDS < self._soonest(vehicle, step // 2):
            return Doubt.TOO_FAR_AHEAD
        here = visits[step // 2]
        boarding = [(rider, visit) for visit in left for rider in visit.board]
        boarding += [(rider, here) for rider in report.riders if rider in here.board]
        if any(self._awaits_feeder(rider, visit, report) for rider, visit in boarding):
            return Doubt.FEEDER_NOT_IN
        return Doubt.ALREADY_PASSED if self._is_past(report, step, done) else None

    def _about_no_show(self, report: Report) -> Doubt | None:
        (rider,), vehicle, at = report.riders, report.vehicle, report.at
        if report.visit is None:
            repeats = any(r.kind is report.kind and rider in r.riders for r in self._of(vehicle))
            return None if repeats else Doubt.NOT_ON_SCHEDULE
        visits, done = self.plan[vehicle], steps_reported(self._of(vehicle))
        if not self._is_due(rider, vehicle, report.visit, at):
            return Doubt.BEFORE_WINDOW
        if self._has_ridden(rider, visits[report.visit], report):
            return Doubt.SEEN_ABOARD
        if done <= 2 * report.visit and at + SLACK_SECONDS < visits[report.visit].arrive:
            return Doubt.TOO_FAR_AHEAD
        if self._is_long_over(report, report.visit):
            return Doubt.ALREADY_PASSED
        left = 2 * report.visit + 1
        has_gone_on = any(
            own.at + (MAX_LATE_NO_SHOW_SECONDS if own.step == left else 0) <= at
            for own in self._of(vehicle)
            if own.step is not None and own.step >= left
        )
        return Doubt.ALREADY_PASSED if has_gone_on else None

    def _is_old_news(self, delay: Report) -> bool:
        """As a first report, a delay that is long over would undo all rides assumed since."""
        has_reported = any(own.kind in TELLING for own in self._of(delay.vehicle))
        return not has_reported and delay.heard_at > delay.until + MAX_FIRST_LATE_SECONDS

    def _is_long_over(self, report: Report, index: int) -> bool:
        """Such a tap comes from a page that was left open, such as yesterday's."""
        is_stuck = self.conditions.of_vehicle(report.vehicle).broken_down
        due = self.plan[report.vehicle][index].depart
        return not is_stuck and report.at > due + MAX_UNANNOUNCED_SECONDS

    def _of(self, vehicle: str) -> list[Report]:
        return [report for report in self.reports if report.vehicle == vehicle]

    def _is_before_window(self, rider: str, at: int) -> bool:
        return rider in self.rides and at < self.rides[rider].promise.earliest_pickup

    def _is_due(self, rider: str, vehicle: str, index: int, at: int) -> bool:
        """Whether the rider has to be at the stop by now. A firm time may be after the window's."""
        ride, rules, visit = self.rides[rider], self.network.rules, self._on_time(vehicle, index)
        boarding = rules.dwell_seconds + ride.booking.extra_dwell(rules)
        is_changing = visit.stop != ride.booking.origin and rider not in visit.alight
        if is_changing and (printed := self._printed_time(vehicle, index, ride)) is not None:
            return at >= printed - boarding
        pickup = visit.depart - boarding if visit.stop == ride.booking.origin else None
        return at >= call_time(rules, ride.promise, pickup, at).at

    def _printed_time(self, vehicle: str, index: int, ride: Ride) -> int | None:
        """When the trip that a rider boards at this visit is due to leave, if it is on one."""
        visit, rider = self._on_time(vehicle, index), ride.booking.id
        if not (trips := self.network.line_of(vehicle, visit.line).trips):
            return None
        end = next(own.stop for own in self.plan[vehicle][index + 1 :] if rider in own.alight)
        due = printed_leg(trips, ride.booking.service_date, visit.stop, end, visit.depart)
        return due.depart if due else None

    def _on_time(self, vehicle: str, index: int) -> Visit:
        """A visit without the delay that reports and silence have given it."""
        visit, delay = self.plan[vehicle][index], self.visit_ids[vehicle][index].delay
        return visit._replace(arrive=visit.arrive - delay, depart=visit.depart - delay)

    def _soonest(self, vehicle: str, index: int) -> float:
        """When a fast driver could be at a visit. A late tap does not make the next one early."""
        visits, roads = self.plan[vehicle], self.network.roads_of(vehicle)
        told = {r.step: r.at for r in reversed(self._of(vehicle)) if r.step is not None}
        first = max((step // 2 for step in told if step < 2 * index), default=0)
        clock = float("-inf")
        for number in range(first, index):
            visit = self._on_time(vehicle, number)
            if (seen := told.get(2 * number + 1, told.get(2 * number))) is not None:
                clock = min(seen, visit.depart)
            elif visit.board:
                clock = max(clock, visit.depart - self.network.rules.dwell_seconds)
            if 2 * number + 1 not in told:
                clock = max([clock, *self._window_starts(visit)])
            clock += MIN_DRIVE_SHARE * roads.drive_seconds(visit.stop, visits[number + 1].stop)
        visit = self._on_time(vehicle, index)
        if visit.alight:
            return clock
        return max(clock, min([visit.arrive, *self._window_starts(visit)]) - MAX_EARLY_SECONDS)

    def _window_starts(self, visit: Visit) -> list[int]:
        rides = (self.rides[rider] for rider in visit.board)
        return [r.promise.earliest_pickup for r in rides if r.booking.origin == visit.stop]

    def _feeder(self, rider: str, visit: Visit, vehicle: str) -> tuple[str, int] | None:
        """The other vehicle and its visit that bring a rider to this one."""
        found = (
            (other, index)
            for other, visits in self.plan.items()
            for index, own in enumerate(visits)
            if other != vehicle and own.stop == visit.stop and rider in own.alight
        )
        return next(found, None)

    def _awaits_feeder(self, rider: str, visit: Visit, report: Report) -> bool:
        if (found := self._feeder(rider, visit, report.vehicle)) is None:
            return False
        feeder, index = found
        if steps_reported(self._of(feeder)) > 2 * index:
            return False
        due, state = self._on_time(feeder, index).arrive, self.conditions.of_vehicle(feeder)
        if rider in report.riders and state.expected and state.steps <= state.expected[0]:
            due = self.plan[feeder][index].arrive  # its own driver has said that it is late
        return report.at + SLACK_SECONDS < due

    def _has_ridden(self, rider: str, visit: Visit, report: Report) -> bool:
        """Seen aboard. One who is still in the feeder has only missed a connection."""
        if self.conditions.of_ride(rider).flag is Attention.BOARDED_ELSEWHERE:
            return True
        seen_on = {r.vehicle for r in self.reports if r.kind in PROGRESS and rider in r.riders}
        if (found := self._feeder(rider, visit, report.vehicle)) is None:
            return bool(seen_on)
        feeder, index = found
        done, visits = steps_reported(self._of(feeder)), self.plan[feeder]
        is_reporting = done or self.conditions.of_vehicle(feeder).reporting
        is_in = done > 2 * index if is_reporting else visits[index].arrive <= report.at
        return bool(seen_on - {feeder}) or (is_in and bool(done or seen_on))

    def _is_past(self, report: Report, step: int, done: int) -> bool:
        own, visits = self._of(report.vehicle), self.plan[report.vehicle]
        if any(other.step == step for other in own):
            return False
        if self._is_long_over(report, step // 2):
            return True
        if report.kind is ReportKind.BOARDED:
            return False
        if done or self.conditions.of_vehicle(report.vehicle).reporting:
            return done > step // 2 * 2 + 2
        # A first report would take back every ride that the clock has assumed since that visit.
        overdue = report.at > visits[step // 2].depart + MAX_FIRST_LATE_SECONDS
        return overdue and any(v.board and v.depart < report.at for v in visits[step // 2 + 1 :])
