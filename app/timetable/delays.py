"""How late vehicles arrive: the model of Disser et al. (2008), with Sander's values.

Delays are independent, whole seconds, and affect arrivals only.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from app.timetable.model import Mode

MODES = tuple(Mode)


@dataclass(frozen=True)
class Delay:
    """P(delay <= x) = 1 - (1 - on_time) * exp(-x / scale), and 1 from `most_minutes` on."""

    on_time: float
    scale_minutes: float
    most_minutes: float

    @property
    def most_seconds(self) -> int:
        return 0 if self.on_time == 1 else round(60 * self.most_minutes)

    def shares(self, size: int) -> NDArray[np.float64]:
        """P(delay <= x) for x = 0, 1, ... seconds."""
        shares = 1 - (1 - self.on_time) * np.exp(-np.arange(size) / (60 * self.scale_minutes))
        shares[self.most_seconds :] = 1
        return shares

    def buffer(self, reliability: float) -> int:
        """The whole minutes, in seconds, that cover this share of arrivals."""
        seconds = int(np.searchsorted(self.shares(self.most_seconds + 1), reliability))
        return -(-seconds // 60) * 60


REGIONAL = Delay(0.65, 3.5, 15)
LONG_DISTANCE = Delay(0.5, 7, 30)


@dataclass(frozen=True)
class DelayModel:
    overrides: tuple[tuple[Mode, Delay], ...] = ()

    def of(self, mode: Mode) -> Delay:
        default = LONG_DISTANCE if mode is Mode.LONG_DISTANCE else REGIONAL
        return dict(self.overrides).get(mode, default)

    @cached_property
    def most(self) -> NDArray[np.int32]:
        return np.array([self.of(mode).most_seconds for mode in MODES], np.int32)

    @cached_property
    def below(self) -> NDArray[np.float64]:
        """[mode, x] is P(delay < x)."""
        shares = [self.of(mode).shares(int(self.most.max()) + 1) for mode in MODES]
        return np.pad(np.array(shares), ((0, 0), (1, 0)))

    @cached_property
    def mean_below(self) -> NDArray[np.float64]:
        """[mode, x] is what the delays below x add to the mean."""
        masses = np.diff(self.below)
        return np.pad(np.cumsum(masses * np.arange(masses.shape[1]), axis=1), ((0, 0), (1, 0)))
