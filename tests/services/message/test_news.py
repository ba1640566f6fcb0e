"""Which differences between a ride and what was told are worth a message."""

import re

import pytest

from app.services.message.content import Kind, RideFacts
from app.services.message.news import news_of, next_check
from app.services.message.texts import TEXTS
from tests.support.service import local

TIMES = {"be_at": "08:00", "latest_pickup": "08:15", "latest_arrival": "09:00"}
TIMES |= {"pickup": "08:05", "arrival": "08:30"}


def ride(**changes):
    facts = {"id": "1", "number": "1", "status": "accepted", "origin": "a", "destination": "d"}
    facts |= {"passengers": 1, "wish": ""} | TIMES | changes
    return RideFacts(**facts | {name: local(facts[name]) for name in TIMES})


@pytest.mark.parametrize(
    ("told", "changes", "kind"),
    [
        ({}, {"pickup": "08:15", "arrival": "09:00"}, None),
        ({}, {"pickup": "08:00"}, None),
        ({}, {"pickup": "08:16", "is_late": True}, Kind.DELAYED),
        ({}, {"arrival": "09:05", "is_late": True}, Kind.DELAYED),
        ({"is_firm": True}, {"pickup": "08:09", "is_firm": True}, None),
        ({"is_firm": True}, {"pickup": "08:10", "is_firm": True}, Kind.DELAYED),
        ({"is_firm": True, "be_at": "08:05"}, {"pickup": "08:03"}, Kind.EARLIER),
        ({}, {"transfers": ["c"]}, Kind.TRANSFER),
        ({"transfers": ["c"]}, {}, Kind.TRANSFER),
        ({}, {"status": "on_board", "arrival": "09:30", "is_late": True}, None),
        ({}, {"status": "no_show"}, None),
    ],
)
def test_news(told, changes, kind):
    assert news_of(ride(**told), ride(**changes), local("07:00")) is kind


def test_a_transfer_is_not_told_while_planning_may_well_remove_it_again():
    told, changed, early = ride(), ride(transfers=["c"]), local("05:00")
    assert news_of(told, changed, early) is None
    assert news_of(told, changed, next_check(told, changed, early)) is Kind.TRANSFER


def test_every_text_has_both_languages_with_the_same_placeholders():
    for english, german in TEXTS.values():
        assert {*re.findall(r"{\w+}", english)} == {*re.findall(r"{\w+}", german)}
    assert {f"subject.{kind}" for kind in Kind} <= TEXTS.keys()
