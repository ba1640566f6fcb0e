"""Finds the stop, line or vehicle that a cell names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from typing import Protocol

from app.formats.table.tables import fold


def name_key(name: str) -> str:
    """Equal for the ordinary spellings of a name."""
    return fold(re.sub(r"str\b\.?", "strasse", name, flags=re.IGNORECASE))


def _id_key(text: str) -> str:
    """A spreadsheet turns the id 007 into 7 or 7.0."""
    number = re.fullmatch(r"0*(\d+)(?:[.,]00?)?", text)
    return number[1] if number else unicodedata.normalize("NFKC", text).casefold()


class Lookup:
    """An id wins over an alias, an alias over a name, and an exact match over a loose one."""

    def __init__(
        self,
        kind: str,
        entries: Iterable[tuple[str, str, Sequence[str]]],
        other_names: Iterable[tuple[str, str]] = (),
    ) -> None:
        """`entries` are each an id, a name and aliases. `other_names` are each an id and a name."""
        self._kind = kind
        self._names: dict[str, str] = {}
        self._indexes: list[dict[str, list[str]]] = [defaultdict(list) for _ in range(4)]
        aliased, named, loosely_numbered, loosely_named = self._indexes
        for id, name, aliases in entries:
            self._names[id] = name or id
            named[name].append(id)
            loosely_named[name_key(name)].append(id)
            loosely_numbered[_id_key(id)].append(id)
            for alias in aliases:
                aliased[alias].append(id)
        own_names = set(loosely_named)  # these win over the other names of any entry
        for id, name in other_names:
            if (key := name_key(name)) not in own_names and id not in loosely_named[key]:
                loosely_named[key].append(id)

    def find(self, text: str) -> str | None:
        if text in self._names:
            return text
        for index, key in zip(self._indexes, (str, str, _id_key, name_key), strict=True):
            found = index.get(key(text), []) if key(text) else []
            if len(found) > 1:
                ids = ", ".join(map(repr, found[:5]))
                raise ValueError(f"{text!r} fits several {self._kind}s; write one of the ids {ids}")
            if found:
                return found[0]
        return None

    def __call__(self, text: str) -> str:
        if (found := self.find(text)) is None:
            raise ValueError(f"there is no {self._kind} {text!r}{self._hint(text)}")
        return found

    def _hint(self, text: str) -> str:
        if is_rounded_id(text):
            return "; a spreadsheet has rounded this id, so format the column as text"
        key, named = name_key(text[:200]), self._indexes[3]
        near = [name for name in named if len(key) > 3 and key in name]
        near = near or get_close_matches(key, named, 3, 0.75)
        names = " or ".join(repr(self._names[named[name][0]]) for name in near[:3])
        return f"; did you mean {names}?" if names else ""


class NamedStop(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def aliases(self) -> Sequence[str]: ...
    @property
    def other_names(self) -> Sequence[str]: ...


def stop_lookup(stops: Collection[NamedStop]) -> Lookup:
    others = ((stop.id, name) for stop in stops for name in stop.other_names)
    return Lookup("stop", ((stop.id, stop.name, stop.aliases) for stop in stops), others)


def is_rounded_id(text: str) -> bool:
    return bool(re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", text))
