"""Phrases that messages and generated docstrings share."""

from collections.abc import Iterable


def listed(items: Iterable[object], last_word: str = "or") -> str:
    """`a, b or c`."""
    *others, last = map(str, items)
    return f"{', '.join(others)} {last_word} {last}" if others else last
