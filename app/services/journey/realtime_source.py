"""Fetches a timetable's GTFS-Realtime feed, and says whether its news is fresh."""

import logging
from datetime import datetime, timedelta
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import BaseModel, Field, model_validator

from app.domain.errors import InvalidInputError, NotFoundError
from app.formats import webhook_sender
from app.formats.gtfs.trip_updates import MAX_MESSAGE_BYTES
from app.formats.network.network_schema import PRINTABLE, Part
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.core.live_timetable import head_of
from app.services.journey.trip_reports import take_realtime
from app.store.db.tables import Row
from app.store.network import timetables

POLL_SECONDS = 5
STALE_AFTER = timedelta(minutes=5)
MISSED_FETCHES = 3  # a feed that is fetched rarely is stale only after so many intervals

log = logging.getLogger(__name__)

HeaderName = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,100}$")]
HeaderValue = Annotated[str, Field(pattern=r"^[!-~]([ -~]*[!-~])?$", max_length=2000)]


class RealtimeSource(Part):
    """A `url` of null stops the fetching."""

    url: Annotated[str, Field(max_length=2000, pattern=PRINTABLE)] | None
    seconds: Annotated[int, Field(ge=10, le=3600)] = 30
    key_header: HeaderName = "Authorization"
    key: HeaderValue | None = Field(default=None, description="Sent in `key_header`.")

    @model_validator(mode="after")
    def _leaves_the_request_whole(self) -> Self:
        name = self.key_header.lower()
        if name in ("host", "connection") or name.startswith(("content-", "transfer-", "accept")):
            raise ValueError(f"{self.key_header} cannot carry a key")
        return self


class RealtimeStatus(BaseModel):
    state: Literal["none", "waiting", "fresh", "stale"]
    updated_at: datetime | None = Field(description="When the newest message was made.")
    host: str | None = Field(description="Of the URL, whose rest often holds a secret.")
    seconds: int | None
    error: str | None = Field(description="Why the last fetch failed.")


def read_status(context: Context, network_id: str) -> RealtimeStatus:
    with context.engine.connect() as connection:
        head = head_of(connection, network_id)
    source = _source(head)
    limit = max(STALE_AFTER, timedelta(seconds=MISSED_FETCHES * source.seconds if source else 0))
    status = RealtimeStatus(
        state="waiting" if source else "none",
        updated_at=head.realtime_news_at,
        host=urlsplit(source.url or "").hostname if source else None,
        seconds=source.seconds if source else None,
        error=head.realtime_error,
    )
    if status.updated_at:
        status.state = "fresh" if context.now() - status.updated_at <= limit else "stale"
    elif status.error:
        status.state = "stale"
    return status


def set_source(context: Context, caller: Caller, network_id: str, source: RealtimeSource) -> None:
    host = None if source.url is None else _checked_host(context, source.url)
    with context.engine.begin() as connection:
        head_of(connection, network_id, lock=True)
        timetables.update(
            connection,
            network_id,
            realtime_source=source.model_dump() if host else None,
            realtime_due_at=context.now() if host else None,
            realtime_error=None,
            realtime_news_at=None,
            realtime_at=None,  # another source has another clock
        )
        audit.record(
            context, connection, caller, network_id, "timetable.set", network_id, host=host
        )


def _checked_host(context: Context, url: str) -> str | None:
    try:
        parts = urlsplit(url)
        if "@" in parts.netloc:
            raise InvalidInputError("url", "cannot hold a user or password: give a key instead")
        webhook_sender.check_url(url, allow_private=context.settings.webhooks_allow_private)
    except webhook_sender.DeliveryError as error:
        raise InvalidInputError("url", str(error)) from None
    except ValueError:  # its text quotes the URL
        raise InvalidInputError("url", "is not a URL") from None
    return parts.hostname


def _source(head: Row | None) -> RealtimeSource | None:
    stored = head.realtime_source if head else None
    return RealtimeSource.model_validate(stored) if stored else None


def due_networks(context: Context) -> list[str]:
    with context.engine.connect() as connection:
        return timetables.with_due_realtime(connection, context.now())


def fetch_if_due(context: Context, network_id: str) -> None:
    """Fetch and store a network's feed. The rides follow with the next sweep of connections."""
    with context.engine.begin() as connection:
        head = timetables.head(connection, network_id, lock=True)
        source = _source(head)
        if not (head and source and source.url) or head.realtime_due_at > context.now():
            return
        due = context.now() + timedelta(seconds=source.seconds)
        timetables.update(connection, network_id, realtime_due_at=due)
    failure, private = None, context.settings.webhooks_allow_private
    headers = {source.key_header: source.key} if source.key else {}
    try:
        data = webhook_sender.get(source.url, headers, MAX_MESSAGE_BYTES, allow_private=private)
        taken, unmatched = take_realtime(context, network_id, data)
        had_news = head.realtime_news_at and context.now() - head.realtime_news_at <= STALE_AFTER
        if unmatched and not (taken or had_news):
            failure = "no trip of the feed is in the timetable"
    except webhook_sender.DeliveryError as error:
        failure = str(error)
    except InvalidInputError:
        failure = "the answer is no GTFS-Realtime message"
    except NotFoundError:  # the timetable was removed meanwhile
        return
    with context.engine.begin() as connection:
        if _source(timetables.head(connection, network_id, lock=True)) == source:
            timetables.update(connection, network_id, realtime_error=failure)
    if failure and failure != head.realtime_error:
        log.warning("the realtime feed of network %s failed: %s", network_id, failure)
