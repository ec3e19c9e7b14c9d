from __future__ import annotations

from ...runtime import behaviours
from .behaviour import Bound


class PowerOnOutputs(Bound[behaviours.PowerOnOutputs]):
    """At power-on the outputs take the stored states."""

    def power_on(self, *, long_ago: bool) -> None:
        registers = self.module.registers
        states = registers.bits(self.binding.states)
        self.module.store(registers.with_bits(self.binding.outputs, states))
