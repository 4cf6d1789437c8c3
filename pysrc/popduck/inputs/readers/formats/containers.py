"""Takes files out of gzip, xz, bzip2 and zip, within the size limits."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any

from popduck.inputs.readers import limits
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.sheet import check_size

_STREAMS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_DAMAGE = (EOFError, OSError, lzma.LZMAError, zlib.error, zipfile.BadZipFile, ValueError)
_CHUNK = 2**22


def is_clutter(name: str) -> bool:
    """Whether a path is a hidden file, an editor's lock or backup, or a README."""
    parts = PurePosixPath(name.lower()).parts
    openings = (".", "~$", "__macosx", "readme", "leeme", "léeme", "llegiu", "license", "licence")
    endings = ("~", ".md", ".lock", ".bak", ".swp", "thumbs.db", "desktop.ini", ":zone.identifier")
    return any(part.startswith(openings) for part in parts) or parts[-1].endswith(endings)


def read_bytes(path: Path) -> bytes:
    """The content of a file."""
    try:
        if not path.is_file():
            raise UnreadableError("is not a file." if path.exists() else "no such file.")
        _check_bytes(path.stat().st_size, "is")
        return path.read_bytes()
    except OSError as error:
        raise UnreadableError(f"cannot be read: {error.strerror}.") from None


def unpack(content: bytes) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file inside `content`, or the content itself under no name."""
    pending, unpacked, packed = [("", content, 0)], 0, len(content)
    while pending:
        name, content, depth = pending.pop(0)
        try:
            inside = _members(content, name, unpacked, packed)
        except _DAMAGE:
            raise UnreadableError("is truncated or damaged. Download or copy it again.", name) from None
        except RuntimeError:
            raise UnreadableError("is encrypted, or packed in an unusual way. Unpack it first.") from None
        if inside is None:
            yield name, content
        elif depth == limits.MOST_WRAPPINGS:
            raise UnreadableError(f"has archives more than {limits.MOST_WRAPPINGS} deep. Unpack it first.")
        else:
            unpacked += sum(len(member) for _, member in inside)
            pending += [(inner, member, depth + 1) for inner, member in inside]


def _members(content: bytes, name: str, unpacked: int, packed: int) -> list[tuple[str, bytes]] | None:
    for magic, opener in _STREAMS.items():
        if content.startswith(magic):
            # Measured before it is held, so that a small file cannot fill the memory.
            with opener(io.BytesIO(content)) as stream:
                while chunk := stream.read(_CHUNK):
                    unpacked += len(chunk)
                    _check_bytes(unpacked, "unpacks to", packed)
                stream.seek(0)
                return [(name, stream.read())]
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        _check_bytes(unpacked + sum(entry.file_size for entry in entries), "unpacks to", packed)
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return None
        check_size(len(entries), limits.MOST_MEMBERS, "files", "Unpack it first.")
        wanted = [entry for entry in entries if not entry.is_dir() and not is_clutter(entry.filename)]
        return [(entry.filename, archive.read(entry)) for entry in wanted]


def _check_bytes(size: int, verb: str, packed: int = 0) -> None:
    if size > limits.MOST_BYTES:
        limit = f"{limits.MOST_BYTES / 2**20:,.0f} MiB"
        raise UnreadableError(f"{verb} more than the limit of {limit}. Split it by area or year.")
    if packed and size > max(limits.FREE_BYTES, limits.MOST_RATIO * packed):
        raise UnreadableError(
            f"{verb} over {limits.MOST_RATIO} times its size, which is the limit. Unpack it."
        )
