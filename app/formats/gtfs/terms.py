"""Who runs a feed's service, and on what terms it is booked, as parts of a network file."""

import re
from collections import Counter

from app.formats.gtfs import cells
from app.formats.gtfs.model import Feed

_MINUTES_A_DAY = 24 * 60


def printable(text: str, longest: int = 200) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)[:longest].strip()


def agency_of(feed: Feed) -> dict[str, str]:
    runs = Counter(route.agency for route in feed.routes.values())
    agency = max(feed.agencies, key=lambda agency: runs[agency.id], default=None)
    rule = next(feed.files.rows("booking_rules.txt"), {})
    return {
        "name": printable(agency.name if agency else ""),
        "url": printable(agency.url if agency else "", 500),
        "language": printable(agency.language if agency else ""),
        "phone": printable(rule.get("phone_number") or (agency.phone if agency else "")),
        "booking_url": printable(rule.get("booking_url", ""), 500),
    }


def rules_of(feed: Feed) -> dict[str, int]:
    """A network has one rule, so it takes the strictest that the routes use."""
    used = {call.booking_rule for trip in feed.flex_trips for call in trip.calls}
    used |= {rule for trip in feed.trips for rule in trip.booking_rules}
    notices, horizons = [], []
    for row in feed.files.rows("booking_rules.txt"):
        if row.get("booking_rule_id") in used:
            least, most, last_day, first_day = (
                cells.whole(row.get(f"prior_notice_{name}", "")) or 0
                for name in ("duration_min", "duration_max", "last_day", "start_day")
            )
            notices.append(least or last_day * _MINUTES_A_DAY)
            horizons.append(first_day or -(-most // _MINUTES_A_DAY))
    notice = min(max(notices, default=0), 7 * _MINUTES_A_DAY)
    horizon = min(filter(None, horizons), default=0)
    rules = (
        {"horizon_days": min(max(horizon, notice // _MINUTES_A_DAY + 1), 3660)} if horizon else {}
    )
    return rules | {"notice_minutes": notice}
