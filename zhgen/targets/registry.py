"""Find the installed targets through their entry points."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.metadata import EntryPoint, entry_points

from zhgen.errors import UserError
from zhgen.targets import Target

GROUP = "zhgen.targets"


def target_names() -> list[str]:
    return sorted(entry_points(group=GROUP).names)


def load_targets(names: Iterable[str] | None = None) -> dict[str, Target]:
    """The named targets, or all of them."""
    entries = entry_points(group=GROUP)
    return {
        name: _load(entries[name]) for name in (sorted(entries.names) if names is None else names)
    }


def _load(entry: EntryPoint) -> Target:
    try:
        target = entry.load()
    except Exception as error:
        raise UserError(
            f"target `{entry.name}` cannot be loaded from {entry.value}: {error}; fix or uninstall its package"
        ) from error
    if not isinstance(target, Target):
        raise UserError(f"target `{entry.name}`: {entry.value} is not a zhgen.targets.Target")
    return target
