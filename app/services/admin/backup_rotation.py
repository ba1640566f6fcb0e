"""A folder of backups that are named by their time, of which only the newest are kept."""

import os
import re
from datetime import UTC, datetime
from pathlib import Path

from app.domain.errors import InvalidInputError

_DATED = re.compile(r"rufbus-\d{4}-\d\d-\d\dT\d{6}Z\.zip")


def dated_file(folder: Path, now: datetime) -> Path:
    if not (os.access(folder, os.F_OK) and folder.is_dir()):
        raise InvalidInputError(str(folder), "is not a folder within reach, which --keep needs")
    return folder / f"rufbus-{now.astimezone(UTC):%Y-%m-%dT%H%M%S}Z.zip"


def remove_older(newest: Path, keep: int) -> list[Path]:
    """Leave `keep` dated backups in the folder of `newest`, and return those that were removed.

    Files of other names stay. So does `newest`, even if a wrong clock has dated others after it.
    """
    dated = [file for file in newest.parent.iterdir() if _DATED.fullmatch(file.name)]
    surplus = sorted(set(dated) - {newest}, reverse=True)[keep - 1 :]
    for file in surplus:
        try:
            file.unlink(missing_ok=True)
        except OSError as error:
            cause = f"cannot be removed: {error.strerror}; the new backup is whole"
            raise InvalidInputError(str(file), cause) from error
    return surplus
