"""`rufbus worker`, with the soak's traps laid around the real planner and the real commit."""

import ctypes
import os
import random
import re
import resource
import signal

from celery.signals import task_prerun
from kombu.exceptions import OperationalError

from app.planning import day_planner
from app.services.day import days
from app.store.day import plans
from tests.soak.traps import CONTROL, FOLDER_VARIABLE, POISON_PARTY, REPEATS, Traps

REPEATED_SHARE = 0.1
STORED_ID = re.compile("[0-9a-f-]{36}")  # offers and a starting worker's warm-up use other ids

traps = Traps(os.environ[FOLDER_VARIABLE])
make_room, lock_unchanged, write_schedules = (
    day_planner.make_room,
    days.lock_unchanged,
    plans.write_schedules,
)


def crash():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def freeze():
    os.killpg(0, signal.SIGSTOP)


IN_MID_SOLVE = {
    "kill_solver": lambda: os.kill(os.getpid(), signal.SIGKILL),
    "kill_worker": lambda: os.killpg(0, signal.SIGKILL),
    "crash_solver": crash,
    "hang_solver": lambda: ctypes.PyDLL(None).sleep(3600),  # with the GIL held
    "freeze_worker": freeze,
    "overtake_worker": freeze,
}


class Solving:
    booking = None  # the one that has been found a place, and is not committed yet


def make_room_or_fail(model, ride, deadline, effort):
    booking = model.rides[ride].booking
    if booking.party.people == POISON_PARTY:
        crash()
    outcome = make_room(model, ride, deadline, effort)
    if model.state.rides["served"][ride] and STORED_ID.fullmatch(booking.id):
        Solving.booking = booking.id
        for name, fail in IN_MID_SOLVE.items():
            if traps.spring(name, booking.id):
                fail()
    return outcome


def write_schedules_or_freeze(*arguments):
    write_schedules(*arguments)
    booking, Solving.booking = Solving.booking, None
    if booking and traps.spring("freeze_in_commit", booking):
        freeze()


def lock_unchanged_or_not(connection, day):
    if traps.is_armed(CONTROL):
        return plans.head(connection, day.key, lock=True)
    return lock_unchanged(connection, day)


@task_prerun.connect
def deliver_some_twice(task, task_id, args, **_):
    if random.Random(task_id).random() < REPEATED_SHARE and not task.request.retries:
        try:
            task.app.send_task(task.name, args, task_id=task_id, retries=1)
        except OperationalError:
            return  # the broker is down or cut off
        with (traps.folder / REPEATS).open("ab") as tally:
            tally.write(b".")


if __name__ == "__main__":
    # Before the modules that import these by name.
    day_planner.make_room = make_room_or_fail
    days.lock_unchanged = lock_unchanged_or_not
    plans.write_schedules = write_schedules_or_freeze
    from app.cli.main import main

    main()
