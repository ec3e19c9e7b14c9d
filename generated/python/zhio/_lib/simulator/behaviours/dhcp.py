from __future__ import annotations

from ...runtime import behaviours
from .behaviour import Bound


class Dhcp(Bound[behaviours.Dhcp]):
    """DHCP takes away TCP connections. The simulator itself stays where it listens."""

    def start(self) -> None:
        is_used = not int(self.module.setting(self.binding.address) or 0)
        self.module.connections_taken["dhcp"] = self.binding.connections if is_used else 0
