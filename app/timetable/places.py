"""Finds stops and stations by id or by name."""

import re
import unicodedata
from difflib import get_close_matches

from app.domain.errors import InvalidInputError
from app.timetable.model import Stop, Timetable


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"\w+", "".join(c for c in letters if not unicodedata.combining(c))))


class Places:
    def __init__(self, timetable: Timetable) -> None:
        self._stops = timetable.stops
        stations = sorted({self._stops[stop].station for stop in timetable.served})
        self._names = {station: _plain(self._stops[station].name) for station in stations}

    def matching(self, text: str) -> list[Stop]:
        """The stations whose name holds every word, the shortest names first."""
        words = _plain(text).split()
        found = [
            self._stops[station]
            for station, name in self._names.items()
            if station == text or all(word in name for word in words)
        ]
        return sorted(found, key=lambda stop: (stop.id != text, len(stop.name), stop.name))

    def resolve(self, text: str, field: str) -> str:
        """The id that `text` means: an id, or the name of one station."""
        if text in self._stops:
            return text
        wanted = _plain(text)
        named = [station for station, name in self._names.items() if name == wanted]
        if len(named) == 1:
            return named[0]
        if named:
            cause = f"several stops are called {text!r}; give one of {', '.join(named[:10])}"
            raise InvalidInputError(field, cause)
        close = get_close_matches(wanted, set(self._names.values()), cutoff=0.8)
        similar = self.matching(text) or [
            self._stops[station] for station, name in self._names.items() if name in close
        ]
        hint = ", ".join(f"{stop.name!r} ({stop.id})" for stop in similar[:3])
        cause = f"there is no stop {text!r} in stops.txt"
        raise InvalidInputError(field, f"{cause}; similar: {hint}" if hint else cause)
