"""Read a user's file, however their editor saved it."""

import codecs
from collections.abc import Sequence
from pathlib import Path

from zhgen import limits
from zhgen.errors import UserError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise UserError(f"{path}: cannot read it: {error.strerror}") from None
    if len(data) > limits.FILE_BYTES:
        raise UserError(f"{path}: larger than the limit of {limits.FILE_BYTES // limits.MIB} MiB")
    return data


def decode(data: bytes, name: str, code_pages: Sequence[str] = ("gb18030",)) -> str:
    """The text of file `name`, with `\\n` line ends.

    A file that is not Unicode is read in the first of `code_pages` that fits.
    """
    encodings = _marked(data) or ["utf-8", *code_pages]
    failures = []
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            failures.append(error.start)
        else:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    line = data.count(b"\n", 0, max(failures)) + 1
    raise UserError(f"{name}:{line}: this is not {' or '.join(encodings)} text; save it as UTF-8")


def _marked(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    # UTF-16 without a mark shows in the zero bytes of its ASCII characters.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > len(data[:4096]) // 16:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    return []


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))
