"""Where people may get on and off, and between which stops they may ride."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Restrictions:
    """Those of a network bind a whole ride, and those of a line bind each leg on it."""

    boarding_only: frozenset[str] = frozenset()
    alighting_only: frozenset[str] = frozenset()
    forbidden: tuple[tuple[frozenset[str], frozenset[str]], ...] = ()  # origins and destinations

    def __bool__(self) -> bool:
        return bool(self.boarding_only or self.alighting_only or self.forbidden)

    def allows(self, origin: str, destination: str) -> bool:
        if origin in self.alighting_only or destination in self.boarding_only:
            return False
        return not any(origin in one and destination in other for one, other in self.forbidden)
