"""Vectors for what a driver does on the bus: the requests of its reads and writes."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Mapping
from typing import Any

from zhgen.runtime import codec
from zhgen.runtime.codec import Words
from zhgen.runtime.description import Constraint, Description
from zhgen.runtime.errors import InvalidValueError
from zhgen.runtime.points import Point, Ref
from zhgen.runtime.read_plan import plan_reads
from zhgen.runtime.write_plan import companions, plan_writes
from zhgen.targets.json.edge_cases import values_outside
from zhgen.targets.json.model import Data, request_of
from zhgen.targets.json.notation import notate
from zhgen.targets.json.state import Slots, exponent_of, memory_of, sample, sample_scalar, value_at


def read_all(device: Description, slots: Slots) -> Data:
    names = [name for name, point in device.points.items() if point.readable]
    return {
        "requests": [request_of(block.request) for block in plan_reads(device).blocks],
        "value": {name: notate(value_at(device, slots, Ref(name))) for name in names},
    }


def reads(device: Description, slots: Slots, point: Point) -> Iterator[Data]:
    for ref in _parts(point):
        yield {
            **_subject(ref),
            "requests": [request_of(block.request) for block in plan_reads(device, [ref]).blocks],
            "value": notate(value_at(device, slots, ref)),
        }


def _parts(point: Point) -> Iterator[Ref]:
    """The whole point, its last channel, and each field of that."""
    yield Ref(point.name)
    if point.count:
        yield Ref(point.name, point.count)
    yield from (Ref(point.name, point.count, name) for name in point.fields)


def _subject(ref: Ref) -> Data:
    return {key: part for key, part in ref._asdict().items() if part is not None}


def writes(device: Description, slots: Slots, point: Point) -> Iterator[Data]:
    for ref in _parts(point):
        value = _new_value(device, slots, ref)
        if point.readable or not _keeps_bits(device, ref, value):
            yield _write(device, slots, ref, value)
        if ref == Ref(point.name) and len(point.slots) > 2:
            # The channel between these two must not be written.
            yield _write(device, slots, ref, {1: value[1], 3: value[3]})


def _new_value(device: Description, slots: Slots, ref: Ref) -> Any:
    point, seed = device.points[ref.point], f"{ref} becomes"
    if ref.field or (point.packed and ref.channel):
        return sample_scalar(device.quantity(ref), seed)
    if point.count and not point.packed and ref.channel is None:
        return {slot.channel: _new_value(device, slots, slot) for slot in point.slots}
    return sample(point, seed, _usable(exponent_of(device, slots, ref)) or 0)


def _usable(exponent: int | None) -> int | None:
    return exponent if exponent is not None and abs(exponent) <= codec.MAX_EXPONENT else None


def _keeps_bits(device: Description, ref: Ref, value: object) -> bool:
    point = device.points[ref.point]
    return any(codec.needs_current(point, part) for part in _by_slot(point, ref, value).values())


def constrained_writes(device: Description, slots: Slots, rule: Constraint) -> Iterator[Data]:
    """Break the rule from each of its sides, and keep it."""
    keeping = {ref: values[0] for ref, values in {**rule.when, **rule.require}.items()}
    for required, among in rule.require.items():
        for breaking in values_outside(device.quantity(device.ref(required)), among)[:1]:
            yield from _write_among(device, slots, {**keeping, required: breaking}, required)
            for condition in rule.when:
                yield from _write_among(device, slots, {**keeping, required: breaking}, condition)
    yield from _write_among(device, slots, keeping, rule.refs[0])


def _write_among(
    device: Description, slots: Slots, values: Mapping[str, object], written: str
) -> Iterator[Data]:
    """Write one of `values` to a device that already holds the others."""
    held: dict[Ref, Words] = {}
    state = ChainMap(held, slots)
    try:
        for text in values:
            if text != written:
                held |= _encode(device, state, device.ref(text), values[text])
    except InvalidValueError:
        return
    ref = device.ref(written)
    if device.points[ref.point].writable:
        yield {**_write(device, state, ref, values[written]), "memory": memory_of(device, held)}


def _write(device: Description, slots: Slots, ref: Ref, value: object) -> Data:
    vector = {**_subject(ref), "value": notate(value)}
    try:
        changed = _encode(device, slots, ref, value)
    except InvalidValueError:
        return {**vector, "refused": _why(device, slots, ref)}
    if _breaks_a_constraint(device, ChainMap(changed, slots), ref.point):
        return {**vector, "refused": "constraint"}
    if len(group := companions(device, ref.point)) > 1:
        changed = {s: slots[s] for name in group for s in device.points[name].slots} | changed
    return {**vector, "requests": [request_of(w.request) for w in plan_writes(device, changed)]}


def _why(device: Description, slots: Slots, ref: Ref) -> str:
    if ref.field and device.points[ref.point].fields[ref.field].when:
        return "condition"
    exponents = [_usable(exponent_of(device, slots, slot)) for slot in device.slots(ref)]
    return "factor" if None in exponents else "range"


def _encode(device: Description, slots: Slots, ref: Ref, value: object) -> dict[Ref, Words]:
    point = device.points[ref.point]
    return {
        slot: codec.encode(
            point,
            part,
            current=slots[slot] if codec.needs_current(point, part) else None,
            exponent=exponent_of(device, slots, slot),
        )
        for slot, part in _by_slot(point, ref, value).items()
    }


def _by_slot(point: Point, ref: Ref, value: Any) -> Mapping[Ref, object]:
    if point.packed:
        return {Ref(point.name): value if ref.channel is None else {ref.channel: value}}
    if point.count and ref.channel is None:
        return {Ref(point.name, channel): part for channel, part in value.items()}
    return {Ref(point.name, ref.channel): {ref.field: value} if ref.field else value}


def _breaks_a_constraint(device: Description, slots: Slots, written: str) -> bool:
    return any(
        not rule.holds(lambda text: value_at(device, slots, device.ref(text)))
        for rule in device.constraints
        if any(device.ref(text).point == written for text in rule.refs)
    )
