"""A user's paths, and writing a file so that a failure loses nothing."""

import errno
import os
import secrets
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO


def user_path(path: str | os.PathLike[str]) -> Path:
    """With ~ for the home folder, as a shell would read it."""
    try:
        return Path(path).expanduser()
    except RuntimeError:  # a name such as ~draft.csv, which is no user's
        return Path(path)


def write_safely(path: Path, text: str) -> bool:
    """Write all of `text`, or raise OSError and leave the old file as it was.

    Returns whether the text took the place of an earlier content.
    """
    content = text.encode("utf-8", "replace")  # it may quote a file name that is not UTF-8
    old = status_of(path)
    if old and (stream := _open_stream(path, old)):
        # A reader that has had enough, such as `head`, must not cost the other outputs.
        with suppress(BrokenPipeError), stream:
            stream.write(content)
        return False
    if old:
        check_permission(path)  # a rename would get past a read-only file
    try:
        _write_and_rename(followed(path), content, old)
    except OSError as error:
        # The folder is read-only, or the file is mounted by itself into a container.
        if not old or error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
            error.filename = str(path)  # in place of the draft's name
            raise
        _overwrite(path, content)
    return bool(old and old.st_size)


def followed(path: Path) -> Path:
    """Where symbolic links lead. `Path.resolve` would raise RuntimeError on a loop."""
    return Path(os.path.realpath(path))


def status_of(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def check_permission(path: Path) -> None:
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))


def _open_stream(path: Path, status: os.stat_result) -> BinaryIO | None:
    """Open a pipe, a device, or a file that the shell holds open. None for any other file."""
    for descriptor, printed in ((1, sys.stdout), (2, sys.stderr)):
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                printed.flush()
                return open(descriptor, "wb", closefd=False)
    if not stat.S_ISREG(status.st_mode):
        return path.open("wb")
    return path.open("ab") if followed(path.parent) == followed(Path("/dev/fd")) else None


def _write_and_rename(path: Path, content: bytes, old: os.stat_result | None) -> None:
    draft = path.with_name(f".sdlab-{secrets.token_hex(6)}.tmp")
    try:
        draft.touch(0o600 if old else 0o666, exist_ok=False)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if old:
            with suppress(OSError, AttributeError):  # not every system or user can set an owner
                os.chown(draft, -1, old.st_gid)
                os.chown(draft, old.st_uid, -1)
            with suppress(OSError):
                shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _overwrite(path: Path, content: bytes) -> None:
    """Write in place, and after a failure put the old content back."""

    def fill(data: bytes) -> None:
        with path.open("r+b") as file:  # not emptied first, so that it keeps its room on the disk
            file.write(data)
            file.truncate()

    before = path.read_bytes()
    try:
        fill(content)
    except BaseException:
        fill(before)
        raise
