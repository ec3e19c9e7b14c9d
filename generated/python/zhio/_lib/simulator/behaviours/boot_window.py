from __future__ import annotations

from typing import TYPE_CHECKING

from ...runtime import behaviours
from ..line import LineSettings
from .behaviour import Bound

if TYPE_CHECKING:
    from ..reactor import Timer


class BootWindow(Bound[behaviours.BootWindow]):
    """Just after power-on the port listens at a fixed rate. Then the stored settings apply."""

    _ends: float | None = None
    _timer: Timer | None = None

    def power_on(self, *, long_ago: bool) -> None:
        self._ends = None if long_ago else self.module.clock.now() + self.binding.seconds

    def start(self) -> None:
        if self._ends is not None:
            self.module.boot_line = LineSettings(self.binding.baud, "none", 1)
            self._timer = self.module.clock.call_at(self._ends, self._end)

    def stop(self) -> None:
        self.module.boot_line = None
        self.module.clock.cancel(self._timer)

    def _end(self) -> None:
        self._ends = None
        self.module.apply_settings()
