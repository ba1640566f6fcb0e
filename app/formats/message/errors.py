"""Why a message did not get through."""


class SendError(Exception):
    """Its text is for the dispatcher. With `is_final`, trying again is of no use."""

    def __init__(self, cause: str, *, is_final: bool = False) -> None:
        super().__init__(cause)
        self.is_final = is_final
