"""Puts a notice into words: a mail with its calendar entries, or an SMS."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from app.domain.booking import Status
from app.formats.message.amounts import write_amount
from app.formats.message.calendar_file import CalendarEntry
from app.services.message.content import Content, Kind, RideFacts
from app.services.message.texts import MONTHS, TEXTS, WEEKDAYS

CODE_LIFE = timedelta(minutes=15)
MAX_DAYS_IN_SMS = 5
_WITH_CALENDAR = (Kind.CONFIRMED, Kind.CHANGED, Kind.CANCELLED)
_RIDING = (Status.ACCEPTED, Status.ON_BOARD)


@dataclass(frozen=True)
class Wording:
    """`links` holds the URLs of the rides by their ids. The dispatcher's copy has none."""

    content: Content
    recipient: str
    now: datetime
    links: Mapping[str, str] = field(default_factory=dict)
    code: str = "******"

    def subject(self) -> str:
        headline = self._headline("subject")
        if not self.content.rides:
            return headline
        first = self._main_rides[0]
        return f"{headline}: {self._day(first.be_at)}, {self._route(first)}"

    def mail(self) -> str:
        content = self.content
        name = self._free_text(content.name)
        greeting = self._say("greeting.name", name=name) if name else self._say("greeting")
        lead = " ".join(self._lead())
        blocks = [greeting, lead, *("\n".join(self._ride(ride)) for ride in content.rides)]
        if content.kind is Kind.CONFIRMED and not self._is_confirmed:
            blocks.append(self._say("not_you"))
        phone = content.company_phone and self._say("phone", phone=content.company_phone)
        return "\n\n".join([*blocks, f"{content.company}\n{phone}".strip()]) + "\n"

    def sms(self) -> str:
        content = self.content
        if content.kind is Kind.CODE:
            return self.summary()
        parts = [f"{content.company}:", self.summary()]
        if content.company_phone and content.kind in (Kind.ATTENTION, Kind.CANCELLED, Kind.TAXI):
            parts.append(self._say("phone", phone=content.company_phone))
        return " ".join([*parts, *self.links.values()])

    def summary(self) -> str:
        """Say it briefly, for an SMS or a call. Of a series, only the first ride is in full."""
        rides, parts = self._main_rides, list(self._lead())
        for ride in rides if len(rides) <= 2 else rides[:1]:
            parts += [f"{self._heading(ride)}.", *self._directions(ride), *self._price(ride)]
        if len(rides) > 2:
            parts.append(self._say("until", day=self._day(rides[-1].be_at)).rstrip(".") + ".")
        if refused := [self._day(ride.be_at) for ride in self.content.rides if ride not in rides]:
            days = list(dict.fromkeys(refused))
            more = f" (+{len(days) - MAX_DAYS_IN_SMS})" if days[MAX_DAYS_IN_SMS:] else ""
            listed = ", ".join(days[:MAX_DAYS_IN_SMS]) + more
            parts.append(self._say("not_booked.days", days=listed))
        return " ".join(parts)

    def linked_rides(self, channel: str) -> list[str]:
        """List the rides whose link the message carries."""
        riding = [ride.id for ride in self.content.rides if ride.status in _RIDING]
        if channel == "mail":
            return riding
        return riding[:1] if self.content.kind is Kind.CONFIRMED else []

    def calendar(self) -> list[CalendarEntry]:
        if self.content.kind not in _WITH_CALENDAR:
            return []
        return [
            CalendarEntry(
                uid=f"{ride.id}@rufbus",
                start=ride.be_at,
                end=max(ride.be_at, ride.latest_arrival),
                title=f"{self.content.company}: {self._route(ride)}",
                place=ride.origin,
                description="\n".join(self._ride(ride)),
                is_cancelled=ride.status is Status.CANCELLED,
            )
            for ride in self._main_rides
        ]

    @property
    def _main_rides(self) -> list[RideFacts]:
        """The rides that the headline is about. A confirmation also names those that failed."""
        rides = self.content.rides
        return [ride for ride in rides if ride.status is not Status.REJECTED] or rides

    @property
    def _is_confirmed(self) -> bool:
        return self.recipient == self.content.confirmed_address

    def _free_text(self, text: str) -> str:
        return " ".join(text.split()) if self._is_confirmed else ""

    def _say(self, key: str, **values: object) -> str:
        return TEXTS[key][self.content.language == "de"].format(**values)

    def _headline(self, part: str) -> str:
        key, count = f"{part}.{self.content.kind}", len(self._main_rides)
        if count > 1 and f"{key}.many" in TEXTS:
            key += ".many"
        return self._say(key, count=count, company=self.content.company)

    def _lead(self) -> Iterator[str]:
        content = self.content
        if content.kind is Kind.CODE:
            minutes = CODE_LIFE // timedelta(minutes=1)
            yield self._say("code", code=self.code, company=content.company, minutes=minutes)
            return
        yield self._headline("lead")
        if any(ride.by_operator for ride in content.rides):
            yield self._say("by_operator")
            if reason := self._free_text(content.reason):
                yield self._say("reason", reason=reason)

    def _day(self, moment: datetime) -> str:
        english, german = WEEKDAYS[moment.weekday()]
        if self.content.language == "de":
            return f"{german} {moment.day}.{moment.month}."
        return f"{english} {moment.day} {MONTHS[moment.month - 1]}"

    def _route(self, ride: RideFacts) -> str:
        return self._say("route", origin=ride.origin, destination=ride.destination)

    def _heading(self, ride: RideFacts) -> str:
        is_directed = ride.status in _RIDING and not ride.needs_dispatcher
        time = "" if is_directed else f" {ride.be_at:%H:%M}"
        return f"{self._day(ride.be_at)}{time}, {self._route(ride)}"

    def _ride(self, ride: RideFacts) -> Iterator[str]:
        yield self._heading(ride)
        if ride.status is Status.REJECTED:
            yield self._say("not_booked")
            return
        yield from self._directions(ride)
        if ride.status is Status.ACCEPTED and not (ride.needs_dispatcher or ride.shows_estimate):
            yield self._say("arrives_by", time=f"{ride.latest_arrival:%H:%M}")
        yield self._say("number", number=ride.number, count=ride.passengers)
        yield from self._price(ride)
        if url := self.links.get(ride.id):
            yield self._say("link", url=url)

    def _price(self, ride: RideFacts) -> Iterator[str]:
        """Only a booking or a change sets the price, so other messages leave it out."""
        if ride.price and self.content.kind in (Kind.CONFIRMED, Kind.CHANGED):
            amount = write_amount(ride.price.amount, ride.price.currency, self.content.language)
            yield self._say("price" if ride.price.amount else "price.free", price=amount)

    def _directions(self, ride: RideFacts) -> Iterator[str]:
        """Say when to be where."""
        if ride.status not in _RIDING or ride.needs_dispatcher:
            return
        if ride.status is Status.ACCEPTED:
            yield from self._pickup(ride)
        if ride.transfers:
            yield self._say("transfers", stops=", ".join(ride.transfers))
        elif self.content.kind is Kind.TRANSFER:
            yield self._say("no_transfer")
        if ride.shows_estimate:
            yield self._say("arrives_at", time=f"{ride.arrival:%H:%M}")

    def _pickup(self, ride: RideFacts) -> Iterator[str]:
        place = {"stop": ride.origin, "time": f"{ride.be_at:%H:%M}"}
        if not ride.shows_estimate:
            yield self._say("be_at", **place)
            if not ride.is_firm and ride.latest_pickup > ride.be_at:
                yield self._say("comes_by", time=f"{ride.latest_pickup:%H:%M}")
            return
        yield self._say("expected", time=f"{ride.pickup:%H:%M}")
        if ride.be_at <= self.now:
            yield self._say("wait", **place)
        else:
            yield self._say("be_at.delayed" if ride.pickup > ride.be_at else "be_at", **place)
