"""An RS485 line on a pseudo-terminal, which clients open like a serial port."""

from __future__ import annotations

import os
import re
import sys
import termios
import tty
from contextlib import suppress

from .line import LineSettings
from .reactor import READ, reactor
from .routing import Router
from .sessions import RtuSession

# This also tells a type checker for Windows to leave the rest alone.
assert sys.platform != "win32"

_BAUD_OF_SPEED = {
    getattr(termios, name): int(name[1:]) for name in dir(termios) if re.fullmatch(r"B\d+", name)
}
_INPUT_SPEED, _OUTPUT_SPEED = 4, 5


class Pty:
    """It sees the baud rate that its client has set. Linux does not keep a pty's parity."""

    def __init__(self, router: Router) -> None:
        # The client's end stays open here too, or the pty would hang up between two clients.
        self._ours, self._theirs = os.openpty()
        self._closed = False
        self.path = os.ttyname(self._theirs)
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self._session = RtuSession(router, self._send, lambda: None)
        reactor.watch(self._ours, READ, self._receive)

    def preset(self, line: LineSettings) -> None:
        """Set the baud rate for clients that set none, such as a shell."""
        attributes = termios.tcgetattr(self._theirs)
        if speed := getattr(termios, f"B{line.baud}", None):
            attributes[_INPUT_SPEED] = attributes[_OUTPUT_SPEED] = speed
            termios.tcsetattr(self._theirs, termios.TCSANOW, attributes)

    def close(self) -> None:
        self._closed = True
        self._session.close()
        reactor.forget(self._ours)
        os.close(self._ours)
        os.close(self._theirs)

    def _receive(self) -> None:
        if not self._closed:
            with suppress(BlockingIOError):
                data = os.read(self._ours, 4096)
                speed = termios.tcgetattr(self._theirs)[_OUTPUT_SPEED]
                self._session.line = LineSettings(_BAUD_OF_SPEED.get(speed))
                self._session.received(data)

    def _send(self, frame: bytes) -> None:
        try:
            sent = os.write(self._ours, frame)
        except BlockingIOError:
            sent = 0
        if sent < len(frame):
            # Nobody is reading. A real line would not keep those replies either.
            termios.tcflush(self._theirs, termios.TCIFLUSH)
