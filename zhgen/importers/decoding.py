"""Tell GB18030 from Windows-1252, which share many byte sequences: `°C` is valid in both."""

import re

from zhgen.errors import UserError
from zhgen.text import decode

_ODD_IN_WESTERN = re.compile(r"[^\x00-\x7fäöüÄÖÜßéèêàçñáíóú°²³µ±×·–—…„“”‘’€§®™\u00a0]")
# A Chinese character inside a Latin word is a misread umlaut.
_INSIDE_A_WORD = re.compile(r"[A-Za-z][\u4e00-\u9fff][a-z]")


def decode_table(data: bytes, name: str, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the legacy encoding that was guessed, if one was."""
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), None
        except (LookupError, ValueError) as error:
            raise UserError(f"{name}: cannot read it with --encoding {encoding}: {error}") from None
    try:
        return decode(data, name, code_pages=()), None
    except UserError:
        guess = "gb18030" if _oddities_as_chinese(data) <= _oddities_as_western(data) else "cp1252"
        return decode(data, name, code_pages=(guess,)), guess


def _oddities_as_western(data: bytes) -> int:
    return len(_ODD_IN_WESTERN.findall(data.decode("cp1252", "replace")))


def _oddities_as_chinese(data: bytes) -> int:
    text = data.decode("gb18030", "replace")
    ideographs = "".join(re.findall(r"[\u3400-\u9fff\ue000-\uf8ff]", text))
    rare = ideographs.encode("gb2312", "replace").count(b"?")
    return rare + 10 * text.count("\ufffd") + len(_INSIDE_A_WORD.findall(text))
