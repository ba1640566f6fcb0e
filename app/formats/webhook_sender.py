"""Sends one signed webhook, as the Standard Webhooks specification describes.

A feed that an operator names is fetched here too, under the same rules for addresses.
"""

import asyncio
import base64
import hmac
import secrets
import socket
import ssl
from collections.abc import Awaitable, Callable, Mapping, Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache, partial
from ipaddress import IPv6Address, IPv6Network, ip_address
from typing import NamedTuple

import httpx

SECRET_PREFIX = "whsec_"
TIMEOUT_SECONDS = 10
CONNECT_SECONDS = 4
GLOBAL_UNICAST = IPv6Network("2000::/3")
NAT64 = IPv6Network("64:ff9b::/96")
PRIVATE = "is a private address, and RUFBUS_WEBHOOKS_ALLOW_PRIVATE is not set"


class DeliveryError(Exception):
    """Its message is shown to the operator."""


class RefusedError(DeliveryError):
    """The receiver answered, but not with 2xx."""

    def __init__(self, status: int, retry_after: str = "") -> None:
        super().__init__(f"answered {status}")
        self.status, self._retry_after = status, retry_after.strip()

    def seconds_to_wait(self, now: datetime) -> float:
        """What Retry-After asks for, as a number or a date. 0 if it is missing or unreadable."""
        if self._retry_after.isdecimal():
            return float(self._retry_after)
        try:
            moment = parsedate_to_datetime(self._retry_after)
        except (ValueError, OverflowError):
            return 0
        return max(0, (moment.replace(tzinfo=moment.tzinfo or UTC) - now).total_seconds())


class _Request(NamedTuple):
    method: str
    url: httpx.URL
    headers: Mapping[str, str]
    body: str | None
    read: Callable[[httpx.Response], Awaitable[bytes]] | None = None


def new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signed_headers(secret: str, message_id: str, timestamp: int, body: str) -> dict[str, str]:
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{message_id}.{timestamp}.{body}".encode(), "sha256")
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }


def is_public(text: str) -> bool:
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        inside = address.ipv4_mapped or address.sixtofour
        if address in NAT64:
            return is_public(str(ip_address(address.packed[-4:])))
        if inside:
            return is_public(str(inside))
        if address not in GLOBAL_UNICAST:
            return False
    return address.is_global and not address.is_multicast


def check_url(text: str, *, allow_private: bool) -> None:
    """What can be told without a look-up. Each delivery checks the address that it connects to."""
    try:
        url = httpx.URL(text)
        url.raw_host.decode().encode("idna")
    except (httpx.InvalidURL, UnicodeError):
        raise DeliveryError("is not a URL") from None
    if url.scheme not in ("http", "https") or not url.host:
        raise DeliveryError("must look like https://host/path")
    if url.port is not None and not 0 < url.port < 2**16:
        raise DeliveryError(f"there is no port {url.port}")
    if url.userinfo:
        raise DeliveryError("cannot hold a user or password: the signature proves the sender")
    if not allow_private:
        if f".{url.host}".rstrip(".").endswith(".localhost"):
            raise DeliveryError(f"{url.host} {PRIVATE}")
        try:
            _require_public(url, _addresses(url, socket.AI_NUMERICHOST))
        except socket.gaierror:
            return  # a name


def post(text: str, headers: Mapping[str, str], body: str, *, allow_private: bool) -> None:
    """Raises DeliveryError unless the receiver answers 2xx. A redirect is not followed."""
    headers = {**headers, "Content-Type": "application/json"}
    _call(_Request("POST", httpx.URL(text), headers, body), allow_private)


def get(text: str, headers: Mapping[str, str], max_bytes: int, *, allow_private: bool) -> bytes:
    """The body of a 2xx answer, or else DeliveryError. A redirect is not followed."""
    headers = {**headers, "Accept-Encoding": "gzip"}
    read = partial(_read, max_bytes=max_bytes)
    return _call(_Request("GET", httpx.URL(text), headers, None, read), allow_private)


async def _read(answer: httpx.Response, max_bytes: int) -> bytes:
    if answer.headers.get("Content-Encoding", "").lower() not in ("", "identity", "gzip"):
        raise DeliveryError("answered in an encoding that was not asked for")
    body = bytearray()
    async for chunk in answer.aiter_bytes():
        if len(body) + len(chunk) > max_bytes:
            raise DeliveryError(f"answered with more than {max_bytes:,} bytes")
        body += chunk
    return bytes(body)


def _call(request: _Request, allow_private: bool) -> bytes:
    try:
        addresses = _addresses(request.url)
        if not allow_private:
            _require_public(request.url, addresses)
        # One limit for the whole exchange, so that a trickling answer cannot hold the worker.
        return asyncio.run(asyncio.wait_for(_exchange(request, addresses), TIMEOUT_SECONDS))
    except (TimeoutError, httpx.TimeoutException):
        raise DeliveryError("no answer in time") from None
    except httpx.ProtocolError:  # its text quotes the exchange, which may hold a key
        raise DeliveryError(f"cannot reach {request.url.host}: no valid HTTP answer") from None
    except (OSError, httpx.HTTPError) as error:
        raise DeliveryError(f"cannot reach {request.url.host}: {error!r:.200}") from None


def _addresses(url: httpx.URL, flags: int = 0) -> list[str]:
    found = socket.getaddrinfo(url.raw_host, None, type=socket.SOCK_STREAM, flags=flags)
    return [str(entry[4][0]) for entry in found]


def _require_public(url: httpx.URL, addresses: Sequence[str]) -> None:
    if not all(map(is_public, addresses)):
        raise DeliveryError(f"{url.host} {PRIVATE}")


@cache
def _tls() -> ssl.SSLContext:
    return httpx.create_ssl_context()


async def _exchange(request: _Request, addresses: Sequence[str]) -> bytes:
    """Connects to the very addresses that were checked: a second look-up could give others."""
    url = request.url
    host = {"Host": url.netloc.decode(), "User-Agent": "Rufbus"}
    timeout = httpx.Timeout(TIMEOUT_SECONDS, connect=CONNECT_SECONDS)
    async with httpx.AsyncClient(verify=_tls(), trust_env=False, timeout=timeout) as client:
        try:
            async with client.stream(
                request.method,
                url.copy_with(host=addresses[0]),
                headers={**request.headers, **host},
                content=request.body,
                extensions={"sni_hostname": url.raw_host.decode()},
            ) as answer:
                if not answer.is_success:
                    raise RefusedError(answer.status_code, answer.headers.get("Retry-After", ""))
                return await request.read(answer) if request.read else b""
        except (httpx.ConnectError, httpx.ConnectTimeout):
            if len(addresses) == 1:
                raise
    return await _exchange(request, addresses[1:])
