"""Turns bytes into text."""

import unicodedata
from contextlib import suppress

from popduck.inputs.readers.findings import UnreadableError

_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_WESTERN = ("cp1252", "cp850", "mac-roman")


def decode(content: bytes, encoding: str | None = None, declared: str | None = None) -> tuple[str, str]:
    """The text with Unix line endings, and its encoding. A `declared` file may since have become Unicode."""
    name = encoding or _detected(content, declared)
    try:
        text = unicodedata.normalize("NFC", content.decode(name).replace("\ufeff", ""))
    except UnicodeError as error:
        place = f"row {content.count(10, 0, getattr(error, 'start', 0)) + 1}"
        raise UnreadableError(f"is truncated, or is not {name} throughout.", place, encoding="NAME") from None
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0"), name


def _detected(content: bytes, declared: str | None) -> str:
    with suppress(UnicodeError):
        if "\0" not in content.decode():  # as it would be in UTF-16
            return "utf-8"
    import chardet  # which takes a while

    others = (declared,) if declared else _WESTERN
    found = chardet.detect(
        content.replace(b"\r", b"\n"),
        max_bytes=len(content) + 1,
        include_encodings=(*_UNICODE, *others),
        no_match_encoding=others[0],
        compat_names=False,
    )
    return found["encoding"] or "latin-1"
