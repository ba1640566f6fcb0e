"""Sends calls on a timetable, whether or not earlier ones are answered.

It speaks HTTP by itself: it shares the cores with the service, and httpx takes longer to make a
call than the service takes to answer the cheap ones.
"""

import asyncio
import json
import time
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np

IDLE_SECONDS = 3  # the server closes a connection after five
ANSWER_SECONDS = 70
NO_ANSWER = 0


class Answer(NamedTuple):
    status: int
    headers: dict
    body: bytes
    milliseconds: float

    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, url):
        self._port, self._idle = urlsplit(url).port, []

    async def call(self, path, headers=None, body=None, due=None):
        """The time counts from `due`, so a generator that falls behind flatters nothing."""
        due = due or time.perf_counter()
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                answer = await self._exchange(_encode(path, headers or {}, body))
        except (OSError, EOFError):
            answer = NO_ANSWER, {}, b""
        return Answer(*answer, 1000 * (time.perf_counter() - due))

    async def events(self, path, headers):
        """The data of each server-sent event. No chunk of the answer ends inside a line."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self._port)
        try:
            writer.write(_encode(path, headers, None))
            while line := await reader.readline():
                if line.startswith(b"data: "):
                    yield json.loads(line.removeprefix(b"data: "))
        finally:
            writer.close()

    async def _exchange(self, request):
        reader, writer = await self._connection()
        writer.write(request)
        first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().rstrip().split("\r\n")
        headers = dict(line.split(": ", 1) for line in lines)
        body = await reader.readexactly(int(headers.get("content-length", 0)))
        self._idle.append((reader, writer, time.monotonic()))
        return int(first.split()[1]), headers, body

    async def _connection(self):
        while self._idle:
            reader, writer, since = self._idle.pop()
            if time.monotonic() - since < IDLE_SECONDS:
                return reader, writer
            writer.close()
        return await asyncio.open_connection("127.0.0.1", self._port)

    def close(self):
        while self._idle:
            self._idle.pop()[1].close()


def _encode(path, headers, body):
    content = b"" if body is None else json.dumps(body).encode()
    if content:
        headers = {**headers, "Content-Type": "application/json", "Content-Length": len(content)}
    lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    method = "POST" if content else "GET"
    return f"{method} {path} HTTP/1.1\r\nHost: localhost\r\n{lines}\r\n".encode() + content


async def on_time(moments, call):
    """Start `call(index, due)` at each moment, in seconds from now. Returns the answers."""
    start, calls = time.perf_counter(), []
    for index, moment in enumerate(moments):
        await asyncio.sleep(start + moment - time.perf_counter())
        calls.append(asyncio.create_task(call(index, min(start + moment, time.perf_counter()))))
    return await asyncio.gather(*calls)


def at_random(count, seconds):
    """Moments as independent callers make them: some in bursts."""
    return np.sort(np.random.default_rng(0).uniform(0, seconds, count)).tolist()


def evenly(count, seconds):
    return np.linspace(0, seconds, count, endpoint=False).tolist()


def percentile(answers, share):
    return float(np.percentile([answer.milliseconds for answer in answers], share))


def add_times(table, name, answers):
    if answers:
        table.add(name, len(answers), *(percentile(answers, share) for share in (50, 90, 99)))


TIME_COLUMNS = "answer", "calls", "median ms", "90% ms", "99% ms"


def require(holds, otherwise):
    if not holds:
        raise SystemExit(otherwise)
