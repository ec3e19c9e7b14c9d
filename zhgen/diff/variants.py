"""Compare what depends on the order code."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeVar

from zhgen.diff.changes import Breaks, Change, added, removed
from zhgen.spec.model import Device

T = TypeVar("T", bound=Hashable)


class Variants:
    """Both devices, as each of their order codes has them."""

    def __init__(self, old: Device, new: Device) -> None:
        self._old, self._new = _views(old), _views(new)
        # An order code that a revision adds is a new product, on which nothing can break.
        common = {code: view for code, view in self._new.items() if code in self._old}
        if common and _is_revision(old, new):
            self._new = common

    def differences(
        self, of_old: Callable[[Device], T], of_new: Callable[[Device], T] | None = None
    ) -> Iterator[tuple[T, T, tuple[str, ...]]]:
        """Each old value that became another, and in which order codes unless it is in all.

        An order code that the old device lacks differs if no old one has its value.
        """
        old = {code: of_old(view) for code, view in self._old.items()}
        known = dict.fromkeys(old.values())
        codes: dict[tuple[T, T], list[str]] = {}
        for code, view in self._new.items():
            after = (of_new or of_old)(view)
            before = old.get(code, after if after in known else next(iter(known)))
            if before != after:
                codes.setdefault((before, after), []).append(code)
        for (before, after), touched in codes.items():
            yield before, after, self.unless_all(touched)

    def unless_all(self, codes: Sequence[str]) -> tuple[str, ...]:
        return () if len(codes) == len(self._new) else tuple(codes)


def _views(device: Device) -> dict[str, Device]:
    return {code: device.narrowed([code]) for code in device.variants} or {"": device}


def order_code_changes(old: Device, new: Device) -> Iterator[Change]:
    if not _is_revision(old, new):
        return
    for code, options in old.variants.items():
        if code not in new.variants:
            yield removed("variant", code, ", ".join(options), Breaks.CODE)
        elif set(options) != set(new.variants[code]):
            before, after = ", ".join(options), ", ".join(new.variants[code])
            yield Change("changed", "variant", code, before, after, Breaks.NOTHING)
    for code, options in new.variants.items():
        if code not in old.variants:
            yield added("variant", code, ", ".join(options))


def _is_revision(old: Device, new: Device) -> bool:
    """Whether these are two editions of a whole spec, rather than two models or order codes."""
    whole = (len(d.variants) == len(d.tree.entries_of("variants")) for d in (old, new))
    return old.name == new.name and all(whole)
