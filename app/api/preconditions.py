"""A network's ETag is its revision. An edit with If-Match applies to that revision alone."""

import re
from typing import Annotated

from fastapi import Depends, Header

from app.domain.errors import InvalidInputError

# A proxy that compresses the answer makes the tag weak, or adds to it.
_TAG = re.compile(r'(?:W/)?"?(\d{1,9})(?:-[a-z]+)?"?')


def etag(revision: int) -> str:
    return f'"{revision}"'


async def _based_on(
    if_match: Annotated[
        str | None,
        Header(description='The ETag that the edit is based on; "0" for a new network.'),
    ] = None,
) -> int | None:
    if if_match in (None, "*"):
        return None
    if not (tag := _TAG.fullmatch(str(if_match).strip())):
        raise InvalidInputError("If-Match", 'must be one ETag of the network, like "7"')
    return int(tag[1])


BasedOn = Annotated[int | None, Depends(_based_on)]
