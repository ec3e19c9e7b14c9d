"""Work out which point or field of the new device each old one became."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from zhgen.spec.model import Device, Field, Point

Q = TypeVar("Q", Point, Field)


def successors(old: Mapping[str, Q], new: Mapping[str, Q]) -> dict[str, str]:
    """The new name of each that is still there: the same name, or else an unmistakable twin's."""
    found = {name: name for name in old if name in new}
    for key in (_place_and_shape, _label_and_type):
        taken = set(found.values())
        gone = _unique((q for name, q in old.items() if name not in found), key)
        fresh = _unique((q for name, q in new.items() if name not in taken), key)
        found.update({name: fresh[mark] for mark, name in gone.items() if mark in fresh})
    return found


def _unique(
    quantities: Iterable[Point | Field], key: Callable[[Point | Field], Hashable]
) -> dict[Hashable, str]:
    names = defaultdict(list)
    for quantity in quantities:
        names[key(quantity)].append(quantity.name)
    return {mark: only for mark, (only, *others) in names.items() if mark and not others}


def _place_and_shape(quantity: Point | Field) -> Hashable:
    place = quantity.bits if isinstance(quantity, Field) else (quantity.tables[0], quantity.address)
    return place, quantity.type, quantity.scale, quantity.offset, quantity.unit


def _label_and_type(quantity: Point | Field) -> Hashable:
    return (str(quantity.label), quantity.type) if quantity.label else None


class Renames:
    """Translates the old device's references, so that a rename is reported only once."""

    def __init__(self, old: Device, new: Device) -> None:
        self.points = successors(old.points, new.points)
        self.fields = {
            name: successors(old.points[name].fields, new.points[successor].fields)
            for name, successor in self.points.items()
        }
        #: The points and fields that both devices have, as the new one calls them.
        self.known = {
            *self.points.values(),
            *(self.of(f"{name}.{key}") for name, fields in self.fields.items() for key in fields),
        }

    def of(self, ref: str) -> str:
        point, dot, field = ref.partition(".")
        return self.points.get(point, point) + dot + self.fields.get(point, {}).get(field, field)

    def within(self, value: object) -> object:
        """For a setting that may be a reference, several of them, or something else."""
        if isinstance(value, tuple):
            return tuple(map(self.within, value))
        return self.of(value) if isinstance(value, str) else value
