"""The headers that keep a page to its own site."""

from urllib.parse import urlsplit


def tile_source(tile_url: str) -> str:
    """The tile server as a policy names it. Leaflet's `{s}` stands for any subdomain."""
    parts = urlsplit(tile_url)
    return f"{parts.scheme}://{parts.netloc.replace('{s}', '*')}"


def page_headers(tile_url: str | None) -> dict[str, str]:
    images = ["'self'", "data:", *([tile_source(tile_url)] if tile_url else [])]
    policy = [
        "default-src 'self'",
        f"img-src {' '.join(images)}",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
    ]
    return {
        "Content-Security-Policy": "; ".join(policy),
        # Public tile servers refuse requests that do not name the site.
        "Referrer-Policy": "strict-origin",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }
