"""The one thread that serves every simulator of a process, and the one lock on their state.

This is not asyncio because any thread that holds the lock may open, write and close sockets here.
So whatever a test does to a simulator has happened, on the wire too, when its call returns.
"""

from __future__ import annotations

import logging
import selectors
import socket
import threading
import time
from bisect import bisect_left, insort
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import NamedTuple

READ = selectors.EVENT_READ
WRITE = selectors.EVENT_WRITE

lock = threading.RLock()
#: Notified whenever a point of any simulator changes.
point_changed = threading.Condition(lock)
logger = logging.getLogger(__package__)

_serial_numbers = count()
_LONGEST_SLEEP = 3600.0


class Timer(NamedTuple):
    due: float
    #: Keeps timers with one due time in the order in which they were set.
    serial_number: int
    callback: Callable[[], object]


class Timers:
    """Timers in the order in which they are due. A cancelled one takes no memory."""

    def __init__(self) -> None:
        self.pending: list[Timer] = []

    def add(self, due: float, callback: Callable[[], object]) -> Timer:
        timer = Timer(due, next(_serial_numbers), callback)
        insort(self.pending, timer)
        return timer

    def cancel(self, timer: Timer | None) -> None:
        if timer is not None:
            index = bisect_left(self.pending, timer)
            if index < len(self.pending) and self.pending[index] is timer:
                del self.pending[index]

    def pop_due(self, now: float) -> Timer | None:
        return self.pending.pop(0) if self.pending and self.pending[0].due <= now else None


class _Loop(threading.Thread):
    def __init__(self, timers: Timers) -> None:
        super().__init__(name="modbus-simulators", daemon=True)
        self.selector = selectors.DefaultSelector()
        self.retired = False
        self._timers = timers
        self._bell, self._ringer = socket.socketpair()
        self._ringer.setblocking(False)
        self.selector.register(self._bell, READ, lambda: self._bell.recv(4096))

    def wake(self) -> None:
        if threading.current_thread() is not self:
            with suppress(BlockingIOError):
                self._ringer.send(b"\0")

    def run(self) -> None:
        timeout: float | None = 0
        with self.selector, self._bell, self._ringer:
            while True:
                try:
                    ready = self.selector.select(timeout)
                except OSError:
                    # On Windows, another thread has closed a socket that was being watched.
                    ready = []
                with lock:
                    if self.retired:
                        return
                    try:
                        for key, _ in ready:
                            key.data()
                        timeout = self._run_timers() if self._timers.pending else None
                    except Exception:
                        logger.exception("a simulator failed; the others go on")
                        timeout = 0

    def _run_timers(self) -> float | None:
        """Run the timers that are due, and give the time until the next."""
        now = time.monotonic()
        while timer := self._timers.pop_due(now):
            timer.callback()
        pending = self._timers.pending
        return min(pending[0].due - time.monotonic(), _LONGEST_SLEEP) if pending else None


class Reactor:
    """Calls back when a file is ready or a time has come. Its callers hold the lock.

    The thread runs between the first `acquire` and the last `release`.
    """

    def __init__(self) -> None:
        self._timers = Timers()
        self._loop: _Loop | None = None
        self._users = 0

    def acquire(self) -> None:
        if self._loop is None:
            self._loop = _Loop(self._timers)
            self._loop.start()
        self._users += 1

    def release(self) -> None:
        self._users -= 1
        if self._loop and not self._users:
            self._loop.retired = True
            self._loop.wake()
            self._loop = None

    def watch(self, file: socket.socket | int, event: int, ready: Callable[[], object]) -> None:
        """Call `ready` whenever `file` is. One call may be stale, even after `forget`."""
        assert self._loop
        self.forget(file)
        self._loop.selector.register(file, event, ready)
        self._loop.wake()

    def forget(self, file: socket.socket | int) -> None:
        if self._loop and file in self._loop.selector.get_map():
            self._loop.selector.unregister(file)

    def call_later(self, delay: float, callback: Callable[[], object]) -> Timer:
        if self._loop:
            self._loop.wake()
        return self._timers.add(time.monotonic() + delay, callback)

    def cancel(self, timer: Timer | None) -> None:
        self._timers.cancel(timer)


reactor = Reactor()
