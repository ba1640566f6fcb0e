"""Finds vehicles for rides that lack one, and moves rides to make them or others less late."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from app.domain.conditions import Attention
from app.domain.pickup import firm_window
from app.domain.plan import legs_by_booking, vehicles_carrying
from app.domain.standing import lateness, pickup_time
from app.planning.budget import Deadline
from app.planning.recovery.draft import Draft, Situation, Span, seated_after, transfers_of
from app.planning.recovery.other_days import with_spare_hours
from app.planning.recovery.rescue import RUNGS, Rescue, rides_to_rescue
from app.planning.recovery.retiming import retime
from app.planning.recovery.settling import settle
from app.planning.search.arrays import NEVER

BROKEN_PROMISE_SECONDS = 300  # what being late at all weighs, on top of the lateness
MIN_GAIN_SECONDS = 60  # for less, nobody's vehicle is changed
MAX_SINGLE_MOVES = 6
MAX_MOVED_TOGETHER = 30  # a move cannot stop halfway, and a larger one would overrun the deadline


def late_rides(situation: Situation, among: Collection[str] | None = None) -> dict[str, int]:
    """The seconds by which each late ride misses its promise."""
    states, plan = situation.conditions.rides, situation.plan
    eased = [id_ for id_, own in states.items() if own.limits and (among is None or id_ in among)]
    legs = legs_by_booking({own: plan[own] for own in vehicles_carrying(plan, set(eased))})
    rules, rides = situation.network.rules, situation.rides
    seconds = {id_: lateness(rules, rides[id_], legs.get(id_, [])) for id_ in eased}
    return {id_: late for id_, late in seconds.items() if late}


def newly_troubled(before: Situation, after: Situation) -> set[str]:
    """The rides for which a rescue has not been tried in their present trouble.

    They have lost a leg, are late by another rung, or are late on a vehicle that is heard again.
    """
    old, new = before.conditions, after.conditions
    changed = {id_ for id_, state in new.rides.items() if state != old.of_ride(id_)}
    troubled = {
        id_ for id_ in changed if new.rides[id_].shortfall not in (None, old.of_ride(id_).shortfall)
    }
    were_late = late_rides(before, changed)
    for id_, late in late_rides(after, changed).items():
        if bisect_left(RUNGS, late) > bisect_left(RUNGS, were_late.get(id_, 0)):
            troubled.add(id_)
    heard_again = {
        rider
        for vehicle, state in old.vehicles.items()
        if state.is_unheard and not new.of_vehicle(vehicle).is_unheard
        for visit in after.plan.get(vehicle, ())
        for rider in visit.board
    }
    return troubled | late_rides(after, heard_again).keys()


def can_be_helped(situation: Situation, now: int, among: Collection[str] | None = None) -> bool:
    """Whether replanning has anything to try. For a ride that is over, it has not."""
    return bool(rides_to_rescue(situation, now, among) or _groups(situation, now, among))


def free_to_move(situation: Situation, now: int, among: Collection[str]) -> dict[str, int]:
    """The rides in trouble that can be planned anew from their origin, with their lateness."""
    draft, rules = Draft(situation, now), situation.network.rules
    found = {id_: NEVER for id_ in rides_to_rescue(situation, now, among) if not draft.hops[id_]}
    for id_, late in late_rides(situation, among).items():
        pickup = pickup_time(rules, situation.rides[id_], draft.hops[id_][0].leg())
        is_set = _legs_begun(draft, id_) or firm_window(rules, pickup, now)
        if not is_set and _may_move(draft, id_):
            found[id_] = late
    return found


def is_troubled(situation: Situation) -> bool:
    """Whether some ride of the day lacks a vehicle, or is or was late."""
    return any(_trouble(situation))


def _trouble(situation: Situation) -> tuple[int, int]:
    left_out = sum(state.shortfall is not None for state in situation.conditions.rides.values())
    return left_out, sum(late + BROKEN_PROMISE_SECONDS for late in late_rides(situation).values())


@dataclass
class Replanner:
    rescue: Rescue
    now: int
    firm: Mapping[str, int]
    among: Collection[str] | None = None  # the rides to help, if not all that are in trouble
    spare_hours: Mapping[str, Span] = field(default_factory=dict)

    def run(self, situation: Situation, deadline: Deadline) -> Situation:
        return self._lessen_lateness(self._rescued(situation, self.among), deadline)

    def _rescued(self, situation: Situation, among: Collection[str] | None) -> Situation:
        if (plan := self.rescue.run(with_spare_hours(situation, self.spare_hours), among)) is None:
            return situation
        worked = with_spare_hours(situation, self.spare_hours, plan)
        draft = Draft(replace(worked, plan=plan), self.now)
        draft.narrow(own for own, visits in plan.items() if visits != situation.plan.get(own, ()))
        return settle(draft)

    def _lessen_lateness(self, best: Situation, deadline: Deadline) -> Situation:
        """Lift rides out, let the others move up, and put them back. Keep it if it helps."""
        for group in _groups(best, self.now, self.among):
            draft = Draft(best, self.now)
            for id_ in group:
                if (keep := _legs_begun(draft, id_)) < len(draft.hops[id_]):
                    draft.cut(id_, keep, Attention.NO_VEHICLE)
            draft.narrow()
            retime(draft, self.firm)
            tried = self._rescued(settle(draft), None if self.among is None else group)
            dropped = any(
                state.shortfall and not best.conditions.of_ride(id_).shortfall
                for id_, state in tried.conditions.rides.items()
            )
            left_out, late = _trouble(tried)
            harmed = dropped or _adds_transfers(best, tried, group)
            if not harmed and (left_out, late + MIN_GAIN_SECONDS) <= _trouble(best):
                best = tried
            is_done = self.among is not None and not late_rides(best, self.among)
            if is_done or not deadline.left():
                break
        return best


def _groups(situation: Situation, now: int, among: Collection[str] | None) -> list[Collection[str]]:
    """The late rides and those for which a late ride's vehicle waits: together, then alone."""
    if not (late := late_rides(situation, among)):
        return []
    draft = Draft(situation, now)
    worst = sorted(late, key=lambda id_: -late[id_])
    suspects = dict.fromkeys([*_awaited(draft, late), *worst])
    movable = [id_ for id_ in suspects if _may_move(draft, id_)]
    singles: list[Collection[str]] = [[id_] for id_ in movable[:MAX_SINGLE_MOVES]]
    return [movable[:MAX_MOVED_TOGETHER], *singles] if len(movable) > 1 else singles


def _adds_transfers(before: Situation, after: Situation, group: Collection[str]) -> bool:
    """Whether a ride that was on time gets a transfer beyond its limit, for the sake of others."""

    def limit(situation: Situation, booking: str) -> int:
        return situation.conditions.working(situation.rides[booking]).promise.transfer_limit or 0

    gained = {id_ for id_ in group if limit(after, id_) > limit(before, id_)}
    return bool(gained) and not gained <= late_rides(before).keys()


def _may_move(draft: Draft, booking: str) -> bool:
    """Silence is mostly a valley without signal. It moves no rider, or two buses would come."""
    ahead = draft.hops[booking][_legs_begun(draft, booking) :]
    return bool(ahead) and not any(hop.course.state.is_unheard for hop in ahead)


def _legs_begun(draft: Draft, booking: str) -> int:
    """A pickup stays with the vehicle that has set off for it. A transfer is open until it left."""
    hops = draft.hops[booking]
    boarded = [
        number
        for number, hop in enumerate(hops, start=1)
        if hop.board.departed or booking in hop.course.state.boarded
    ]
    begun = max(boarded, default=int(bool(hops) and hops[0].board.fixed))
    return begun and begun + len(seated_after(hops, begun - 1))


def _awaited(draft: Draft, late: Collection[str]) -> Iterator[str]:
    rules, stops = draft.network.rules, draft.network.stops
    delayed = {hop.course for id_ in late for hop in draft.hops[id_] if not hop.alight.departed}
    for id_, hops in draft.hops.items():
        for _, first, (course, call, _) in transfers_of(hops):
            needed = stops[call.stop].transfer_seconds + draft.rides[id_].booking.extra_dwell(rules)
            is_tight = call.depart - first.alight.arrive <= needed and not call.departed
            if is_tight and course in delayed and first.course.state.reporting:
                yield id_
