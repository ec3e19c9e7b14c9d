"""The template filters that spell data, unions and comments in TypeScript."""

from __future__ import annotations

import json
import math
import re
import textwrap
from collections.abc import Mapping, Sequence

from zhgen.diagnostics import printable
from zhgen.targets.json.notation import MAX_SAFE_INTEGER

_WIDTH = 100
_BARE_KEY = re.compile(r"[A-Za-z][A-Za-z0-9_]*|0|[1-9][0-9]{0,14}")
# Line separators, controls, and the marks that make text run in another direction than it reads.
_INVISIBLE = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Code(str):
    """Source text, which `literal` prints as it is."""


def hexadecimal(number: int) -> Code:
    return Code(hex(number))


def bigint(number: int) -> Code:
    return Code(f"{number}n")


def literal(value: object, indent: int = 0, taken: int = 0) -> str:
    """`value` on one line if that has room after `taken` columns, else an item a line."""
    line = _one_line(value)
    if indent + taken + len(line) < _WIDTH or not isinstance(value, Mapping | list | tuple):
        return line
    if isinstance(value, Mapping):
        keys = {key: f"{_key(key)}: " for key in value}
        items = [text + literal(value[key], indent + 2, len(text)) for key, text in keys.items()]
    else:
        items = [literal(item, indent + 2) for item in value]
    margin = " " * indent
    return "\n".join([line[0], *(f"{margin}  {item}," for item in items), margin + line[-1]])


def _one_line(value: object) -> str:
    if isinstance(value, Code):
        return value
    if isinstance(value, str):
        text = json.dumps(value, ensure_ascii=False)
        return _INVISIBLE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value) if abs(value) <= MAX_SAFE_INTEGER else bigint(value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0") if math.isfinite(value) else json.dumps(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_one_line, value))}]"
    assert isinstance(value, Mapping)
    entries = ", ".join(f"{_key(key)}: {_one_line(item)}" for key, item in value.items())
    return f"{{ {entries} }}" if entries else "{}"


def _key(key: object) -> str:
    return str(key) if _BARE_KEY.fullmatch(str(key)) else _one_line(str(key))


def union(members: Sequence[object], indent: int) -> str:
    """A union of literals and `Code`, with the white space that comes before it."""
    spelt = [_one_line(member) for member in members]
    line = " | ".join(spelt)
    if indent + len(line) <= _WIDTH - 20:
        return f" {line}"
    return "".join(f"\n{' ' * indent}  | {member}" for member in spelt)


def doc_comment(paragraphs: Sequence[str], indent: int) -> str:
    """The lines of a JSDoc comment, in which no text can end the comment or start a tag."""
    margin, room = " " * indent, _WIDTH - indent - len(" * ")
    texts = [_inert(paragraph) for paragraph in paragraphs if paragraph.strip()]
    if len(texts) == 1 and len(texts[0]) <= room - len("* */"):
        return f"{margin}/** {texts[0]} */\n"
    lines = [line for text in texts for line in ("", *_wrap(text, room))][1:]
    return "".join(
        [
            f"{margin}/**\n",
            *(f"{margin} * {line}".rstrip() + "\n" for line in lines),
            f"{margin} */\n",
        ]
    )


def _wrap(text: str, room: int) -> list[str]:
    if len(text) <= room:
        return [text]
    return textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)


def _inert(text: str) -> str:
    if not text.isprintable():
        text = _INVISIBLE.sub(" ", printable(text))
    return " ".join(text.split()).replace("*/", "*\\/").replace("@", "\\@")
