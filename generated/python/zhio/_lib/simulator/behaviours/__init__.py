"""What a device does besides holding values. A spec binds each behaviour to its points."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .analog_inputs import AnalogInputs
from .behaviour import Behaviour
from .boot_window import BootWindow
from .dhcp import Dhcp
from .edge_counters import EdgeCounters
from .gateway import Gateway
from .power_on_outputs import PowerOnOutputs
from .safe_output import SafeOutput
from .serial_port import SerialPort
from .upload import Upload

if TYPE_CHECKING:
    from ..module import Module

__all__ = ["Behaviour", "behaviours_of"]


def behaviours_of(module: Module) -> list[Behaviour]:
    """In the order in which they react: an upload, for one, shows the edge already counted."""
    bound = module.device.behaviours
    every = (
        bound.edge_counters and EdgeCounters(module, bound.edge_counters),
        bound.analog_inputs and AnalogInputs(module, bound.analog_inputs),
        bound.power_on_outputs and PowerOnOutputs(module, bound.power_on_outputs),
        bound.safe_output and SafeOutput(module, bound.safe_output),
        bound.serial_port and SerialPort(module, bound.serial_port),
        bound.boot_window and BootWindow(module, bound.boot_window),
        bound.gateway and Gateway(module, bound.gateway),
        bound.dhcp and Dhcp(module, bound.dhcp),
        bound.upload and Upload(module, bound.upload),
    )
    return [behaviour for behaviour in every if behaviour]
