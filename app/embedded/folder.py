"""The data folder: held by one `rufbus serve` at a time."""

import fcntl
import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from app.domain.errors import StartupError

STATE_FILE = "running.json"
SOCKET_PREFIX = "rufbus-"
MAX_TEMPORARY_PATH = 50  # socket paths end at 107 bytes


class FolderInUseError(StartupError):
    pass


def default_data_dir() -> Path:
    return user_data_path("rufbus")


def read_state(path: Path) -> dict[str, Any]:
    """What the service that runs, or last ran, in a data folder wrote about itself."""
    try:
        return dict(json.loads((path / STATE_FILE).read_text()))
    except (OSError, ValueError):
        return {}


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock = (self.path / "lock").open("a")
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._lock.close()
            raise FolderInUseError(
                f"{self.path}: this data folder is in use by another Rufbus; stop that first"
            ) from None
        except OSError as error:
            raise StartupError(
                f"{self.path}: cannot be the data folder: {error.strerror}"
            ) from None
        self.state = read_state(self.path)

    def remember(self, **values: object) -> None:
        self.state.update(values)
        draft = self.path / f"{STATE_FILE}.new"
        draft.write_text(json.dumps(self.state))
        draft.replace(self.path / STATE_FILE)

    def new_socket_folder(self) -> Path:
        """A short path that others can pass through but not list. Each socket guards itself."""
        self._remove_socket_folder()
        base = Path(tempfile.gettempdir())
        usable = len(bytes(base)) <= MAX_TEMPORARY_PATH and is_open_to_all(base)
        plain = str(base).replace("/", "").replace("_", "").isalnum()  # it becomes part of URLs
        folder = Path(
            tempfile.mkdtemp(prefix=SOCKET_PREFIX, dir=base if usable and plain else "/tmp")
        )
        folder.chmod(0o711)
        self.remember(sockets=str(folder))
        return folder

    def _remove_socket_folder(self) -> None:
        folder = Path(self.state.get("sockets", ""))
        if folder.name.startswith(SOCKET_PREFIX):
            shutil.rmtree(folder, ignore_errors=True)

    def close(self) -> None:
        self._remove_socket_folder()
        (self.path / STATE_FILE).unlink(missing_ok=True)
        self._lock.close()


def is_open_to_all(folder: Path) -> bool:
    return all(part.stat().st_mode & 0o001 for part in (folder, *folder.parents))
