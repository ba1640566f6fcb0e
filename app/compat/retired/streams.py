"""Server-sent events as the release wrote them. FastAPI now does."""

from fastapi.responses import StreamingResponse

KEEP_ALIVE = ": keep-alive\n\n"
REFRESH = "event: refresh\ndata: {}\n\n"


class EventStream(StreamingResponse):
    media_type = "text/event-stream"
