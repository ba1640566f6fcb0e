"""Programs written against a release keep working: its names, parameters and flags are all here."""

import json

import pytest

from app.cli.commands import solve
from app.domain import times
from app.domain.booking import Ride
from app.planning.budget import Deadline
from scripts.release_record import RECORD, losses

RELEASE = json.loads(RECORD.read_text())


def only(module):
    return {"modules": {module: RELEASE["modules"][module]}, "commands": {}}


def test_nothing_of_the_release_is_lost():
    assert losses(RELEASE) == []


def test_a_removed_name_is_a_loss(monkeypatch):
    monkeypatch.delattr(times, "to_seconds")
    assert losses(only("app.domain.times")) == ["app.domain.times.to_seconds is gone"]


def test_a_removed_method_or_field_is_a_loss(monkeypatch):
    monkeypatch.delattr(Deadline, "left")
    assert losses(only("app.planning.budget")) == ["app.planning.budget.Deadline.left is gone"]
    record = {"modules": {Ride.__module__: {"Ride.fare": None}}, "commands": {}}
    assert losses(record) == ["app.domain.booking.Ride.fare is gone"]


def test_a_removed_module_is_a_loss():
    record = {"modules": {"app.services.lost": {}}, "commands": {}}
    assert losses(record) == ["app.services.lost is gone"]


@pytest.mark.parametrize(
    ("share", "is_lost"),
    [
        (lambda self, fraction, at_most=1, more=2, *, last=3: None, False),
        (lambda self, fraction: None, True),
        (lambda self, fraction, at_most: None, True),
        (lambda self, part, at_most=1: None, True),
        (lambda self, fraction, more=2, at_most=1: None, True),
        (lambda self, fraction, *, at_most=1: None, True),
        (lambda self, fraction, at_most=1, *, more: None, True),
    ],
)
def test_parameters_may_only_gain_optional_ones_at_the_end(monkeypatch, share, is_lost):
    monkeypatch.setattr(Deadline, "share", share)
    assert bool(losses(only("app.planning.budget"))) is is_lost


def test_a_removed_flag_is_a_loss(monkeypatch):
    kept = [each for each in solve.command.params if each.name != "seed"]
    monkeypatch.setattr(solve.command, "params", kept)
    record = {"modules": {}, "commands": RELEASE["commands"]}
    assert losses(record) == ["rufbus solve: --seed was optional, and is gone"]
