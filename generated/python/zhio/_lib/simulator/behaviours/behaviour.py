"""The events that a behaviour can react to."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

if TYPE_CHECKING:
    from ...runtime.points import Ref
    from ..module import Module, Port
    from ..registers import Slots

Binding = TypeVar("Binding")


class Behaviour:
    #: Whether to call `heard`, which happens for every request.
    listens: ClassVar[bool] = False

    def power_on(self, *, long_ago: bool) -> None:
        """The volatile points have been reset. A new simulator was switched on `long_ago`."""

    def start(self) -> None:
        """The stored settings have taken effect."""

    def stop(self) -> None:
        """Give up all timers and sockets."""

    def changed(self, former: Slots) -> None:
        """These slots no longer hold these words."""

    def heard(self, port: Port, addressed: bool) -> None:
        """Data has arrived: a request for this module, or anything else."""

    def sense(self, ref: Ref, value: object) -> Slots | None:
        """The slots that show a physical `value`, if this behaviour measures it."""
        return None


class Bound(Behaviour, Generic[Binding]):
    """A behaviour of one module, with the names of the points that it uses."""

    def __init__(self, module: Module, binding: Binding) -> None:
        self.module = module
        self.binding = binding

    def touches(self, slots: Slots, *refs: str | None) -> bool:
        names = {self.module.device.ref(ref).point for ref in refs if ref}
        return any(slot.point in names for slot in slots)
