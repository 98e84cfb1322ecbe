"""The command's output files: checking their names, and writing them."""

import errno
import stat
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sdlab.cli.streams import say
from sdlab.errors import InputError
from sdlab.files import check_permission, followed, status_of, write_safely


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse an output that cannot be written, or would replace an input or another output."""
    taken = {_identity(path): path for path in inputs if path}
    for path in filter(None, outputs):
        with _naming_failure(path):
            old = status_of(path)
            if path.is_dir() or not (old or followed(path).parent.is_dir()):
                raise InputError(f"Cannot write {path}. Give a file name in a folder that exists.")
            if old and not stat.S_ISREG(old.st_mode):
                continue  # a pipe or a device has no content to lose
            if other := taken.get(_identity(path)):
                alias = "" if other == path else f", as {other}"
                raise InputError(
                    f"Writing {path} would replace a file in use here{alias}. Choose another name."
                )
            check_permission(path if old else followed(path).parent)
        taken[_identity(path)] = path


def write(path: Path, text: str) -> None:
    """Write all of `text`, or leave the old file as it was. Says so if a file was replaced."""
    with _naming_failure(path):
        outcome = " The old file is unchanged." if path.is_file() else ""
    with _naming_failure(path, outcome):
        replaced = write_safely(path, text)
    if replaced:
        say(f"Replaced {path}.")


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


def _identity(path: Path) -> Hashable:
    """Equal for all the names of one file, hard links included."""
    with suppress(OSError):
        if (status := path.stat()).st_ino:  # some network drives number every file 0
            return status.st_dev, status.st_ino
    return followed(path)
