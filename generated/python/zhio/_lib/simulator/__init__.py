"""Simulated Modbus devices. This package imports only itself and the runtime."""

from .bus import Bus
from .clock import Clock
from .errors import Refusal, SimulatorError
from .requests import LoggedRequest
from .simulator import Simulator

__all__ = ["Bus", "Clock", "LoggedRequest", "Refusal", "Simulator", "SimulatorError"]
