"""A seeded day on which everything happens, against the real store. Each step is audited."""

from datetime import date

import pytest

from tests.support.mixed_day import MORNING, MixedDay, Setting

# In the Azores the clocks change at midnight and at one, so a short night sees both.
SHORT_NIGHT = Setting(date(2030, 3, 30), "Atlantic/Azores", "23:15", shared=True)
LONG_NIGHT = Setting(date(2030, 10, 26), "Atlantic/Azores", "23:30", shared=True, printed=True)


@pytest.mark.parametrize(("seed", "setting"), [(0, MORNING), (1, SHORT_NIGHT), (2, LONG_NIGHT)])
def test_every_ride_is_on_time_or_flagged_after_every_step(harness, seed, setting, caplog):
    day = MixedDay(harness, seed, setting)
    offset = day.local_time().utcoffset()
    day.run(steps=70, minutes=100)
    day.take_back_everything()
    assert [record.exc_text for record in caplog.records if record.levelname == "ERROR"] == []
    assert day.accepted and day.troubled
    if setting is not MORNING:
        assert day.local_time().date() > setting.date and day.local_time().utcoffset() != offset
