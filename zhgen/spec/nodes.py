"""YAML values that remember where they were written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from zhgen.diagnostics import Span

_NO_ENTRIES: Mapping[str, Node] = {}


class Node:
    """A mapping (`dict[str, Node]`), a list of nodes, or a scalar. Never changed once parsed."""

    __slots__ = ("entries", "key", "span", "text", "value")

    def __init__(self, value: Any, span: Span, text: str = "", key: Span | None = None) -> None:
        self.value = value
        #: The entries of a mapping. Anything else has none.
        self.entries: Mapping[str, Node] = value if isinstance(value, dict) else _NO_ENTRIES
        self.span = span
        #: A scalar as it is spelt, so that section `6.10` does not become the number 6.1.
        self.text = text
        #: Where its name is written, for a value in a mapping.
        self.key = key

    def with_value(self, value: Any) -> Node:
        return Node(value, self.span, self.text, self.key)

    @property
    def items(self) -> Sequence[Node]:
        """The items of a list. Anything else counts as a list of one."""
        return self.value if isinstance(self.value, list) else [self]

    def entries_of(self, key: str) -> Mapping[str, Node]:
        return self.entries[key].entries if key in self.entries else {}

    def items_of(self, key: str) -> Sequence[Node]:
        return self.entries[key].items if key in self.entries else []

    def get(self, key: str, default: Any = None) -> Any:
        """The plain value under `key`."""
        return self.entries[key].plain() if key in self.entries else default

    def text_of(self, key: str) -> str:
        return self.entries[key].text if key in self.entries else ""

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def child(self, step: str | int) -> Node | None:
        if isinstance(self.value, list):
            return self.value[step] if isinstance(step, int) and step < len(self.value) else None
        return self.entries.get(str(step))

    def find(self, path: Iterable[str | int]) -> Node | None:
        node = self
        for step in path:
            if (child := node.child(step)) is None:
                return None
            node = child
        return node

    def locate(self, path: Iterable[str | int], *, key: bool = False) -> Span:
        node = self
        for step in path:
            if (child := node.child(step)) is None:
                return node.key or node.span
            node = child
        return node.key if node.key and (key or isinstance(node.value, dict)) else node.span

    def replaced(self, path: Sequence[str | int], new: Node | None) -> Node:
        """A copy with `new` at `path`, or with nothing there. The rest is shared, not copied."""
        step, *rest = path
        if rest:
            child = self.child(step)
            if child is None:
                return self
            new = child.replaced(rest, new)
        if isinstance(self.value, list) and isinstance(step, int):
            return self.with_value(
                [*self.value[:step], *filter(None, [new]), *self.value[step + 1 :]]
            )
        entries = {**self.entries, str(step): new}
        return self.with_value({key: node for key, node in entries.items() if node})

    def __str__(self) -> str:
        if isinstance(self.value, dict):
            return "{" + ", ".join(f"{key}: {node}" for key, node in self.value.items()) + "}"
        if isinstance(self.value, list):
            return ", ".join(map(str, self.value))
        return self.text
