"""Turns bytes into text."""

import codecs
import re
import unicodedata
from contextlib import suppress

from popduck.inputs.readers.findings import UnreadableError, option

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("cp1252", "cp850", "mac-roman")
_COMMON_LETTERS = set("áéíóúàèòñçüïäöãõêâôåæøßìùëðþ")
_SAMPLE = 2**20


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with Unix line endings, and the code page if one had to be guessed."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    known, guess = marked or encoding or _wide_encoding(content), None
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError as error:
        start, end = getattr(error, "start", 0), getattr(error, "end", 0)
        if known:
            cut = end == len(content)
            cause = "is truncated in mid-character." if cut else f"is not {known} throughout."
            hint = (
                "" if cut else f" Save it again as UTF-8, or name another with {option('encoding', 'NAME')}."
            )
            raise UnreadableError(cause + hint, f"row {content.count(10, 0, start) + 1}") from None
        guess = max(_CODE_PAGES, key=lambda page: _likeness(content[start : start + _SAMPLE], page))
        text = _mostly_utf8(content, guess)
        # No Western language has four accented letters in a row; other scripts have nothing else.
        if alien := re.search(r"[^\x00-\x7f\xa0]{4}", text):
            cause = f"is in an unknown encoding. Save it as UTF-8, or give {option('encoding', 'NAME')}."
            raise UnreadableError(cause, f"row {len(text[: alien.end()].splitlines())}") from None
    if not text.isascii():
        text = unicodedata.normalize("NFC", _undo_double_encoding(text.replace("\ufeff", "")))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0"), guess


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 without a byte-order mark shows in the zero half of each Latin letter."""
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _likeness(sample: bytes, page: str) -> float:
    letters = re.sub(rb"[\x00-\x7f]+", b"", sample).decode(page, "replace")
    return sum(1 if c in _COMMON_LETTERS else 0.6 * (c.lower() in _COMMON_LETTERS) for c in letters)


def _mostly_utf8(content: bytes, page: str) -> str:
    """Files pasted together mix UTF-8 with a code page, so where both show, each line is tried as both."""
    if not re.search(rb"\xc3[\xa0-\xbc]", content):
        return content.decode(page, "replace")
    lines = []
    for line in content.splitlines(keepends=True):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            lines.append(line.decode(page, "replace"))
    return "".join(lines)


def _undo_double_encoding(text: str) -> str:
    """Repair UTF-8 that a spreadsheet opened as Windows-1252 and saved again, as in `MÃ¡laga`."""

    def repaired(match: re.Match[str]) -> str:
        with suppress(UnicodeError):
            raw = b"".join(c.encode("latin-1" if ord(c) < 256 else "cp1252") for c in match[0])
            return raw.decode("utf-8-sig")
        return match[0]

    return re.sub(r"ï»¿|[ÃÂ][^\x00-\x7f]", repaired, text) if re.search("Ã[¡-¼]|^ï»¿", text) else text
