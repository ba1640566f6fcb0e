"""Road times from the service that the settings name. No request can name another."""

from collections.abc import Callable
from functools import partial

from app.domain.errors import InvalidInputError
from app.formats.network.network_schema import NetworkDocument
from app.formats.roads.matrices import with_road_times
from app.formats.roads.services import Provider, RoadService
from app.settings import Settings


def road_times_from(
    settings: Settings,
) -> Callable[[NetworkDocument], tuple[NetworkDocument, list[str]]]:
    if not (settings.road_service and settings.road_url):
        raise InvalidInputError("road times", "need both RUFBUS_ROAD_SERVICE and RUFBUS_ROAD_URL")
    key = settings.road_key.get_secret_value().strip() if settings.road_key else None
    provider = Provider(settings.road_service)
    service = RoadService(provider, settings.road_url, key, settings.road_profile)
    return partial(with_road_times, service=service, cache=settings.road_cache)
