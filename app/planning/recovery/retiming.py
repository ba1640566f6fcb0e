"""Gives the visits, in their present order, the earliest times that they can have.

There are no upper bounds here, so this always succeeds. What comes out too late is late.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from app.domain.conditions import Attention
from app.domain.standing import overdue_at
from app.planning.recovery.draft import Call, Course, Draft, transfers_of
from app.planning.routes.printed_promises import window_of
from app.planning.search.arrays import NEVER


def retime(draft: Draft, firm: Mapping[str, int], *, hold_connections: bool = True) -> None:
    """`firm` has the pickups that may no longer move earlier."""
    while True:
        draft.drop_unneeded_calls()
        _Timing(draft, firm, hold_connections).run()
        if draft.spread():
            continue
        if not _cut_missed_connections(draft) + _cut_closed_legs(draft):
            return


class _Timing:
    """Follows each vehicle until it has to wait for a feeder whose time is not yet known."""

    def __init__(self, draft: Draft, firm: Mapping[str, int], hold_connections: bool) -> None:
        self.draft, self.rules, self.firm = draft, draft.network.rules, firm
        self.hold_connections = hold_connections
        self.feeders = {
            (second.board, rider): first.alight
            for rider, hops in draft.touched_hops().items()
            for first, second in pairwise(hops)
        }
        self.printed = {  # a first leg is held by its promise
            (hop.board, rider): window_of(draft.network, draft.rides[rider], hop.leg())[0]
            for rider, hops in (draft.touched_hops().items() if draft.network.printed else ())
            for hop in hops[1:]
        }
        self.courses = draft.touched_courses()
        self.untimed = {call for course in self.courses for call in course.calls}

    def run(self) -> None:
        drives = [self._drive(course) for course in self.courses]
        while drives:
            known = len(self.untimed)
            waiting = [drive for drive in drives if next(drive, None)]
            if len(waiting) == len(drives) and len(self.untimed) == known:
                raise RuntimeError("vehicles wait for each other in a circle")
            drives = waiting

    def _drive(self, course: Course) -> Iterator[Call]:
        """Yields each feeder's visit for as long as it waits for it."""
        floors, clock, aboard = self._floors(course), -NEVER, 0
        for index, call in enumerate(course.calls):
            last = course.calls[index - 1] if index else None
            if last is None or last.stint != call.stint:
                clock = max(course.shifts[call.stint][0], free_again(course, last))
            if not call.arrived:
                soonest = self._soonest_arrival(course, index, clock, aboard)
                call.arrive = max(soonest, floors.get(2 * index, soonest))
            self.untimed.remove(call)
            if not call.departed:
                for feeder in (self.feeders.get((call, rider)) for rider in call.board):
                    while feeder and not feeder.arrived and feeder in self.untimed:
                        yield feeder
                dwell = self._dwell(call)
                call.depart = max(
                    call.arrive + dwell,
                    floors.get(2 * index + 1, -NEVER),
                    min(call.depart, self.draft.now) if call.fixed else -NEVER,
                    *(self._ready(call, rider) for rider in call.board),
                    *(self.printed.get((call, rider), -NEVER) for rider in call.board),
                )
                if not aboard and not call.fixed:  # just in time, as in every plan
                    call.arrive = call.depart - dwell
            clock, aboard = call.depart, aboard + len(call.board) - len(call.alight)

    def _floors(self, course: Course) -> dict[int, int]:
        """For some steps, the least time that a reported delay or silence gives them."""
        state, now = course.state, self.draft.now
        floors = dict([state.expected] if state.expected else [])
        if (due := overdue_at(course.calls, state)) is not None and due <= now:
            floors[state.steps] = max(now, floors.get(state.steps, now))
        return floors

    def _soonest_arrival(self, course: Course, index: int, clock: int, aboard: int) -> int:
        call, state, now = course.calls[index], course.state, self.draft.now
        drive = course.drive_to(index)
        if call.fixed:
            told = state.expected and state.expected[0] == 2 * index
            return max(clock + drive, min(call.arrive, now) if aboard or told else call.arrive)
        # A vehicle whose report is not yet overdue may well be on its way.
        set_off = min(call.arrive - drive, now) if state.reporting else now
        return max(clock, set_off, state.free_from or -NEVER) + drive

    def _extra(self, rider: str) -> int:
        return self.draft.rides[rider].booking.extra_dwell(self.rules)

    def _dwell(self, call: Call) -> int:
        extra = sum(
            max(map(self._extra, riders), default=0) for riders in (call.alight, call.board)
        )
        return extra + (self.rules.dwell_seconds if call.board or call.alight else 0)

    def _ready(self, call: Call, rider: str) -> int:
        """The departure that this rider needs. It is brought forward only to undo lateness."""
        extra = self._extra(rider)
        if feeder := self.feeders.get((call, rider)):
            if feeder is call:  # the rider stays seated
                return call.arrive
            if not self.hold_connections:
                return call.depart
            least = feeder.arrive + self.draft.network.stops[call.stop].transfer_seconds + extra
            return max(least, min(call.depart, least + self.rules.transfer_buffer_seconds))
        promise, boarding = self.draft.rides[rider].promise, self.rules.dwell_seconds + extra
        planned = min(call.depart - boarding, promise.latest_pickup)
        return boarding + max(promise.earliest_pickup, planned, self.firm.get(rider, planned))


def free_again(course: Course, last: Call | None) -> int:
    """When the vehicle is back at its depot from a shift's last visit, or from the day before."""
    if last is None:
        return -NEVER if course.state.busy_until is None else course.state.busy_until
    home = last.depart + course.drive_seconds(last.stop, course.vehicle.depot)
    return max(home, last.arrive + 1)


def _cut_missed_connections(draft: Draft) -> int:
    """A vehicle that has left can no longer wait. Returns how many rides lost legs."""
    missed = 0
    for rider, hops in draft.touched_hops().items():
        for number, first, second in transfers_of(hops):
            call, gap = second.board, second.board.depart - first.alight.arrive
            extra = draft.rides[rider].booking.extra_dwell(draft.network.rules)
            needed = 0 if call.departed else draft.network.stops[call.stop].transfer_seconds + extra
            if gap < needed:
                draft.cut(rider, number, Attention.MISSED_CONNECTION)
                missed += 1
                break
    return missed


def _cut_closed_legs(draft: Draft) -> int:
    closed = 0
    for rider, hops in draft.touched_hops().items() if draft.closures else ():
        for number, hop in enumerate(hops):
            if not hop.board.fixed and draft.is_closed(hop):
                draft.cut(rider, number, Attention.CLOSED)
                closed += 1
                break
    return closed
