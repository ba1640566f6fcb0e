"""A seeded day on which everything happens, against the real store. Each step is audited."""

import pytest

from tests.support.mixed_day import MixedDay


@pytest.mark.parametrize("seed", range(3))
def test_every_ride_is_on_time_or_flagged_after_every_step(harness, seed, caplog):
    day = MixedDay(harness, seed)
    for _ in range(80):
        day.step()
    assert [record.exc_text for record in caplog.records if record.levelname == "ERROR"] == []
    assert day.accepted and day.troubled
