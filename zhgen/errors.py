"""The errors for a user's mistakes."""


class UserError(Exception):
    """The input is at fault. The message names the place, the cause and the way out."""


class FileError(UserError):
    """A file cannot be read as text at all."""

    def __init__(self, name: object, cause: str, line: int | None = None) -> None:
        super().__init__(f"{name}:{line}: {cause}" if line else f"{name}: {cause}")
        self.cause = cause
        self.line = line
