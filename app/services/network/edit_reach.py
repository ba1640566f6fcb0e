"""Which service days an edit of a network touches. The plans of the others hold as they are."""

from datetime import date
from typing import Any, NamedTuple

from app.domain.network import Network

Content = dict[str, Any]

# Whatever is not named here counts as touching every day, so a new field is safe by default.
_COMPARED_BY_DAY = {"vehicles", "calendars", "holidays", "closures"}
_UNPLANNED = {"name", "agency", "aliases", "notice_minutes", "horizon_days", "public_booking"}
_UNPLANNED |= {
    "other_names",
    "booking_deadlines",
    "cancellation_deadlines",
    "parallel_service_minutes",
}


class Revision(NamedTuple):
    content: Content
    network: Network


class EditReach:
    def __init__(self, old: Revision, new: Revision) -> None:
        self._networks = old.network, new.network
        self._holidays = {*old.content.get("holidays", ())} ^ {*new.content.get("holidays", ())}
        self._touches_all = (
            _layout(old.content) != _layout(new.content)
            or _changes_a_vehicle(old.content, new.content)
            or _changes_a_calendar(old.content, new.content)
        )

    def touches(self, day: date) -> bool:
        if self._touches_all or day.isoformat() in self._holidays:
            return True
        old, new = ((_shifts(network, day), network.closures(day)) for network in self._networks)
        return old != new


def _shifts(network: Network, day: date) -> list[tuple[str, int, int]]:
    return [(duty.vehicle.id, duty.start, duty.end) for duty in network.duties(day)]


def _without(entry: Content, fields: set[str]) -> Content:
    return {name: value for name, value in entry.items() if name not in fields}


def _layout(content: Content) -> Content:
    """What planning uses on every day: places, lines, travel times and rules."""
    layout = _without(content, _COMPARED_BY_DAY | _UNPLANNED)
    layout["rules"] = _without(layout.get("rules", {}), _UNPLANNED)
    for part in ("stops", "depots", "lines"):
        layout[part] = [_without(entry, _UNPLANNED) for entry in layout.get(part, ())]
    return layout


def _changes_a_vehicle(old: Content, new: Content) -> bool:
    """Whether a vehicle is removed or altered.

    A vehicle that is added, or gets other shifts, matters only on the days of those shifts.
    """
    before, after = (
        {one["id"]: _without(one, _UNPLANNED | {"shifts", "dates"}) for one in content["vehicles"]}
        for content in (old, new)
    )
    return any(after.get(name) != vehicle for name, vehicle in before.items())


def _changes_a_calendar(old: Content, new: Content) -> bool:
    """Whether a calendar is altered.

    One that is added or removed matters only through what refers to it.
    """
    after = {calendar["id"]: calendar for calendar in new.get("calendars", ())}
    return any(after.get(one["id"], one) != one for one in old.get("calendars", ()))
