from __future__ import annotations

from ...runtime import behaviours
from ..line import LineSettings
from .behaviour import Bound


class SerialPort(Bound[behaviours.SerialPort]):
    """The RTU port goes by the unit id and the line settings that are in effect."""

    def start(self) -> None:
        unit_id, *line = map(self.module.setting, self.binding)
        self.module.unit = int(unit_id) & 0xFF
        self.module.line = LineSettings(*line)
