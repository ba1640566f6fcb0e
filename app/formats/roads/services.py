"""One matrix call to openrouteservice or OSRM. Both take the longitude first."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Any, NamedTuple
from urllib.parse import quote

import httpx
from pydantic import BaseModel, Field, ValidationError

from app.domain.errors import InvalidInputError, UpstreamError

# Without a radius OSRM snaps to the nearest road that it knows, however far away that is.
SNAP_METRES = 1000
MAX_TRIES = 5
MAX_WAIT_SECONDS = 60
TIMEOUT_SECONDS = 120
ROUNDING, MAX_CELL = 1, 1e7  # seconds or metres


class Provider(StrEnum):
    OPENROUTESERVICE = "openrouteservice"
    OSRM = "osrm"


class Spot(NamedTuple):
    lon: float
    lat: float


class Way(NamedTuple):
    seconds: float
    metres: float


class TooManyCellsError(UpstreamError):
    pass


class OffRoadError(UpstreamError):
    """Some spot of the call has no road near it."""


_Cells = list[list[Annotated[float, Field(allow_inf_nan=False)] | None]]


class _Reply(BaseModel):
    durations: _Cells
    distances: _Cells


def _way(seconds: float | None, metres: float | None) -> Way | None:
    """OSRM may go a little below 0 between spots on one piece of road. Far below is no answer."""
    if seconds is None or metres is None:
        return None
    is_sound = all(-ROUNDING <= value <= MAX_CELL for value in (seconds, metres))
    return Way(max(seconds, 0), max(metres, 0)) if is_sound else None


@dataclass(frozen=True)
class RoadService:
    provider: Provider
    url: str
    key: str | None = field(default=None, repr=False)
    profile: str | None = None
    sleep: Callable[[float], None] = time.sleep

    def __post_init__(self) -> None:
        if not self.url.startswith(("http://", "https://")):
            raise InvalidInputError("road URL", "must start with http:// or https://")
        if self.key and not (self.key.isascii() and self.key.isprintable()):
            raise InvalidInputError("RUFBUS_ROAD_KEY", "holds a character that no key has")

    @property
    def side(self) -> int:
        """The side of the largest square that a server with default settings answers."""
        return 100 if self.provider is Provider.OSRM else 50

    @property
    def endpoint(self) -> str:
        base = self.url.rstrip("/")
        if self.provider is Provider.OSRM:
            return f"{base}/table/v1/{quote(self.profile or 'driving', safe='')}"
        profile = quote(self.profile or "driving-car", safe="")
        return f"{base.removesuffix('/v2')}/v2/matrix/{profile}"

    def ways(
        self, client: httpx.Client, origins: Sequence[Spot], destinations: Sequence[Spot]
    ) -> dict[tuple[Spot, Spot], Way | None]:
        """None where the service knows no way."""
        body = self._send(client, origins, destinations)
        try:
            reply = _Reply.model_validate(body)
            return {
                (origin, destination): _way(*cell)
                for origin, *rows in zip(origins, reply.durations, reply.distances, strict=True)
                for destination, *cell in zip(destinations, *rows, strict=True)
            }
        except (ValidationError, ValueError) as error:
            cause = "answered with no matrix of the size asked for; is the URL right?"
            raise UpstreamError(f"{self.provider} {cause}") from error

    def _request(
        self, client: httpx.Client, origins: Sequence[Spot], destinations: Sequence[Spot]
    ) -> httpx.Response:
        spots = list(dict.fromkeys([*origins, *destinations]))
        spots *= 2 if len(spots) == 1 else 1  # both services want two at least
        sources, targets = ([str(spots.index(s)) for s in side] for side in (origins, destinations))
        if self.provider is Provider.OSRM:
            path = ";".join(f"{spot.lon:.6f},{spot.lat:.6f}" for spot in spots)
            radiuses = ";".join([str(SNAP_METRES)] * len(spots))
            query = f"sources={';'.join(sources)}&destinations={';'.join(targets)}"
            query += f"&annotations=duration,distance&radiuses={radiuses}"
            return client.get(f"{self.endpoint}/{path}?{query}", timeout=TIMEOUT_SECONDS)
        body = {"locations": spots, "sources": sources, "destinations": targets}
        return client.post(
            self.endpoint,
            json=body | {"metrics": ["duration", "distance"], "units": "m"},
            headers={"Authorization": self.key} if self.key else {},
            timeout=TIMEOUT_SECONDS,
        )

    def _send(
        self, client: httpx.Client, origins: Sequence[Spot], destinations: Sequence[Spot]
    ) -> Any:
        for tried in range(1, MAX_TRIES + 1):
            try:
                response = self._request(client, origins, destinations)
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                raise UpstreamError(f"{self.provider} cannot be reached: {error}") from error
            if response.status_code not in (429, 502, 503, 504) or tried == MAX_TRIES:
                break
            # Together the waits outlast the minute over which the quota is counted.
            asked = response.headers.get("Retry-After", "")
            self.sleep(min(int(asked) if asked.isdecimal() else 7 * tried, MAX_WAIT_SECONDS))
        try:
            body = response.json()
        except ValueError:
            body = None
        if response.status_code != 200:
            raise self._refusal(response.status_code, body if isinstance(body, dict) else {})
        return body

    def _refusal(self, status: int, body: dict[str, Any]) -> UpstreamError:
        detail = body.get("error", body)
        detail = detail if isinstance(detail, dict) else {"message": detail}
        code, message = detail.get("code"), str(detail.get("message", "no message"))[:300]
        said = f"{self.provider} answered {status} ({message})"
        if code in ("TooBig", 6004) or status in (413, 414):
            return TooManyCellsError(said)
        if code in ("NoSegment", 6010):
            return OffRoadError(said)
        kept = "What was fetched is cached, so a later run goes on from there"
        advice = {
            401: ": set RUFBUS_ROAD_KEY",
            403: f": the daily quota is used up, or the key is not valid. {kept}",
            429: f": the quota is still used up after waiting. {kept}",
        }
        return UpstreamError(said + advice.get(status, ""))
