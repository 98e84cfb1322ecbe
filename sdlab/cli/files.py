"""Writing results without loss."""

import errno
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from sdlab.errors import InputError


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse an output that cannot be written, or would replace an input or another output."""
    taken = {_identity(path): path for path in inputs if path}
    for path in filter(None, outputs):
        with _naming_failure(path):
            old = _status(path)
            if path.is_dir() or not (old or _followed(path).parent.is_dir()):
                raise InputError(f"Cannot write {path}. Give a file name in a folder that exists.")
            if old and not stat.S_ISREG(old.st_mode):
                continue  # a pipe or a device has no content to lose
            if other := taken.get(_identity(path)):
                alias = "" if other == path else f", as {other}"
                raise InputError(
                    f"Writing {path} would replace a file in use here{alias}. Choose another name."
                )
            _check_permission(path if old else _followed(path).parent)
        taken[_identity(path)] = path


def write(path: Path, text: str) -> None:
    """Write all of `text`, or leave the old file as it was. Says so if a file was replaced."""
    content = text.encode("utf-8", "replace")  # it may quote a file name that is not UTF-8
    with _naming_failure(path):
        old = _status(path)
        if old and (stream := _open_stream(path, old)):
            # A reader that has had enough, such as `head`, must not cost the other outputs.
            with suppress(BrokenPipeError), stream:
                stream.write(content)
            return
    with _naming_failure(path, " The old file is unchanged." if old else ""):
        if old:
            _check_permission(path)  # a rename would get past a read-only file
        try:
            _write_and_rename(_followed(path), content, old)
        except OSError as error:
            # The folder is read-only, or the file is mounted by itself into a container.
            if not old or error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
                raise
            _overwrite(path, content)
    if old and old.st_size:
        print(f"Replaced {path}.", file=sys.stderr)


@contextmanager
def _naming_failure(path: Path, outcome: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Make room, or choose another place." if full else "Choose another path."
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}.{outcome} {remedy}"
        ) from None


def _followed(path: Path) -> Path:
    """Where symbolic links lead. `Path.resolve` would raise RuntimeError on a loop."""
    return Path(os.path.realpath(path))


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def _identity(path: Path) -> Hashable:
    """Equal for all the names of one file, hard links included."""
    with suppress(OSError):
        if (status := path.stat()).st_ino:  # some network drives number every file 0
            return status.st_dev, status.st_ino
    return _followed(path)


def _check_permission(path: Path) -> None:
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def _open_stream(path: Path, status: os.stat_result) -> BinaryIO | None:
    """Open a pipe, a device, or a file that the shell holds open. None for any other file."""
    for descriptor, printed in ((1, sys.stdout), (2, sys.stderr)):
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                printed.flush()
                return open(descriptor, "wb", closefd=False)
    if not stat.S_ISREG(status.st_mode):
        return path.open("wb")
    return path.open("ab") if _followed(path.parent) == _followed(Path("/dev/fd")) else None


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
