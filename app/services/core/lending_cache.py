"""Keeps what is costly to build between its uses, and lends it to one thread at a time."""

from collections import Counter
from collections.abc import Callable, Hashable
from threading import Condition
from typing import Generic, TypeVar

from cachetools import LRUCache

PATIENCE_SECONDS = 0.3  # by then, building another would have been as fast

T = TypeVar("T")


class LendingCache(Generic[T]):
    def __init__(self, room: int, size: Callable[[T], int]) -> None:
        self._items: LRUCache[Hashable, T] = LRUCache(room, lambda item: min(room, size(item)))
        self._borrowers: Counter[Hashable] = Counter()
        self._returned = Condition()

    def borrow(self, key: Hashable) -> T | None:
        """Take an item out of the cache.

        None when the caller must build its own. Either way, `give_back` must follow.
        """
        with self._returned:
            self._returned.wait_for(
                lambda: key in self._items or key not in self._borrowers, PATIENCE_SECONDS
            )
            self._borrowers[key] += 1
            return self._items.pop(key, None)

    def give_back(self, key: Hashable, item: T | None) -> None:
        with self._returned:
            self._borrowers -= Counter([key])
            if item is not None:
                self._items[key] = item
            self._returned.notify_all()
