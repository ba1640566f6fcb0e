"""The one tree of errors. The API and the command line each have a single handler for it."""


class RufbusError(Exception):
    """Something a user can be told about in one message."""


class InvalidInputError(RufbusError):
    """Input that cannot be used. `field` says where: a field, or a file and row."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(f"{field}: {cause}")
        self.field = field
        self.cause = cause


class NotFoundError(RufbusError):
    pass


class ConflictError(RufbusError):
    """The request is well formed, but what is stored does not allow it."""


class OutdatedError(RufbusError):
    """The request is based on a version that someone else has replaced meanwhile."""


class UnauthenticatedError(RufbusError):
    pass


class ForbiddenError(RufbusError):
    pass


class TooManyRequestsError(RufbusError):
    """`retry_after` is in seconds, and None where waiting does not help."""

    def __init__(self, cause: str, retry_after: int | None = None) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


class UpstreamError(RufbusError):
    """An outside service failed or refused."""


class StartupError(RufbusError):
    """The service cannot start on this machine as it is set up."""
