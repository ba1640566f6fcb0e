"""Public holidays by region, from the `holidays` package."""

import datetime
from typing import Any

from pydantic import BaseModel, Field

from app.domain.errors import InvalidInputError

LOCAL_CATEGORY = "catholic"  # such as 15 August in most of Bavaria


class Region(BaseModel):
    id: str = Field(examples=["BY"])
    name: str


class PublicHoliday(BaseModel):
    date: datetime.date
    name: str
    local: bool = Field(description="It holds only in some of the region's municipalities.")


def _calendar(country: str, **options: Any) -> Any:
    import holidays  # slow to import

    if country not in holidays.list_supported_countries():
        raise InvalidInputError("country", f"there are no holidays known for {country!r}")
    try:
        return holidays.country_holidays(country, **options)
    except NotImplementedError as error:
        cause = f"there are no holidays known for {options['subdiv']!r}"
        raise InvalidInputError("region", cause) from error


def list_regions(country: str) -> list[Region]:
    calendar = _calendar(country)
    names = {id: name for name, id in reversed(calendar.subdivisions_aliases.items())}
    regions = [Region(id=id, name=names.get(id, id)) for id in calendar.subdivisions]
    return sorted(regions, key=lambda region: region.name)


def list_public_holidays(
    country: str, region: str | None, first: datetime.date, years: int, language: str
) -> list[PublicHoliday]:
    """List the holidays from `first` to the end of the year that comes `years` after it."""
    options = {"subdiv": region, "years": range(first.year, first.year + years + 1)}
    options["language"] = "en_US" if language == "en" else language
    everywhere = _calendar(country, **options)
    local = {}
    if LOCAL_CATEGORY in everywhere.supported_categories:
        local = dict(_calendar(country, categories=LOCAL_CATEGORY, **options))
    return [
        PublicHoliday(date=day, name=name, local=day not in everywhere)
        for day, name in sorted((local | dict(everywhere)).items())
        if day >= first
    ]
