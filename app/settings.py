"""The service's settings. Each is read from the environment, as RUFBUS_ and its name."""

from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.domain.errors import InvalidInputError


def _networks(listed: str) -> str:
    return ",".join(str(ip_network(entry.strip(), strict=False)) for entry in listed.split(","))


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="RUFBUS_", env_ignore_empty=True, frozen=True)

    database_url: str | None = None
    redis_url: str | None = None
    operator_token: SecretStr | None = None

    decision_seconds: float = Field(default=1.0, ge=0, le=30)
    improve_seconds: float = Field(default=2.0, ge=0, le=60)
    search_threads: int = Field(default=1, ge=1, le=256)
    most_pending: int = Field(default=2000, ge=1)
    wait_seconds: float = Field(default=10.0, ge=0, le=60)
    hang_seconds: float = Field(default=20.0, ge=1, le=3600)
    webhooks_allow_private: bool = False

    trusted_proxies: Annotated[str, AfterValidator(_networks)] = "127.0.0.1,::1"
    address_calls_per_second: int = Field(default=500, ge=0)
    token_calls_per_second: int = Field(default=2000, ge=0)
    public_plans_per_minute: int = Field(default=300, ge=0)
    public_places_per_day: int | None = Field(default=None, ge=1)
    public_rides: int = Field(default=200, ge=1)
    contact_days: int = Field(default=30, ge=1, le=3660)

    log_format: Literal["json", "text"] | None = None
    log_level: Literal["debug", "info", "warning", "error"] | None = None
    metrics_token: SecretStr | None = None

    # The host goes into the pages' content security policy, so it may hold nothing else.
    tile_url: str | None = Field(default=None, pattern=r"^https?://(\{s\}\.)?[A-Za-z0-9.:-]+/\S*$")
    tile_attribution: str | None = None

    road_service: Literal["openrouteservice", "osrm"] | None = None
    road_url: str | None = None
    road_key: SecretStr | None = None
    road_profile: str | None = None
    road_cache: Path | None = None


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        first = error.errors()[0]
        raise InvalidInputError(f"RUFBUS_{first['loc'][0]}".upper(), first["msg"]) from None


def required(value: str | None, variable: str) -> str:
    if not value:
        raise InvalidInputError(variable, "is not set; `rufbus serve` runs without it")
    return value
