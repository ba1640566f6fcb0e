"""A caller who leaves a stream is no error for the log. All else still is."""

import anyio
import pytest

from app.api.request_log import RequestLog

START = {"type": "http.response.start", "status": 200, "headers": []}


def call(errors, *, after):
    sent = []

    async def app(_scope, _receive, send):
        for message in after:
            await send(dict(message))
        raise ExceptionGroup("in a stream's tasks", errors)

    async def send(message):
        sent.append(message["status"])

    scope = {"type": "http", "headers": [], "method": "GET", "path": "/events"}
    anyio.run(RequestLog(app), scope, None, send)
    return sent


def test_an_event_for_a_caller_who_has_left_raises_nothing():
    assert call([anyio.BrokenResourceError()], after=[START]) == [200]


@pytest.mark.parametrize(
    ("errors", "after"),
    [([anyio.BrokenResourceError()], []), ([anyio.BrokenResourceError(), KeyError()], [START])],
)
def test_other_failures_reach_the_server(errors, after):
    with pytest.raises(ExceptionGroup) as raised:
        call(errors, after=after)
    assert raised.value.exceptions == (errors[-1],)
