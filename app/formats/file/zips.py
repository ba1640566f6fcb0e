"""Opens a zip only if it unpacks within a limit."""

import io
import zipfile

from app.domain.errors import InvalidInputError

_ENCRYPTED = 0x1
# Python unpacks other methods without a bound on the size.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def open_zip(data: bytes, source: str, most_bytes: int, most_files: int) -> zipfile.ZipFile:
    """A member never yields more than its declared size, so the declared sizes are a bound."""
    # Counted first, because listing millions of entries would itself take long.
    if data.count(b"PK\x01\x02") > 2 * most_files:
        raise InvalidInputError(source, f"holds more than {most_files} files")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        cause = "is cut short or damaged" if data.startswith(b"PK") else "is not a zip file"
        raise InvalidInputError(source, cause) from error
    members = archive.infolist()
    if len(members) > most_files:
        raise InvalidInputError(source, f"holds more than {most_files} files")
    if sum(member.file_size for member in members) > most_bytes:
        raise InvalidInputError(source, f"unpacks to more than {most_bytes // 2**20} MiB")
    if any(member.flag_bits & _ENCRYPTED for member in members):
        raise InvalidInputError(source, "is protected by a password")
    if any(member.compress_type not in _METHODS for member in members):
        raise InvalidInputError(source, "uses an unusual compression; zip it again with deflate")
    try:
        for member in members:  # the list of members may point anywhere
            archive.open(member).close()
    except (zipfile.BadZipFile, ValueError, OverflowError, NotImplementedError) as error:
        raise InvalidInputError(source, "is cut short or damaged") from error
    return archive
