from __future__ import annotations

from ...runtime import behaviours
from .behaviour import Bound


class Gateway(Bound[behaviours.Gateway]):
    """As the master of its RS485 line, the module passes on TCP requests for other unit ids."""

    def start(self) -> None:
        module = self.module
        is_master = module.setting(self.binding.role) == "master"
        module.is_gateway = is_master and module.device.rtu is not None
