"""The service's settings. Each is read from the environment, as RUFBUS_ and its name."""

import re
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parseaddr
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from phonenumbers import SUPPORTED_REGIONS
from pydantic import AfterValidator, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.domain.errors import InvalidInputError


def _networks(listed: str) -> str:
    return ",".join(str(ip_network(entry.strip(), strict=False)) for entry in listed.split(","))


def _smtp_url(url: SecretStr) -> SecretStr:
    parts = urlsplit(url.get_secret_value())
    with suppress(ValueError):  # of a port that is no number, which would quote the password
        if parts.scheme in ("smtp", "smtps") and parts.hostname and parts.port != 0:
            return url
    raise ValueError("must look like smtp://user:password@host:587, with %-escapes in the password")


def _sender(text: str) -> str:
    if not text.isprintable() or not re.fullmatch(r"[!-~]+@[!-~]+", parseaddr(text)[1]):
        raise ValueError("must look like rufbus@example.org or Rufbus <rufbus@example.org>")
    return text


def _sms_url(url: SecretStr) -> SecretStr:
    if "{to}" not in url.get_secret_value():
        raise ValueError("must be an Apprise URL with {to} where the recipient's number goes")
    return url


def _countries(listed: str) -> str:
    codes = [code.strip().upper() for code in listed.split(",")]
    if unknown := [code for code in codes if code not in SUPPORTED_REGIONS]:
        raise ValueError(f"{unknown[0]!r} is not a country code like DE")
    return ",".join(codes)


def _kept_at_least(minimum: int) -> AfterValidator:
    def check(days: int) -> int:
        if days and days < minimum:
            raise ValueError(f"must be at least {minimum}, or 0 to keep everything")
        return days

    return AfterValidator(check)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="RUFBUS_", env_ignore_empty=True, frozen=True)

    database_url: str | None = None
    redis_url: str | None = None
    operator_token: SecretStr | None = None
    secret_key: SecretStr | None = Field(default=None, min_length=32)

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
    max_streams: int = Field(default=800, ge=1)
    streams_per_caller: int = Field(default=100, ge=1)
    contact_days: int = Field(default=30, ge=1, le=3660)
    customer_days: int = Field(default=365, ge=1, le=3660)
    log_days: Annotated[int, _kept_at_least(30)] = Field(default=400, le=36600)
    record_days: Annotated[int, _kept_at_least(400)] = Field(default=3660, le=36600)

    public_url: str | None = Field(default=None, pattern=r"^https?://[^\s#?]+$")
    smtp_url: Annotated[SecretStr, AfterValidator(_smtp_url)] | None = None
    mail_from: Annotated[str, AfterValidator(_sender)] | None = None
    sms_url: Annotated[SecretStr, AfterValidator(_sms_url)] | None = None
    sms_countries: Annotated[str, AfterValidator(_countries)] = "DE"
    sms_per_day: int = Field(default=500, ge=0)
    public_mails_per_day: int = Field(default=2000, ge=0)
    messages_per_recipient: int = Field(default=10, ge=1)
    message_settle_seconds: float = Field(default=30, ge=0, le=600)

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

    @property
    def countries(self) -> list[str]:
        """Where SMS may go. A number without a country code is one of the first."""
        return self.sms_countries.split(",")


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        first = error.errors()[0]
        raise InvalidInputError(f"RUFBUS_{first['loc'][0]}".upper(), _cause(first)) from None


def _cause(finding: Mapping[str, Any]) -> str:
    """It never quotes the value, which may be a secret."""
    if finding["type"] == "int_parsing":
        return "must be a whole number, without a unit, separators or quotes"
    if finding["type"] == "float_parsing":
        return "must be a number like 1.5, without a unit or quotes"
    if finding["type"] == "too_short":
        return f"must have at least {finding['ctx']['min_length']} characters"
    return str(finding["msg"]).removeprefix("Value error, ")


def required(value: str | None, variable: str) -> str:
    if not value:
        raise InvalidInputError(variable, "is not set; `rufbus serve` runs without it")
    return value
