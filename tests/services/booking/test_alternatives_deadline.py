from itertools import count

from app.services.booking import alternatives
from app.services.day.working_copy import WorkingCopy


def test_the_search_for_alternatives_ends_at_its_deadline(harness, monkeypatch):
    harness.load()
    harness.book("a", "d", "08:00", passengers=4)
    assert len(harness.book("a", "d", "08:00", passengers=4).alternatives) == 2

    tried, attempt, seconds = [], WorkingCopy.attempt, count()
    monkeypatch.setattr(alternatives, "monotonic", lambda: next(seconds))
    monkeypatch.setattr(WorkingCopy, "attempt", lambda *own: tried.append(own) or attempt(*own))
    refused = harness.book("a", "d", "08:00", passengers=4)
    assert (refused.reason, refused.alternatives, len(tried)) == ("no_vehicle_free", [], 2)
