"""The time that simulated devices live in."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from .reactor import Timer, Timers, lock, reactor

# Times are whole nanoseconds, so that ten steps of 0.1 s reach a timer set for 1 s.
_DIGITS = 9


class Clock:
    """Seconds from 0, for watchdogs, uploads and delayed replies. Simulators may share one.

    It follows real time, unless it is `frozen`: then only `advance` moves it.
    """

    def __init__(self, *, frozen: bool = False) -> None:
        self._frozen = frozen
        self._offset = 0.0 if frozen else -time.monotonic()
        self._timers = Timers()
        self._alarm: Timer | None = None

    def now(self) -> float:
        return self._offset if self._frozen else self._offset + time.monotonic()

    def advance(self, seconds: float) -> None:
        """Skip ahead. All that falls due on the way happens, in order, before this returns."""
        if not 0 <= seconds < math.inf:
            raise ValueError(f"a clock advances by 0 or more seconds, not {seconds!r}")
        with lock:
            end = round(self.now() + seconds, _DIGITS)
            try:
                while timer := self._timers.pop_due(end):
                    self._skip_to(timer.due)
                    timer.callback()
                self._skip_to(end)
            finally:
                self._set_alarm()

    def call_at(self, when: float, callback: Callable[[], object]) -> Timer:
        """Call back once `now()` reaches `when`. The result is for `cancel`."""
        with lock:
            timer = self._timers.add(round(when, _DIGITS), callback)
            self._set_alarm()
            return timer

    def cancel(self, timer: Timer | None) -> None:
        with lock:
            self._timers.cancel(timer)
            self._set_alarm()

    def _skip_to(self, when: float) -> None:
        if when > self.now():
            self._offset = when if self._frozen else when - time.monotonic()

    def _set_alarm(self) -> None:
        reactor.cancel(self._alarm)
        self._alarm = None
        if self._timers.pending and not self._frozen:
            delay = self._timers.pending[0].due - self.now()
            self._alarm = reactor.call_later(delay, lambda: self.advance(0))
