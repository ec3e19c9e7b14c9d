"""What a simulator raises, and what a hook raises to refuse a request."""

from __future__ import annotations

from ..runtime.errors import DeviceError


class SimulatorError(DeviceError):
    """A simulator cannot be set up, or cannot do what it was asked to."""


class Refusal(Exception):
    """Raise this in `on_request` to answer with the Modbus exception `code`."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = exception_code(code)


def exception_code(code: int) -> int:
    if code not in range(1, 256):
        raise ValueError(f"an exception code is 1 to 255, not {code!r}")
    return code
