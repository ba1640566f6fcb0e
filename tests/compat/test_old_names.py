"""Old paths and names are the present objects, and our own code does without them."""

import ast
import importlib
import pickle
from dataclasses import replace
from pathlib import Path
from unittest import mock

from app.compat.finder import MOVED, RENAMED
from app.planning.budget import Stage
from app.planning.day_planner import DayPlanner
from app.planning.replay import Answer
from app.services.day import days, working_copy
from tests.support.service import KEY, NETWORK, local

ROOT = Path(__file__).parents[2]
OLD_NAMES = {f"{module}.{name}" for module, names in RENAMED.items() for name in names}


def test_an_old_path_is_the_same_module():
    for old, new in MOVED.items():
        assert importlib.import_module(old) is importlib.import_module(new)


def test_patching_an_old_name_reaches_the_code(monkeypatch):
    before = days.MAX_ATTEMPTS
    with mock.patch("app.services.days.MOST_ATTEMPTS", 2):
        assert days.MAX_ATTEMPTS == 2
    assert before == days.MAX_ATTEMPTS
    monkeypatch.setattr("app.services.days.MOST_ATTEMPTS", 3)
    assert days.MAX_ATTEMPTS == 3


def test_old_names_can_be_imported_with_a_star_and_unpickled():
    names = {}
    exec("from app.services.trials import *", names)
    assert names["Trials"] is working_copy.WorkingCopy
    assert pickle.loads(b"capp.planning.dispatcher\nDispatcher\n.") is DayPlanner


def test_old_fields_can_be_given_read_and_replaced(harness):
    answer = Answer("x", verdict="full", stage=Stage.RULES, seconds=0)
    assert (answer.verdict, answer._replace(verdict="late").result) == ("full", "late")
    assert replace(harness.context, shelf="mine").cached_days == "mine"


def test_a_program_that_knows_only_the_decide_message_still_applies_reports(harness, client):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    harness.now, harness.queue.applies_reports = local("08:02"), False
    harness.queue.messages.clear()
    events = f"/v1/networks/{NETWORK}/vehicles/{ride.legs[0].vehicle}/events"
    client.post(events, json={"type": "no_show", "booking": ride.id}).raise_for_status()
    assert ("decide", NETWORK, str(KEY.service_date)) in harness.queue.messages
    harness.decider.decide_pending(KEY)
    assert harness.read(ride.id).status == "no_show"


def old_uses(source):
    tree, imported = ast.parse(source), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            imported |= {each.asname or each.name: start + each.name for each in node.names}
    used = {*imported.values(), *(name.rpartition(".")[0] for name in imported.values())}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            used.add(f"{imported.get(node.value.id)}.{node.attr}")
    return used & (OLD_NAMES | MOVED.keys())


def test_our_own_code_uses_no_old_name():
    assert old_uses("from app.services.day import days\ndays.write_day")
    assert old_uses("from app.services.shelf import LendingCache")
    folders = ("app", "workers", "migrations", "scripts", "benchmarks", "tests")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    paths.remove(ROOT / "scripts/make_release_fixture.py")  # it runs in the release's checkout
    assert {path: uses for path in paths if (uses := old_uses(path.read_text()))} == {}
