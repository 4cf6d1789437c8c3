"""Turns bytes into text."""

import unicodedata

from popduck.inputs.readers.findings import UnreadableError

_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_WESTERN = ("cp1252", "cp850", "mac-roman")


def decode(content: bytes, encoding: str | None = None, declared: str | None = None) -> tuple[str, str]:
    """The text with Unix line endings, and its encoding. A `declared` file may since have become Unicode."""
    import chardet

    among = (*_UNICODE, *([declared] if declared else _WESTERN))
    name = (
        encoding
        or chardet.detect(
            content.replace(b"\r", b"\n"),
            max_bytes=len(content) + 1,
            include_encodings=among,
            no_match_encoding=among[len(_UNICODE)],
            compat_names=False,
        )["encoding"]
    )
    try:
        text = unicodedata.normalize("NFC", content.decode(name or "latin-1").replace("\ufeff", ""))
    except UnicodeError as error:
        place = f"row {content.count(10, 0, getattr(error, 'start', 0)) + 1}"
        raise UnreadableError(f"is truncated, or is not {name} throughout.", place, encoding="NAME") from None
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0"), name or ""
