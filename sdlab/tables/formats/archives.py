"""Zip archives, and which of their files to read."""

import zipfile
from pathlib import PurePosixPath
from typing import IO

from sdlab.errors import InputError
from sdlab.tables.formats.contents import damaged
from sdlab.tables.notes import listing
from sdlab.tables.text import choose

_OTHER_METHODS = {9: "Deflate64", 93: "Zstandard", 95: "XZ", 98: "PPMd"}
_DOCUMENT_WORDS = ("readme", "license", "licence", "index", "metadata", "codebook", "description")


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    archive = None
    try:
        archive = zipfile.ZipFile(stream)
        for entry in archive.infolist():
            archive.open(entry).close()  # finds passwords and unknown compression
    except NotImplementedError as error:
        methods = {entry.compress_type for entry in archive.infolist()} if archive else set()
        if not (unknown := [name for code, name in _OTHER_METHODS.items() if code in methods]):
            raise damaged("zip archive") from error
        raise InputError(
            f"The zip archive is compressed with {unknown[0]}, which cannot be read here. "
            "Unpack it first, and choose the table itself."
        ) from error
    except (RuntimeError, ValueError, OverflowError) as error:
        raise damaged("zip archive") from error
    return archive


def member_needed(members: tuple[str, ...]) -> InputError:
    return InputError(
        f"The zip archive holds several tables: {listing(members, 12)}. "
        "Choose one as the member to read.",
        "member",
    )


def is_hidden(name: str) -> bool:
    return "__MACOSX/" in name or PurePosixPath(name).name.startswith((".", "~$"))


def named_member(member: str, names: tuple[str, ...]) -> str:
    in_folders = [name for name in names if PurePosixPath(name).name == member]
    if member not in names and len(in_folders) == 1:
        return in_folders[0]
    return choose(member, names, "file in the zip", "member")


def obvious_member(names: tuple[str, ...], sizes: dict[str, int], suffixes: set[str]) -> str | None:
    """The only table, or one that dwarfs the others."""
    data = [n for n in names if not PurePosixPath(n).name.lower().startswith(_DOCUMENT_WORDS)]
    tables = [n for n in data if PurePosixPath(n).suffix.lower() in suffixes]
    texts = [n for n in data if PurePosixPath(n).suffix.lower() in (".txt", "")]
    largest, *others = sorted(tables or texts or data or names, key=lambda name: -sizes[name])
    return largest if not others or sizes[largest] >= 5 * sizes[others[0]] else None
