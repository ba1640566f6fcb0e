"""Flags the rides whose printed trip an edit has moved or removed. They keep their times."""

from dataclasses import replace

from app.domain.conditions import Attention
from app.domain.network import Network
from app.domain.trips import printed_leg
from app.planning.recovery.draft import Draft, Hop


def flag_changed_trips(draft: Draft, old: Network) -> None:
    """The flag goes again when a later edit brings the trips back."""
    new = draft.network
    for id_ in draft.rides if old.printed or new.printed else ():
        ahead = [hop for hop in draft.hops[id_] if not hop.board.departed]
        delays = [(_delay(draft, old, id_, hop), _delay(draft, new, id_, hop)) for hop in ahead]
        if all(before == after for before, after in delays):
            continue
        state, allowed = draft.state_of(id_), new.rules.max_trip_delay_seconds
        is_served = all(after is None or 0 <= after <= allowed for _, after in delays)
        if is_served and state.flag is Attention.TRIP_CHANGED:
            draft.states[id_] = replace(state, flag=None)
        elif not is_served and state.flag is None:
            draft.states[id_] = replace(state, flag=Attention.TRIP_CHANGED)


def _delay(draft: Draft, network: Network, booking: str, hop: Hop) -> int | None:
    """How long after a printed time the leg leaves: -1 before every trip, None on a free line."""
    line, leg = network.lines.get(hop.line), hop.leg()
    if line is None or not line.trips:
        return None
    day = draft.rides[booking].booking.service_date
    due = printed_leg(line.trips, day, leg.origin, leg.destination, leg.depart)
    return -1 if due is None else leg.depart - due.depart
