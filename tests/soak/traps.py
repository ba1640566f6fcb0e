"""How the soak tells its workers to fail: by files in a folder that both can see."""

import os
import time
from pathlib import Path

FOLDER_VARIABLE = "SOAK_TRAPS"
CONTROL = "version check off"  # while this file exists
REPEATS = "repeats"  # one byte for each message that was delivered twice
POISON_PARTY = 7  # a booking for so many crashes the planner at every attempt


class Traps:
    def __init__(self, folder):
        self.folder = Path(folder)

    def arm(self, name):
        (self.folder / name).touch()

    def disarm(self, name):
        """True for just one of those who try."""
        try:
            (self.folder / name).unlink()
        except FileNotFoundError:
            return False
        return True

    def is_armed(self, name):
        return (self.folder / name).exists()

    def spring(self, name, booking):
        """In a worker: True if it is to fail now."""
        if not self.disarm(name):
            return False
        draft = self.folder / f"{name}.draft"
        draft.write_text(f"{os.getpid()} {booking}")
        draft.rename(self.folder / f"{name}.sprung")
        return True

    def await_victim(self, name, seconds):
        """Returns the process that was caught, and the booking that it was deciding."""
        sprung, deadline = self.folder / f"{name}.sprung", time.monotonic() + seconds
        self.arm(name)
        while not sprung.exists():
            if time.monotonic() > deadline:
                raise TimeoutError(f"no worker accepted a booking for {seconds} s")
            time.sleep(0.01)
        pid, booking = sprung.read_text().split()
        sprung.unlink()
        return int(pid), booking
