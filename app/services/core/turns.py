"""Lets the threads of one process take turns at something, such as the recovery of a day."""

from collections.abc import Hashable
from contextlib import AbstractContextManager
from threading import Lock, RLock
from weakref import WeakValueDictionary


class Turns:
    def __init__(self) -> None:
        self._locks = WeakValueDictionary[Hashable, AbstractContextManager[bool]]()
        self._choosing = Lock()

    def at(self, subject: Hashable) -> AbstractContextManager[bool]:
        """A lock that its holder may take again. It is forgotten once no thread needs it."""
        with self._choosing:
            return self._locks.setdefault(subject, RLock())
